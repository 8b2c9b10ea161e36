/* Picks, improves and bounds a cover. The searches see only the rows that have lists, so whatever
 * they find is settled on all rows before it is judged. */
#include "optimize/cover/stages.h"

#include "objective/row_distances.h"
#include "optimize/cover/apart.h"
#include "optimize/cover/bound.h"
#include "optimize/cover/searches.h"

/* While some rows lack lists, a pick that is taken out may uncover those. So that the rounds end,
 * that is done only in the first few. */
enum { FREE_ROUNDS = 8, MOST_SWAP_ROUNDS = 50 };

/* The steps of the bound: without a proof asked for, and for each of its passes. */
enum { QUICK_STEPS = 20, STEPS_PER_PASS = 5 };

/* Efforts, in readings of all entries. Refining takes the first, but no more entries than the
 * second. Closing a gap starts with the third, and doubles it up to the fourth. It ends after so
 * many searches in a row have found nothing better. */
enum {
    REFINING = 4000,
    MOST_REFINING = 1 << 24,
    FIRST_EFFORT = 100,
    MOST_EFFORT = 6400,
    PATIENCE = 5
};
enum { LEAST_ENTRIES = 1 << 12 };

/* With fewer entries to read for each pick, the weighting reaches too few of them to matter. */
enum { LEAST_EFFORT_PER_PICK = 1024 };

typedef struct {
    uint64_t effort;
    bool anneals;
} searching;

static exemplar_status search_for_fewer(exm_cover_state *state, searching how)
{
    exm_covering *covering = &state->cover.covering;
    exm_picks *picks = &covering->picks;
    exm_random *random = &state->cover.selection->random;
    bool is_found;
    if (picks->count <= max_size(picks->fixed, state->count_bound))
        return EXEMPLAR_OK;
    if (!how.anneals && how.effort / picks->count < LEAST_EFFORT_PER_PICK)
        return EXEMPLAR_OK;
    if (covering->open_count == 0 && !covering->is_apart && covering->needed >= covering->coverable)
        return exm_cover_by_weighting(covering, picks->count - 1, state->count_bound, how.effort,
                                      random, &is_found);
    if (!how.anneals)
        return EXEMPLAR_OK;
    /* The annealing has to make up for the last pick, which covers little. */
    EXM_SCRATCH(scratch);
    uint32_t *best = exm_take(&scratch, picks->count, sizeof *best);
    EXM_TRY(scratch.status);
    for (const uint64_t end = covering->work + how.effort;;) {
        const size_t count = picks->count;
        memcpy(best, picks->candidates, count * sizeof *best);
        exm_covering_remove(covering, best[count - 1]);
        const exemplar_status status = exm_cover_by_annealing(covering, how.effort, random);
        if (!exm_has_enough(covering)) {
            exm_picks_set(picks, best, count);
            exm_covering_recount(covering);
            return status;
        }
        EXM_TRY(status);
        EXM_TRY(exm_cover_order(covering));
        if (covering->work > end || picks->count <= max_size(picks->fixed, state->count_bound))
            return EXEMPLAR_OK;
    }
}

static exemplar_status search(exm_cover_state *state, searching how)
{
    exm_covering *covering = &state->cover.covering;
    exm_selection *selection = state->cover.selection;
    const size_t rounds =
        selection->options->rounds ? selection->options->rounds : MOST_SWAP_ROUNDS;
    if (how.anneals && !exm_has_enough(covering))
        EXM_TRY(exm_cover_by_annealing(covering, how.effort, &selection->random));
    EXM_TRY(exm_cover_exchange(covering, rounds));
    return exm_has_enough(covering) && !exm_has_limit(selection->options)
               ? search_for_fewer(state, how)
               : EXEMPLAR_OK;
}

static bool goes_by_merit(const exm_covering *covering)
{
    return covering->is_apart && covering->merits;
}

