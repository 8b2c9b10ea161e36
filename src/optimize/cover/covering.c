/* Keeps the scores of all candidates up to date. A move reads the list of each row that it covers
 * or uncovers. */
#include "optimize/cover/covering.h"

#include "base/buckets.h"

enum { REPORT_INTERVAL = 1 << 22, WEIGHT_BITS = 50 };

/* So many of those bits go to the merits, which are added to weights to break their ties. */
enum { MERIT_BITS = 16 };

static void cut_lists(exm_covering *covering, double radius)
{
    const exm_within *within = covering->within;
    covering->last = 0;
    covering->next = within->radius;
    covering->is_whole = true;
    for (size_t row = 0; row < within->rows; row++) {
        const exm_within_list *list = &within->lists[row];
        uint32_t length = exm_has_list(within, row) ? list->length : 0;
        for (; length > 0 && radius < within->radius && list->distances[length - 1] > radius;
             length--)
            covering->next = fmin(covering->next, list->distances[length - 1]);
        covering->last = fmax(covering->last, length > 0 ? list->distances[length - 1] : 0);
        covering->lengths[row] = length;
        covering->is_whole &= exm_has_list(within, row) || within->weights[row] == 0;
    }
}

static void weigh_rows(exm_covering *covering)
{
    const exm_within *within = covering->within;
    double all = within->problem->ground.total_weight;
    for (size_t row = 0; row < within->rows; row++)
        all += within->weights[row] * within->lists[row].stands_for;
    covering->unit = ldexp(1, WEIGHT_BITS - (covering->merits ? MERIT_BITS : 0) - ilogb(all));
    covering->coverable = 0;
    for (size_t row = 0; row < within->rows; row++) {
        const double own = covering->has_weights ? within->weights[row] * covering->unit
                                                 : within->weights[row] > 0;
        covering->weights[row] =
            covering->lengths[row] ? ceil(own * within->lists[row].stands_for) : 0;
        covering->coverable += covering->weights[row];
    }
}

exemplar_status exm_covering_look(exm_covering *covering, double radius)
{
    const exm_within *within = covering->within;
    const size_t rows = within->rows, count = within->count;
    exm_arena *arena = &covering->arena;
    exm_arena_free(arena);
    uint32_t **const by_row[] = {&covering->lengths, &covering->times, &covering->owners,
                                 &covering->open, &covering->open_places};
    for (size_t j = 0; j < EXM_LENGTH(by_row); j++)
        *by_row[j] = exm_take(arena, rows, sizeof(uint32_t));
    covering->weights = exm_take(arena, rows, sizeof(double));
    covering->scores = exm_take(arena, count, sizeof(double));
    covering->blocks = exm_take(arena, count, sizeof(uint32_t));
    covering->starts = exm_buckets_new(count, arena);
    EXM_TRY(arena->status);
    cut_lists(covering, radius);
    weigh_rows(covering);
    for (size_t row = 0; row < rows; row++)
        for (size_t j = 0; j < covering->lengths[row]; j++)
            exm_buckets_count(covering->starts, within->lists[row].candidates[j]);
    covering->listers =
        exm_take(arena, exm_buckets_close(covering->starts, count), sizeof(uint32_t));
    EXM_TRY(arena->status);
    for (uint32_t row = 0; row < rows; row++)
        for (size_t j = 0; j < covering->lengths[row]; j++)
            covering
                ->listers[exm_buckets_place(covering->starts, within->lists[row].candidates[j])] =
                row;
    exm_covering_recount(covering);
    return EXEMPLAR_OK;
}

/* The dissimilarity may be asymmetric, so it goes both ways. `step` is 1, or -1 to undo that. */
static void block(exm_covering *covering, size_t pick, uint32_t step)
{
    const exm_within *within = covering->within;
    if (!covering->is_apart)
        return;
    const size_t row = within->candidates[pick];
    for (size_t j = 0; j < covering->lengths[row]; j++)
        covering->blocks[within->lists[row].candidates[j]] += step;
    for (size_t at = covering->starts[pick]; at < covering->starts[pick + 1]; at++)
        if (within->positions[covering->listers[at]] != EXM_NOBODY)
            covering->blocks[within->positions[covering->listers[at]]] += step;
}

