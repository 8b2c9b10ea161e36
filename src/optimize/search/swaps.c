/* Goes round the candidates, and makes each swap as soon as the source has found it. Every swap
 * lowers the source's loss by more than its rounding, so the swaps end. */
#include "optimize/search/swaps.h"

#include "optimize/search/greedy.h"

/* For the progress reports. */
enum { USUAL_ROUNDS = 3 };

enum { MOST_TURNS = 100 };

static exemplar_status make_swap(exm_source *source, const exm_swap_step *step, exm_total *left)
{
    exm_picks *picks = source->picks;
    const uint32_t old = picks->candidates[step->place];
    picks->places[old] = EXM_NOBODY;
    picks->places[step->candidate] = step->place;
    picks->candidates[step->place] = step->candidate;
    picks->swaps++;
    total_add_difference(left, 1, exm_cost_of(&source->limit, old),
                         exm_cost_of(&source->limit, step->candidate));
    return source->operations->swap(source, step->place, old);
}

static exemplar_status go_round(exm_source *source)
{
    exm_picks *picks = source->picks;
    const size_t all = source->candidates.count;
    exm_total left = {source->limit.costs ? exm_left(&source->limit, picks) : 0};
    double loss_before_round = source->loss,
           earned_before_round = exm_earned_by(&source->limit, picks);
    /* Of all the candidates that have been tried, the last `idle` have had no swap. */
    for (size_t turns = 0, idle = 0, passed = 1; idle < all && exm_may_improve(source);) {
        picks->rounds = max_size(picks->rounds, turns / all + 1);
        const double done = (double)(turns + passed);
        const double to_come =
            fmax((double)minus(all - idle, passed), USUAL_ROUNDS * (double)all - done);
        EXM_TRY(exm_source_begin(source, passed, done / (done + to_come)));
        exm_swap_step step = {turns % all, all - idle, total_value(left), .candidate = EXM_NOBODY};
        EXM_TRY(source->operations->find_swap(source, &step));
        if (step.candidate != EXM_NOBODY)
            EXM_TRY(make_swap(source, &step, &left));
        EXM_TRY(exm_source_end(source));
        idle = step.candidate != EXM_NOBODY || step.is_unsure ? 0 : idle + step.passed;
        turns += step.passed;
        passed = max_size(step.passed, 1);
        if (step.passed == 0 || turns % all != 0)
            continue;
        const double earned = exm_earned_by(&source->limit, picks);
        if (turns / all == source->most_rounds ||
            source->loss - source->swap_unit * (earned - earned_before_round) >
                loss_before_round * (1 - source->least_progress))
            break;
        loss_before_round = source->loss;
        earned_before_round = earned;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_swap_all(exm_source *source)
{
    if (source->picks->count == source->picks->fixed || source->candidates.count == 0)
        return EXEMPLAR_OK;
    EXM_HOT_SCRATCH(scratch);
    EXM_TRY(source->operations->start_swaps(source, &scratch));
    const exemplar_status status = go_round(source);
    if (source->operations->end_swaps)
        source->operations->end_swaps(source);
    return status;
}

/* A source may round a gain and a loss differently, so the turns are counted. */
static exemplar_status swap_drop_and_add(exm_source *source)
{
    exm_picks *picks = source->picks;
    for (size_t turn = 0; turn < MOST_TURNS; turn++) {
        EXM_TRY(exm_swap_all(source));
        const size_t count = picks->count;
        EXM_TRY(source->operations->drop(source));
        const size_t kept = picks->count;
        EXM_TRY(exm_fill(source));
        picks->swaps += count - kept + picks->count - kept;
        if (count == kept && picks->count == kept)
            break;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_improve(exm_source *source)
{
    if (source->limit.opens)
        return swap_drop_and_add(source);
    const exm_picks *picks = source->picks;
    for (size_t count = 0; picks->count > count;) {
        const size_t swaps = picks->swaps;
        count = picks->count;
        EXM_TRY(exm_swap_all(source));
        if (source->limit.costs && picks->swaps > swaps)
            EXM_TRY(exm_fill(source));
    }
    return EXEMPLAR_OK;
}