/* The best row of a crowd may lack its list, and must not lose to one that has it. */
static exemplar_status pick_by_merit(exm_cover *cover)
{
    for (size_t most = 16;; most *= 2) {
        size_t lacking;
        EXM_TRY(exm_cover_by_merit(&cover->covering, most, cover->wishes, &lacking));
        if (lacking == 0)
            return EXEMPLAR_OK;
        EXM_TRY(
            exm_within_add(&cover->within, (exm_within_request){cover->wishes, cover->is_exact}));
        EXM_TRY(exm_covering_look(&cover->covering, cover->radius));
    }
}

/* An effort of 0 stands for greedy alone. */
static exemplar_status pick_on_lists(exm_cover_state *state, searching how, bool may_take_out)
{
    exm_covering *covering = &state->cover.covering;
    EXM_TRY(goes_by_merit(covering) ? pick_by_merit(&state->cover) : exm_cover_greedily(covering));
    may_take_out = may_take_out && !goes_by_merit(covering);
    const size_t count = covering->picks.count;
    if (may_take_out && exm_has_enough(covering))
        EXM_TRY(exm_cover_drop(covering));
    if (may_take_out && how.effort > 0)
        EXM_TRY(search(state, how));
    if (may_take_out && how.effort > 0 && covering->merits)
        EXM_TRY(exm_cover_prefer(covering));
    if (may_take_out && (how.effort > 0 || covering->picks.count < count))
        EXM_TRY(exm_cover_order(covering));
    /* An answer has an exemplar, even if no row can be covered. */
    if (covering->picks.count == 0)
        exm_covering_add(covering, 0);
    return EXEMPLAR_OK;
}

/* The lists may be a sample, so what they must cover follows from what the picks truly lack. */
static void set_need(exm_cover *cover, double covered)
{
    const exemplar_select_options *options = cover->selection->options;
    exm_covering *covering = &cover->covering;
    const double lacking = (options->cover * (1 - 2 * DBL_EPSILON) - covered) *
                           cover->within.problem->ground.total_weight * covering->unit;
    if (options->cover < 1)
        covering->needed =
            covering->covered +
            (exm_covers_enough(options, covered) ? fmin(ceil(lacking), 0) : fmax(ceil(lacking), 1));
}

/* Gives whether the picks can still cover more of what they should. */
static exemplar_status look_for_more(exm_cover *cover, const exm_solution *trial, bool *has_more)
{
    const exemplar_select_options *options = cover->selection->options;
    const exm_covering *covering = &cover->covering;
    const double covered = exm_share_within(trial, cover->radius);
    const bool had_enough = exm_has_enough(covering);
    *has_more = false;
    if (exm_covers_enough(options, covered) || covering->picks.count == covering->limit.k ||
        (options->costs && !had_enough))
        return EXEMPLAR_OK;
    EXM_TRY(exm_cover_list_rest(cover, trial, has_more));
    set_need(cover, covered);
    *has_more = *has_more || (had_enough && !exm_has_enough(covering));
    return EXEMPLAR_OK;
}

static exemplar_status run_round(exm_cover_state *state, searching how, size_t round,
                                 bool *has_more)
{
    exm_cover *cover = &state->cover;
    exm_selection *selection = cover->selection;
    exm_progress *progress = selection->problem->progress;
    exm_progress_name(progress, how.effort ? "swaps" : "picks");
    exm_progress_phase(progress, 0.3);
    const bool may_take_out = cover->covering.is_whole || round < FREE_ROUNDS;
    EXM_TRY(exm_cover_propose(cover, pick_on_lists(state, how, may_take_out)));
    bool is_apart;
    EXM_TRY(exm_check_apart(cover, &is_apart));
    *has_more = !is_apart;
    if (!is_apart || exm_is_proposal_known(selection))
        return *has_more ? EXEMPLAR_OK : look_for_more(cover, &selection->solution, has_more);
    exm_solution trial;
    exm_progress_phase(progress, 0.3);
    exemplar_status status = exm_label_proposal(selection, &trial);
    if (status == EXEMPLAR_OK)
        status = look_for_more(cover, &trial, has_more);
    if (status == EXEMPLAR_OK && !*has_more)
        exm_keep_if_better(selection, &trial);
    exm_solution_free(&trial);
    return status;
}

