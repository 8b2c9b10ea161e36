/* Checked sets of members. A member is a row of the ground set, or of another matrix with the same
 * columns. */
#ifndef EXM_GROUND_SETS_H
#define EXM_GROUND_SETS_H

#include "ground/ground.h"

typedef struct {
    size_t count;
    const size_t *offsets; /* as in exemplar_sets */
    exm_row_list members;  /* those of all the sets, in order */
    exm_matrix source;     /* the matrix that holds them, in the units of the ground set */
    double extent;         /* no member differs more from the ground's centre in any column */
    const char *name;      /* what messages call `source` */
    bool are_spread; /* the members lie in the ranks' slices, and must be fetched to be read */
    const size_t *origins; /* once they are: for each row of `source`, its number among all */
} exm_sets;

/* These two check their input, and give sets that last as long as it and the arena. The second
 * makes each row a set. */
exemplar_status exm_sets_open(exm_sets *sets, const exemplar_sets *input, const exm_ground *ground,
                              unsigned threads, exm_arena *arena);
exemplar_status exm_sets_of_vectors(exm_sets *sets, const exemplar_matrix *vectors,
                                    const char *name, const exm_ground *ground, unsigned threads,
                                    exm_arena *arena);

/* Some of the members, each as a set of its own. */
exm_sets exm_sets_apart(const exm_sets *sets, size_t first, size_t count);

/* Each of these rows of the ground set as a set of its own. */
exm_sets exm_sets_of_rows(const exm_ground *ground, const size_t *rows, size_t count);

/* exm_bring_together() for the members, unless they lie on other ranks. */
exemplar_status exm_sets_bring_together(exm_sets *sets, unsigned threads, exm_arena *arena);

static inline size_t exm_set_size(const exm_sets *sets, size_t set)
{
    return sets->offsets ? sets->offsets[set + 1] - sets->offsets[set] : 1;
}

/* The position of a set's first member among those of all the sets. */
static inline size_t exm_set_start(const exm_sets *sets, size_t set)
{
    return sets->offsets ? sets->offsets[set] - sets->offsets[0] : set;
}

/* The row of `source` that is the given member of the given set. */
static inline size_t exm_set_row(const exm_sets *sets, size_t set, size_t member)
{
    return exm_listed_row(&sets->members, exm_set_start(sets, set) + member);
}

#endif
