/* Bisects on the radius, once for the answer and once for the bound. One set of lists serves all
 * radii, since they are cut at that of the first answer. */
#include "optimize/cover/bisection.h"

#include "objective/row_distances.h"
#include "optimize/cover/bound.h"
#include "optimize/cover/rounds.h"
#include "optimize/cover/searches.h"

/* The readings of all entries that the first search for a cover takes. Each turn takes so many
 * times as many, up to the third count. */
enum { FIRST_EFFORT = 50, GROWTH = 4, MOST_EFFORT = 12800, LEAST_ENTRIES = 1 << 12 };

/* For one radius: the first steps of its bound, and how often it asks for more lists. */
enum { BOUND_STEPS = 600, MOST_ROUNDS = 16 };

static exemplar_status look(exm_cover *cover, double radius)
{
    cover->radius = radius;
    return exm_covering_look(&cover->covering, radius);
}

static bool has_uncoverable_row(const exm_cover *cover)
{
    const exm_within *within = &cover->within;
    bool has_one = false;
    for (size_t row = 0; row < within->rows; row++)
        has_one |= exm_has_list(within, row) && cover->covering.lengths[row] == 0;
    return has_one;
}

/* Whatever the picks truly reach is kept, if it is better. */
static exemplar_status judge_picks(exm_cover *cover, bool *has_more)
{
    exm_solution trial;
    exm_cover_propose(cover, EXEMPLAR_OK);
    exemplar_status status = exm_label_proposal(cover->selection, &trial);
    if (status == EXEMPLAR_OK)
        status = exm_cover_list_rest(cover, &trial, has_more);
    if (status == EXEMPLAR_OK)
        exm_keep_if_better(cover->selection, &trial);
    exm_solution_free(&trial);
    return status;
}

static exemplar_status try_to_reach(exm_cover *cover, double radius, size_t readings,
                                    bool *is_reached)
{
    exm_selection *selection = cover->selection;
    exm_covering *covering = &cover->covering;
    EXM_TRY(look(cover, radius));
    exm_cover_take_answer(cover);
    bool goes_on = true;
    for (int round = 0; goes_on && round < MOST_ROUNDS && !has_uncoverable_row(cover); round++) {
        const uint64_t effort =
            (uint64_t)readings * max_size(exm_covering_entries(covering), LEAST_ENTRIES);
        EXM_TRY(exm_cover_by_weighting(covering, covering->limit.k, covering->limit.k, effort,
                                       &selection->random, &goes_on));
        EXM_TRY(goes_on ? judge_picks(cover, &goes_on) : EXEMPLAR_OK);
    }
    *is_reached = exm_radius_of(&selection->solution) <= radius;
    return EXEMPLAR_OK;
}

static exemplar_status try_to_rule_out(exm_cover *cover, double radius, size_t steps,
                                       bool *is_ruled_out)
{
    const exm_selection *selection = cover->selection;
    const exm_pool *pool = &selection->pool;
    const bool by_budget = exm_budget_binds(selection);
    const double most =
        by_budget ? exm_allowance(exm_allowance(selection->limit.budget)) -
                        exm_spent(&selection->limit, pool->rows + pool->count, pool->initial_count)
                  : (double)(selection->limit.k - pool->initial_count);
    EXM_TRY(look(cover, radius));
    *is_ruled_out = has_uncoverable_row(cover);
    if (*is_ruled_out)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    exm_cover_bound bound = {&cover->covering,
                             .costs = by_budget ? cover->covering.limit.costs : NULL};
    EXM_TRY(exm_cover_bound_init(&bound, &scratch));
    const exemplar_status status = exm_cover_bound_raise(&bound, 1.1 * most, most, steps);
    *is_ruled_out = bound.value > most;
    return status;
}

static double middle_of(double low, double high)
{
    const double middle = low + (high - low) / 2;
    return middle < high ? middle : low;
}

static double reached(const exm_cover *cover)
{
    return fmin(exm_radius_of(&cover->selection->solution), cover->within.radius);
}

/* Radii that are nearer together than this share need not be told apart. */
static double resolution(const exm_cover *cover)
{
    return fmax(cover->selection->options->gap / 2, 1e-9);
}

static exemplar_status raise_bound(exm_cover *cover, size_t steps)
{
    double *low = &cover->selection->radius_bound;
    for (double high = reached(cover); *low < high * (1 - resolution(cover));) {
        const double radius = middle_of(*low, high);
        bool is_ruled_out = false;
        exm_progress_phase(cover->within.problem->progress, 0.02);
        const exemplar_status status = try_to_rule_out(cover, radius, steps, &is_ruled_out);
        *(is_ruled_out ? low : &high) = is_ruled_out ? cover->covering.next : cover->covering.last;
        EXM_TRY(status);
    }
    return EXEMPLAR_OK;
}

/* A search that fails takes all its effort. So only the first turn bisects, and the later ones go
 * down from the answer until they fail. */
static exemplar_status shorten(exm_cover *cover, size_t readings)
{
    for (double low = cover->selection->radius_bound;
         low < reached(cover) * (1 - resolution(cover));) {
        const double radius = readings == FIRST_EFFORT ? middle_of(low, reached(cover))
                                                       : reached(cover) * (1 - resolution(cover));
        bool is_reached;
        exm_progress_phase(cover->within.problem->progress, 0.02);
        EXM_TRY(try_to_reach(cover, radius, readings, &is_reached));
        low = is_reached ? low : fmax(cover->covering.next, radius);
    }
    return EXEMPLAR_OK;
}

static exemplar_status bisect(exm_cover *cover)
{
    const exm_selection *selection = cover->selection;
    EXM_TRY(exm_cover_open(cover));
    exm_progress_phase(selection->problem->progress, 0.3);
    EXM_TRY(exm_cover_list_all(cover));
    for (size_t readings = FIRST_EFFORT;
         readings <= MOST_EFFORT &&
         reached(cover) * (1 - selection->options->gap) > selection->radius_bound;
         readings *= GROWTH) {
        EXM_TRY(shorten(cover, readings));
        /* More lists may give a better bound, but long ones need more steps. */
        if (readings == FIRST_EFFORT || !cover->covering.is_whole)
            EXM_TRY(raise_bound(cover, min_size(readings / FIRST_EFFORT, GROWTH) * BOUND_STEPS));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_bisect_radius(exm_selection *selection)
{
    const double radius = exm_radius_of(&selection->solution);
    if (radius * (1 - selection->options->gap) <= selection->radius_bound)
        return EXEMPLAR_OK;
    exm_cover cover = {selection, .radius = radius, true};
    const exemplar_status status = bisect(&cover);
    exm_cover_close(&cover);
    return status;
}