static exemplar_status settle(exm_cover_state *state, searching how)
{
    bool has_more = true;
    for (size_t round = 0; has_more; round++)
        EXM_TRY(run_round(state, how, round, &has_more));
    state->cover.selection->proposal.count = 0;
    return EXEMPLAR_OK;
}

static void take_answer(exm_cover *cover)
{
    exm_cover_take_answer(cover);
    if (!cover->covering.is_whole)
        set_need(cover, exm_share_within(&cover->selection->solution, cover->radius));
}

exemplar_status exm_cover_pick(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    const exm_ground *ground = &selection->problem->ground;
    if (options->apart && exm_choices(ground) != ground->all_rows)
        return EXM_FAIL(
            EXEMPLAR_ERROR_ARGUMENT,
            "the matrix is not square, so it does not tell how far apart two exemplars are");
    exm_cover_state *state = exm_take_zeros(&selection->arena, 1, sizeof *state);
    EXM_TRY(selection->arena.status);
    *state = (exm_cover_state){{selection, .radius = exm_ground_scale(ground, *options->radius),
                                options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH, options->sample},
                               1,
                               1};
    exm_cover *cover = &state->cover;
    const exemplar_status status = exm_cover_open(cover);
    if (status != EXEMPLAR_OK) {
        exm_cover_close(cover);
        return status;
    }
    selection->goal_state = state;
    cover->covering.has_weights = options->cover < 1 || exm_has_limit(options);
    exm_progress_phase(selection->problem->progress, 0.9);
    EXM_TRY(exm_cover_list_all(cover));
    EXM_TRY(options->apart ? exm_check_initial_apart(cover) : EXEMPLAR_OK);
    set_need(cover, cover->covering.covered / cover->covering.unit / ground->total_weight);
    /* The start need not be apart, so it is no answer to go back to. */
    if (options->apart)
        exm_solution_clear(&selection->solution);
    cover->has_picked = true;
    /* On graphs, labels cost too much to be found both before the swaps and after them. */
    const bool refines_now =
        selection->source->picks_late && options->refine && cover->covering.is_whole;
    return refines_now ? exm_cover_propose(cover, pick_on_lists(state, (searching){0}, true))
                       : settle(state, (searching){0});
}

static uint64_t effort_of(const exm_cover *cover, uint64_t readings)
{
    return readings * max_size(exm_covering_entries(&cover->covering), LEAST_ENTRIES);
}

exemplar_status exm_cover_improve(exm_selection *selection)
{
    exm_cover_state *state = exm_cover_state_of(selection);
    const uint64_t effort = REFINING * (uint64_t)exm_covering_entries(&state->cover.covering) + 1;
    if (!selection->options->refine)
        return EXEMPLAR_OK;
    if (selection->proposal.count == 0)
        take_answer(&state->cover);
    return settle(state, (searching){effort < MOST_REFINING ? effort : MOST_REFINING});
}

/* The weight that may stay uncovered, beside that of the rows that no candidate covers. */
static double spare_weight(const exm_cover *cover)
{
    const exm_within *within = &cover->within;
    const double all = within->problem->ground.total_weight,
                 share = cover->selection->options->cover;
    exm_total spare = {share < 1 ? (1 - share + 16 * DBL_EPSILON) * all : 0};
    for (size_t row = 0; row < within->rows; row++)
        if (exm_has_list(within, row) && cover->covering.lengths[row] == 0)
            total_add(&spare, -within->weights[row]);
    return fmax(total_value(spare), 0);
}

static exm_cover_bound bound_for(const exm_cover *cover)
{
    const exm_selection *selection = cover->selection;
    const exm_covering *covering = &cover->covering;
    const exm_pool *pool = &selection->pool;
    if (!exm_has_limit(selection->options))
        return (exm_cover_bound){covering, .spare = spare_weight(cover)};
    if (!exm_budget_binds(selection))
        return (exm_cover_bound){covering,
                                 fmax((double)(selection->limit.k - pool->initial_count), DBL_MIN)};
    const double spent =
        exm_spent(&selection->limit, pool->rows + pool->count, pool->initial_count);
    return (exm_cover_bound){
        covering, fmax(exm_allowance(exm_allowance(selection->limit.budget)) - spent, DBL_MIN),
        .costs = covering->limit.costs};
}

