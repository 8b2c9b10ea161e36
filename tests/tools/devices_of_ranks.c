/* Prints the device that each rank takes, after it has tried what must be refused. */
#include <exemplar-mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    const float point = 1;
    const exemplar_matrix rows = {&point, EXEMPLAR_FP32, 1, 1};
    const exemplar_options options = {sizeof options, "opencl"};
    exemplar_problem *problem;
    if (exemplar_mpi_problem_new(&problem, MPI_COMM_WORLD, &rows, NULL) != EXEMPLAR_ERROR_ARGUMENT)
        return 1;
    MPI_Init(&argc, &argv);
    if (exemplar_mpi_problem_new(&problem, MPI_COMM_NULL, &rows, NULL) != EXEMPLAR_ERROR_ARGUMENT)
        return 1;
    const exemplar_status status =
        exemplar_mpi_problem_new(&problem, MPI_COMM_WORLD, &rows, &options);
    puts(status == EXEMPLAR_OK ? exemplar_problem_info(problem)->device : exemplar_error());
    exemplar_problem_free(problem);
    MPI_Finalize();
    return 0;
}
