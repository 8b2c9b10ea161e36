/* The exemplars picked so far, and what they mean for each ground row. All of it is exact. */
#ifndef EXM_OBJECTIVE_SOLUTION_H
#define EXM_OBJECTIVE_SOLUTION_H

#include "objective/problem/exact.h"

typedef struct exm_solution exm_solution;

struct exm_solution {
    exemplar_problem *problem;
    const double *e0; /* its caps, or NULL */
    size_t *rows;
    double *gains, *losses;
    bool *taken;         /* for each row that a member may be, whether it is among `rows` */
    exm_nearest nearest; /* nearest.members counts the exemplars */
    exm_caps caps;       /* not set until there is an exemplar */
    exm_caps own_caps;   /* the same without e0: they are the distances of `nearest` */
    double loss;
    double loss_before_gains; /* the loss when it was last added up over all rows */
    exm_total gained;         /* what it has fallen by since then */
    size_t *changed;          /* room for the rows whose caps the last exemplar lowered */
    double *measured;         /* room for a distance from each ground row */
    double bound;             /* no k candidates have a lower loss */
    size_t swaps;
    bool has_approximate_labels; /* a row may then have a nearer exemplar than its own */
    exm_arena arena;             /* for the arrays that do not go into the result */
    exm_solution *whole; /* if the problem is a sample: a solution that gets each new pick too */
};

/* Makes room for k exemplars, and adds the given rows. Call exm_solution_free() whether or not this
 * succeeds. */
exemplar_status exm_solution_init(exm_solution *solution, exemplar_problem *problem, size_t k,
                                  const size_t *rows, size_t count);
void exm_solution_free(exm_solution *solution);

/* A cancelled call leaves the solution as before. */
exemplar_status exm_solution_add(exm_solution *solution, size_t row);

/* The same, given no fewer than the rows that lie within their caps of it, and their distances or
 * NULL. Without e0, it reads no other row. */
exemplar_status exm_solution_add_near(exm_solution *solution, size_t row, exm_row_list near,
                                      const double *distances);

enum { EXM_PROPOSED = 6 };

/* The places of the exemplars that may be nearest to a row. EXM_NOBODY fills the end. */
typedef struct {
    uint32_t places[EXM_PROPOSED];
} exm_proposal;

/* Replaces the exemplars, and labels each row with the nearest of those that it proposes, which
 * must be at least one. The gains and the losses before the last are then not known, and no
 * exemplar may be added. A failure leaves no exemplar. */
exemplar_status exm_solution_label(exm_solution *solution, const size_t *rows, size_t count,
                                   const exm_proposal *proposals);

static inline void exm_solution_exchange(exm_solution *a, exm_solution *b)
{
    const exm_solution old = *a;
    *a = *b;
    *b = old;
}

/* Starts it afresh from those rows, with that room. A failure leaves it as it was. */
exemplar_status exm_solution_replace(exm_solution *solution, size_t room, const size_t *rows,
                                     size_t count);

/* Replaces the exemplars by as many others, which those swaps gave, if that lowers the loss. */
exemplar_status exm_solution_improve(exm_solution *solution, const size_t *rows, size_t swaps);

/* The same at the end of a search that gave `status`, which it returns. It is not cancelled, so a
 * search that was keeps what it has found. */
exemplar_status exm_solution_keep(exm_solution *solution, const size_t *rows, size_t swaps,
                                  exemplar_status status);

/* The first of this rank's rows with a weight that is farthest from its exemplar. */
size_t exm_farthest_row(const exm_solution *solution);

static inline double exm_solution_gap(const exm_solution *solution)
{
    return solution->loss > solution->bound ? 1 - solution->bound / solution->loss : 0;
}

static inline void exm_solution_prove(exm_solution *solution, double bound)
{
    solution->bound = fmax(solution->bound, bound);
}

/* Whether the bound has met the loss, but for its margin. */
static inline bool exm_is_proved_best(const exm_solution *solution)
{
    return solution->bound >= solution->loss * (1 - 4e-12);
}

/* Moves the solution's arrays into a new result. */
exemplar_status exm_solution_finish(exm_solution *solution, exemplar_result **result);

#endif