/* Raises the bound by up to so many steps, and gives whether the gap is then closed. */
static exemplar_status raise_bound(exm_cover_state *state, exm_cover_bound *bound, size_t steps,
                                   bool *is_closed)
{
    const exm_selection *selection = state->cover.selection;
    const exemplar_select_options *options = selection->options;
    const exm_ground *ground = &selection->problem->ground;
    const double all = ground->total_weight, fixed = (double)selection->pool.initial_count,
                 count = (double)selection->solution.nearest.members,
                 covered = exm_share_within(&selection->solution, state->cover.radius);
    /* Without weights, a count of rows is a whole number too. */
    const double whole = ground->weights ? 0 : 1 - 1e-6;
    const bool has_limit = exm_has_limit(options);
    const double target = has_limit ? (1 - covered) * all : count - fixed,
                 enough = has_limit ? all * (1 - covered / (1 - fmax(options->gap, 1e-9))) - whole
                                    : ceil(count * (1 - options->gap)) - fixed - 1;
    exm_progress_phase(selection->problem->progress, 0.1);
    const exemplar_status status = exm_cover_bound_raise(bound, target, enough, steps);
    const double value = fmax(has_limit && ground->weights ? bound->value : ceil(bound->value), 0);
    if (has_limit)
        state->covered_bound =
            fmin((all - value) / all * (ground->weights ? 1 + 4 * DBL_EPSILON : 1), 1);
    else
        state->count_bound = max_size(to_size(fixed + value), 1);
    *is_closed = bound->value > enough || (has_limit && exm_covers_enough(options, covered));
    return status;
}

static exemplar_status close_gap(exm_cover_state *state, exm_cover_bound *bound)
{
    exm_selection *selection = state->cover.selection;
    const exm_solution *answer = &selection->solution;
    for (size_t readings = FIRST_EFFORT, idle = 0;;
         readings = min_size(2 * readings, MOST_EFFORT)) {
        bool is_closed;
        EXM_TRY(raise_bound(state, bound, FIRST_EFFORT / 2 + readings / 8, &is_closed));
        if (is_closed || idle == PATIENCE)
            return EXEMPLAR_OK;
        const size_t count = answer->nearest.members;
        const double covered = exm_share_within(answer, state->cover.radius);
        take_answer(&state->cover);
        EXM_TRY(settle(state, (searching){effort_of(&state->cover, readings), true}));
        const bool is_better = answer->nearest.members < count ||
                               (exm_has_limit(selection->options) &&
                                exm_share_within(answer, state->cover.radius) > covered);
        idle = is_better ? 0 : idle + 1;
    }
}

exemplar_status exm_cover_prove(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    exm_cover_state *state = exm_cover_state_of(selection);
    exm_cover *cover = &state->cover;
    if (selection->graph || (!cover->is_exact && !options->certify))
        return EXEMPLAR_OK;
    take_answer(cover);
    if (!cover->is_exact || (options->certify && cover->sample)) {
        cover->is_exact = true;
        cover->sample = 0;
        exm_progress_phase(selection->problem->progress, 0.7);
        EXM_TRY(exm_cover_list_all(cover));
        set_need(cover, exm_share_within(&selection->solution, cover->radius));
    }
    EXM_SCRATCH(scratch);
    exm_cover_bound bound = bound_for(cover);
    EXM_TRY(exm_cover_bound_init(&bound, &scratch));
    bool is_closed;
    return options->gap > 0 ? close_gap(state, &bound)
                            : raise_bound(state, &bound,
                                          options->certify ? times(options->passes, STEPS_PER_PASS)
                                                           : QUICK_STEPS,
                                          &is_closed);
}