/* A row becomes open, or with a negative weight it ceases to be. */
static void turn_row(exm_covering *covering, uint32_t row, double weight)
{
    const uint32_t *candidates = covering->within->lists[row].candidates,
                   length = covering->lengths[row];
    if (weight == 0)
        return;
    exm_touch(candidates);
    for (size_t j = 0; j < length; j++)
        covering->scores[candidates[j]] += weight;
    covering->work += length;
    covering->covered -= weight;
    if (weight > 0) {
        covering->open_places[row] = (uint32_t)covering->open_count;
        covering->open[covering->open_count++] = row;
    } else {
        const uint32_t last = covering->open[--covering->open_count];
        covering->open_places[last] = covering->open_places[row];
        covering->open[covering->open_places[row]] = last;
    }
}

/* What a pick alone covers is what it would add once it is gone, so its own score stays. */
static void move(exm_covering *covering, size_t candidate, bool adds)
{
    const double score = covering->scores[candidate], sign = adds ? -1 : 1;
    const uint32_t step = adds ? 1 : UINT32_MAX;
    exm_touch(covering->listers + covering->starts[candidate]);
    for (size_t at = covering->starts[candidate]; at < covering->starts[candidate + 1]; at++) {
        const uint32_t row = covering->listers[at], others = covering->times[row] - !adds;
        if (others == 0)
            turn_row(covering, row, sign * covering->weights[row]);
        else if (others == 1)
            covering->scores[covering->owners[row] ^ (adds ? 0 : candidate)] +=
                sign * covering->weights[row];
        covering->times[row] += step;
        covering->owners[row] ^= (uint32_t)candidate;
    }
    covering->scores[candidate] = score;
    covering->work += covering->starts[candidate + 1] - covering->starts[candidate];
    total_add(&covering->left, sign * exm_cost_of(&covering->limit, candidate));
    block(covering, candidate, step);
}

void exm_cover_rows(exm_covering *covering, size_t candidate)
{
    move(covering, candidate, true);
}

void exm_covering_remove(exm_covering *covering, size_t pick)
{
    exm_picks *picks = &covering->picks;
    const uint32_t last = picks->candidates[--picks->count];
    move(covering, pick, false);
    picks->candidates[picks->places[pick]] = last;
    picks->places[last] = picks->places[pick];
    picks->places[pick] = EXM_NOBODY;
}

void exm_covering_recount(exm_covering *covering)
{
    const exm_within *within = covering->within;
    exm_picks *picks = &covering->picks;
    memset(covering->times, 0, within->rows * sizeof(uint32_t));
    memset(covering->owners, 0, within->rows * sizeof(uint32_t));
    memset(covering->scores, 0, within->count * sizeof(double));
    memset(covering->blocks, 0, within->count * sizeof(uint32_t));
    covering->open_count = 0;
    covering->covered = covering->coverable;
    covering->left = (exm_total){exm_allowance(covering->limit.budget)};
    for (uint32_t row = 0; row < within->rows; row++)
        turn_row(covering, row, covering->weights[row]);
    const size_t count = picks->count;
    exm_picks_cut(picks, 0);
    for (size_t j = 0; j < count; j++) {
        const uint32_t pick = picks->candidates[j];
        if (j < picks->fixed || !covering->is_apart ||
            (covering->blocks[pick] == 0 && exm_has_list(within, within->candidates[pick])))
            exm_covering_add(covering, pick);
    }
}

bool exm_may_replace(exm_covering *covering, size_t pick, size_t candidate)
{
    if (!exm_may_swap(&covering->limit, &covering->picks, total_value(covering->left), candidate,
                      covering->picks.places[pick]))
        return false;
    if (covering->blocks[candidate] == 0 || covering->blocks[candidate] > 2)
        return covering->blocks[candidate] == 0;
    block(covering, pick, UINT32_MAX);
    const bool is_free = covering->blocks[candidate] == 0;
    block(covering, pick, 1);
    return is_free;
}

exemplar_status exm_covering_report(exm_covering *covering, double done)
{
    if (covering->work - covering->seen < REPORT_INTERVAL)
        return EXEMPLAR_OK;
    covering->seen = covering->work;
    EXM_TRY(exm_check_time(covering->within->problem));
    return exm_progress_report(covering->within->problem->progress, fmin(done, 1));
}
