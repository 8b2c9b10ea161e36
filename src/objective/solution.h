/* The exemplars picked so far, and what they mean for each ground row. All of it is exact. */
#ifndef EXM_OBJECTIVE_SOLUTION_H
#define EXM_OBJECTIVE_SOLUTION_H

#include "objective/problem/exact.h"

typedef struct {
    exemplar_problem *problem;
    const double *e0; /* its caps, or NULL */
    size_t room;      /* for so many exemplars */
    size_t *rows;
    double *gains, *losses;
    bool *taken;         /* for each row that a member may be, whether it is among `rows` */
    exm_nearest nearest; /* nearest.members counts the exemplars */
    exm_caps caps;       /* not set until there is an exemplar */
    exm_caps own_caps;   /* the same without e0: they are the distances of `nearest` */
    double loss;
    double loss_before_gains;    /* the loss when it was last added up over all rows */
    exm_total gained;            /* what it has fallen by since then */
    size_t *changed;             /* room for the rows whose caps the last exemplar lowered */
    double *measured;            /* room for a distance from each ground row */
    double bound;                /* no k candidates have a lower loss */
    bool has_approximate_labels; /* a row may then have a nearer exemplar than its own */
    exm_arena arena;
} exm_solution;

/* Makes room for k exemplars, and adds the given rows. Call exm_solution_free() whether or not this
 * succeeds. */
exemplar_status exm_solution_init(exm_solution *solution, exemplar_problem *problem, size_t k,
                                  const size_t *rows, size_t count);
void exm_solution_free(exm_solution *solution);

/* Takes out all exemplars, and forgets the bound. */
void exm_solution_clear(exm_solution *solution);

/* Adds those rows in their order. A cancelled call leaves the first few. */
exemplar_status exm_solution_add_all(exm_solution *solution, const size_t *rows, size_t count);

/* A cancelled call leaves the solution as before. */
exemplar_status exm_solution_add(exm_solution *solution, size_t row);

/* The same, given no fewer than the rows that lie within their caps of it, and their distances or
 * NULL. Without e0, it reads no other row. */
exemplar_status exm_solution_add_near(exm_solution *solution, size_t row, exm_row_list near,
                                      const double *distances);

/* Gives an empty solution those exemplars from one exact pass. For a hundred or so, that needs no
 * packed copy of the rows, and takes less time than making one. */
exemplar_status exm_solution_add_at_once(exm_solution *solution, const size_t *rows, size_t count);

/* Takes those rows as the exemplars, for a caller that has written each ground row's label and
 * distance itself. The gains and the losses before the last are then not known, and no exemplar may
 * be added. */
void exm_solution_take_labels(exm_solution *solution, const size_t *rows, size_t count);

static inline void exm_solution_exchange(exm_solution *a, exm_solution *b)
{
    const exm_solution old = *a;
    *a = *b;
    *b = old;
}

/* Starts it afresh from those rows, and keeps its bound. A failure leaves it as it was. */
exemplar_status exm_solution_replace(exm_solution *solution, const size_t *rows, size_t count);

static inline double exm_solution_gap(const exm_solution *solution)
{
    return solution->loss > solution->bound ? 1 - solution->bound / solution->loss : 0;
}

static inline void exm_solution_prove(exm_solution *solution, double bound)
{
    solution->bound = fmax(solution->bound, bound);
}

/* Whether a bound has met a loss, but for its margin. */
static inline bool exm_meets(double bound, double loss)
{
    return bound >= loss * (1 - 4e-12);
}

static inline bool exm_is_proved_best(const exm_solution *solution)
{
    return exm_meets(solution->bound, solution->loss);
}

#endif
