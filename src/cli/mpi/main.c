/* The exemplar-mpi command. Rank 0 runs the ordinary command, and the other ranks follow its
 * steps. */
#include "cli/base/message.h"
#include "cli/commands/run.h"
#include "cli/mpi/ranks.h"
#include "cli/mpi/steps.h"
#include "cli/write/print.h"

#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static void print_usage(FILE *to)
{
    fputs("Usage: mpirun -n P exemplar-mpi select|evaluate DATA [OPTION]...\n"
          "Do what exemplar does, with the rows of DATA spread over P ranks.\n\n"
          "\"exemplar-mpi COMMAND --help\" lists the options, which are those of exemplar.\n",
          to);
}

static int lead(int argc, char **argv)
{
    const char *word = argc > 1 ? argv[1] : "";
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(word, "select") != 0 && strcmp(word, "evaluate") != 0 &&
        strcmp(word, "--version") != 0) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    /* mpirun gives a rank a terminal of its own, wherever the output really goes. */
    deny_terminal();
    return run_command(argc, argv, &ranks_steps);
}

int main(int argc, char **argv)
{
    /* The library asks what was granted, and keeps to it. */
    int granted;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
    int status;
    if (own_rank() == 0) {
        status = end_steps(lead(argc, argv));
    } else {
        signal(SIGINT, SIG_IGN);
        hold_messages();
        guard_results();
        status = follow(argc, argv);
    }
    MPI_Finalize();
    return status;
}
