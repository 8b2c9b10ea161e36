/* Distances on the host, in double precision, from the input as it is. Columns are added in a fixed
 * order, so a result is the same to the bit with any instruction set and any number of threads. */
#ifndef EXM_GROUND_MEASURE_H
#define EXM_GROUND_MEASURE_H

#include "ground/sets.h"

/* A distance has so many running sums. They are added to it after each span of columns, and then
 * the columns that are left over, one by one. */
enum { EXM_RUNNING_SUMS = 16, EXM_EXACT_SPAN = 2048 };

/* The squared Euclidean or the Manhattan distances from dense rows, not FP16, to one vector. */
typedef void exm_exact_kernel(const void *rows, exemplar_type type, size_t count, size_t columns,
                              const double *other, bool manhattan, double *distances);
EXM_PER_ISA(exm_exact_kernel, exm_exact)

/* The counts of the bits in which dense rows of an even number of words differ from one more. */
typedef void exm_bit_kernel(const void *rows, size_t count, size_t words, const void *other,
                            double *distances);
EXM_PER_ISA(exm_bit_kernel, exm_count_bits)

/* Turns words that were read as doubles into what that kernel takes, in place. */
void exm_restore_words(double *numbers, size_t count);

/* Writes the metric's term for dense rows and one vector. The rows are of the type given or, like
 * the vector, words. */
void exm_measure_terms(const exm_ground *ground, const void *rows, exemplar_type type, size_t count,
                       const double *vector, double *distances);

typedef struct {
    size_t row;           /* in the sets' matrix */
    const double *vector; /* unless the matrix is precomputed */
    double square;        /* its squared length, if the metric needs it */
} exm_member;

/* Reads one of the sets' members into `room`, which holds exm_pair_columns() numbers. */
exm_member exm_read_member(const exm_ground *ground, const exm_sets *sets, size_t member,
                           double *room);

/* For the cosine, reads up to exm_rows_per_task() ground rows as directions into `room`, which
 * holds exm_direction_room() numbers, and returns it. For any other metric it returns NULL. */
const double *exm_read_directions(const exm_ground *ground, exm_row_list rows, double *room);
size_t exm_direction_room(const exm_ground *ground);

/* Writes the distance from each listed ground row, whose directions have been read, to the member.
 * The host cannot do that for a metric that it knows only as OpenCL source. */
void exm_measure(const exm_ground *ground, exm_row_list rows, const double *directions,
                 const exm_member *member, double *distances);

/* Whether a custom metric kept its promise. */
static inline bool exm_is_distance(double x)
{
    return x >= 0 && x < INFINITY;
}

/* Writes the metric's term for each ground row and a vector. */
exemplar_status exm_measure_plainly(const exm_ground *ground, unsigned threads,
                                    const double *vector, double *distances);

#endif
