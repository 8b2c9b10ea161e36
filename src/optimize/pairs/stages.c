/* Runs greedy and the swaps on all pairs, and opens the shortcut that they share. On the whole
 * problem, greedy adds to the answer in place. A sample is a problem of its own, whose picks are
 * proposed for the whole. */
#include "optimize/pairs/stages.h"

#include "ground/draw.h"
#include "objective/problem/new_problem.h"
#include "optimize/pairs/source.h"
#include "optimize/search/greedy.h"
#include "optimize/search/swaps.h"
#include "shortcuts/choice.h"

/* What lazy greedy tends to take. */
enum { LAZY_PASSES = 5 };

double exm_greedy_passes(const exm_selection *selection)
{
    const exemplar_optimizer optimizer = selection->options->optimizer;
    const size_t steps = minus(selection->limit.k, selection->solution.nearest.members);
    const double passes =
        optimizer == EXEMPLAR_OPTIMIZER_STOCHASTIC
            ? 1 - log(selection->options->epsilon)
            : (double)(optimizer == EXEMPLAR_OPTIMIZER_GREEDY ? steps
                                                              : min_size(steps, LAZY_PASSES));
    return selection->limit.costs ? 2 * passes : passes;
}

/* `later` counts the passes after the swaps that the shortcut will serve too. */
static exemplar_status pick_on(exm_selection *selection, exm_solution *solution,
                               exm_shortcut **shortcut, double later, double *proof)
{
    const exemplar_select_options *options = selection->options;
    exm_progress *progress = selection->problem->progress;
    double passes = exm_greedy_passes(selection);
    exm_progress_phase(progress, EXM_SHORTCUT_PASSES / (EXM_SHORTCUT_PASSES + passes));
    later += options->refine && selection->limit.k > 1 ? EXM_SWAP_PASSES : 0;
    if (!*shortcut)
        EXM_TRY(exm_shortcut_open(solution->problem, &selection->pool, passes + later, shortcut));
    if (*shortcut && (*shortcut)->rough) {
        (*shortcut)->picks = selection->limit.k;
        passes = passes * EXM_ROUGH_COST + (selection->limit.k > EXM_ROUGH_PICKS);
    }
    exm_progress_phase(progress, 1);
    EXM_SCRATCH(scratch);
    exm_pairs source;
    EXM_TRY(
        exm_pairs_init(&source, solution, &selection->pool, selection->limit, *shortcut, &scratch));
    source.base.proof = proof;
    source.base.expected_gains = passes * (double)selection->pool.count;
    exemplar_status status = exm_greedy(
        &source.base, (exm_greedy_rule){options->optimizer, options->epsilon, &selection->random});
    if (status == EXEMPLAR_OK)
        status = exm_pairs_update(&source);
    exm_propose_picks(selection, &source.picks, NULL);
    return exm_label_after(selection, status);
}

static exemplar_status improve_on(exm_selection *selection, exm_solution *solution,
                                  exm_shortcut *shortcut)
{
    if (!selection->limit.bonuses && exm_is_proved_best(solution))
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    exm_pairs source;
    EXM_TRY(
        exm_pairs_init(&source, solution, &selection->pool, selection->limit, shortcut, &scratch));
    source.base.most_rounds = selection->options->rounds;
    const exemplar_status status = exm_improve(&source.base);
    /* Until the swaps on a sample have ended, nothing says that they help the other rows. */
    if (status == EXEMPLAR_OK || solution == &selection->solution)
        exm_propose_picks(selection, &source.picks, NULL);
    return exm_label_after(selection, status);
}

static exemplar_status pick(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    return pick_on(selection, &selection->solution, &selection->shortcut,
                   options->certify ? options->passes : 0, &selection->solution.bound);
}

static exemplar_status improve(exm_selection *selection)
{
    return selection->options->refine
               ? improve_on(selection, &selection->solution, selection->shortcut)
               : EXEMPLAR_OK;
}

exemplar_status exm_label_exactly(exm_selection *selection, exm_solution *made)
{
    return exm_solution_add_all(made, selection->proposal.rows, selection->proposal.count);
}

const exm_source_kind exm_all_pairs = {.pick = pick, improve, exm_label_exactly, .is_exact = true};

typedef struct {
    exm_draw draw;
    exemplar_problem *problem;
    exm_solution solution;
    exm_shortcut *shortcut;
} sample;

static exemplar_status make_room_for_sample(exm_selection *selection)
{
    selection->source_state = exm_take_zeros(&selection->arena, 1, sizeof(sample));
    return selection->arena.status;
}

static void close_sample(exm_selection *selection)
{
    sample *own = selection->source_state;
    if (!own)
        return;
    if (own->problem) {
        selection->problem->info.chunks += own->problem->info.chunks;
        selection->problem->info.host_sets += own->problem->info.host_sets;
    }
    exm_shortcut_drop(&own->shortcut);
    exm_solution_free(&own->solution);
    exemplar_problem_free(own->problem);
    exm_arena_free(&own->draw.arena);
    *own = (sample){0};
}

/* Draws from the rows that add to the loss so far. */
static exemplar_status draw_sample(exm_selection *selection, sample *own)
{
    const exm_solution *whole = &selection->solution;
    const exm_ground *ground = &selection->problem->ground;
    const exm_draw *draw = &own->draw;
    close_sample(selection);
    EXM_TRY(exm_draw_rows(&own->draw, ground, whole->nearest.distances, NULL,
                          selection->options->sample, &selection->random));
    EXM_TRY(exm_problem_sample(&own->problem, selection->problem, draw->rows,
                               ground->weights ? draw->weights : NULL, draw->count));
    return exm_solution_init(&own->solution, own->problem, whole->room, whole->rows,
                             whole->nearest.members);
}

/* A sample that reaches loss 0 before the limit is followed by one of the rows that are left. */
static exemplar_status pick_on_samples(exm_selection *selection)
{
    sample *own = selection->source_state;
    exm_solution *whole = &selection->solution;
    close_sample(selection);
    for (bool more = whole->loss > 0; more;) {
        const size_t before = whole->nearest.members;
        EXM_TRY(draw_sample(selection, own));
        const exemplar_status status =
            pick_on(selection, &own->solution, &own->shortcut, 0, &own->solution.bound);
        exm_solution_prove(whole, own->draw.share * own->solution.bound);
        EXM_TRY(status);
        more = own->solution.loss == 0 && whole->loss > 0 && whole->nearest.members > before &&
               whole->nearest.members < selection->limit.k;
    }
    return EXEMPLAR_OK;
}

static exemplar_status improve_on_sample(exm_selection *selection)
{
    sample *own = selection->source_state;
    const exemplar_status status = own->problem && selection->options->refine
                                       ? improve_on(selection, &own->solution, own->shortcut)
                                       : EXEMPLAR_OK;
    close_sample(selection);
    return status;
}

const exm_source_kind exm_sampled_pairs = {make_room_for_sample, pick_on_samples, improve_on_sample,
                                           exm_label_exactly, close_sample};
