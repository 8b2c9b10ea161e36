/* Greedy selection: exact, or among random candidates. It also defines what a search carries from
 * greedy on to the swaps and the bound. */
#ifndef EXM_OPTIMIZE_GREEDY_H
#define EXM_OPTIMIZE_GREEDY_H

#include "base/random.h"
#include "objective/solution.h"
#include "shortcuts/shortcut.h"

typedef struct {
    size_t k;
    exemplar_optimizer optimizer;
    double epsilon;
    exm_pool pool;
    exm_random random;
    exm_shortcut *shortcut; /* for the problem that is being searched, or NULL */
    const double *costs;    /* for each row that a member may be, or NULL */
    double budget;
    size_t most_rounds; /* of swaps, or 0 */
    size_t *rounds;     /* where swaps keep the most that they have begun, or NULL */
    exm_arena arena;

    /* What some methods find beside the solution: */
    double radius_bound;
    exemplar_choice *choices; /* for free() */
    size_t choice_count;
} exm_search;

/* The summed cost of those rows, or 0 without costs. */
static inline double exm_spent(const exm_search *search, const size_t *rows, size_t count)
{
    exm_total total = {0};
    for (size_t j = 0; search->costs && j < count; j++)
        total_add(&total, search->costs[rows[j]]);
    return total_value(total);
}

/* About how many passes the picks take, if a solution has so many exemplars already. */
double exm_greedy_passes(const exm_search *search, size_t members);

/* Adds to the solution until it has k exemplars, loss 0 or the whole pool, and raises its bound.
 * Each pick is the best of its candidates in double precision, and the lowest row among equals. */
exemplar_status exm_greedy(exm_solution *solution, exm_search *search);

#endif
