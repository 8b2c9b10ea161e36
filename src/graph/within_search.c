/* A fast search proposes the pairs that may be within the radius, and each rank measures those of
 * its own rows in double precision. */
#include "graph/within_search.h"

#include "base/buckets.h"
#include "graph/search.h"
#include "objective/distances/lists.h"
#include "objective/problem/exact.h"
#include "objective/problem/paging.h"

/* The cells have no error bound, but are seldom off by this factor. */
#define MARGIN 1.05

/* What a search proposes for one of this rank's rows. */
typedef struct {
    const exm_entry *entries;
    uint32_t row, count; /* the first so many entries are to be measured */
    bool is_full;        /* a longer list might have more of those */
    bool is_sure;        /* it is full, and all of it is surely within the radius */
} proposal;

typedef struct {
    const exm_within *within;
    const size_t *members; /* the rows that the entries' numbers stand for */
    size_t member_count, length;
    exm_form form;
    bool is_exact;
    proposal *proposals;
    size_t count, pairs;
} proposing;

/* The entries may be within the radius up to the first distance, and are up to the second. */
static void propose(proposing *work, size_t row, const exm_entry *entries, size_t length,
                    double maybe, double surely)
{
    uint32_t count = 0;
    while (count < length && exm_entry_distance(entries[count]) <= maybe)
        count++;
    const bool is_full = count == work->length && count < work->member_count,
               is_sure = is_full && exm_entry_distance(entries[count - 1]) <= surely;
    work->proposals[work->count++] =
        (proposal){entries, (uint32_t)row, is_sure ? 0 : count, is_full, is_sure};
    work->pairs += is_sure ? 0 : count;
}

/* Takes the rows of a range of this rank's. A row need not be measured against itself where that is
 * known to give 0. */
static exemplar_status measure_range(const proposing *work, exm_row_list range,
                                     exm_within_pair *pairs)
{
    const exm_within *within = work->within;
    const exm_ground *ground = &within->problem->ground;
    const bool is_reflexive = exm_is_tiled(ground->metric.traits) && !ground->has_zero_rows;
    EXM_SCRATCH(scratch);
    size_t *starts = exm_buckets_new(within->count, &scratch), all = 0;
    size_t *rows = exm_take(&scratch, work->pairs, sizeof *rows),
           *places = exm_take(&scratch, work->pairs, sizeof *places);
    double *distances = exm_take(&scratch, work->pairs, sizeof *distances);
    EXM_TRY(scratch.status);
    for (int pass = 0; pass < 2; pass++) {
        size_t at = 0;
        for (const proposal *own = work->proposals; own < work->proposals + work->count; own++)
            for (size_t j = 0; j < own->count; j++, at++) {
                if (own->row - ground->first_row - range.first >= range.count)
                    continue;
                const size_t member = work->members[exm_entry_number(own->entries[j])];
                pairs[at] = (exm_within_pair){0, within->positions[member]};
                if (is_reflexive && member == own->row)
                    continue;
                if (pass == 0) {
                    exm_buckets_count(starts, pairs[at].candidate);
                    continue;
                }
                const size_t place = exm_buckets_place(starts, pairs[at].candidate);
                rows[place] = own->row - ground->first_row;
                places[place] = at;
            }
        all = pass == 0 ? exm_buckets_close(starts, within->count) : all;
    }
    const exm_sets members = exm_sets_of_rows(ground, within->candidates, within->count);
    exm_progress_continue(within->problem->progress, within->problem->progress->reported);
    EXM_TRY(exm_run_exact(within->problem,
                          (exm_pass){EXM_DISTANCES, &members, {rows, 0, all}, distances, starts}));
    for (size_t place = 0; place < all; place++)
        pairs[places[place]].distance = distances[place];
    return EXEMPLAR_OK;
}

static exemplar_status measure(const proposing *work, exm_within_pair *pairs)
{
    const exemplar_problem *problem = work->within->problem;
    const size_t rows = problem->ground.rows,
                 ranges = exm_ranges_for(problem, rows, exm_row_bytes(&problem->ground)),
                 size = divide_up(rows, ranges);
    for (size_t range = 0; range < ranges; range++)
        EXM_TRY(measure_range(work, (exm_row_list){NULL, range * size, size}, pairs));
    return EXEMPLAR_OK;
}

static int compare_pairs(const void *left, const void *right)
{
    const exm_within_pair *a = left, *b = right;
    return a->distance != b->distance
               ? (a->distance > b->distance ? 1 : -1)
               : (a->candidate > b->candidate) - (a->candidate < b->candidate);
}

/* Writes those that are within the radius in their order, and returns how many. */
static uint32_t sift(const exm_within_pair *pairs, size_t count, double radius,
                     exm_within_pair *kept)
{
    uint32_t within = 0;
    bool is_sorted = true;
    for (size_t j = 0; j < count; j++)
        if (pairs[j].distance <= radius) {
            is_sorted =
                is_sorted && (within == 0 || compare_pairs(&kept[within - 1], &pairs[j]) < 0);
            kept[within++] = pairs[j];
        }
    if (!is_sorted)
        qsort(kept, within, sizeof *kept, compare_pairs);
    return within;
}

static exm_entry neighbour_of(const proposing *work, const proposal *own)
{
    const exm_ground *ground = &work->within->problem->ground;
    const bool is_among_them = !exm_is_lookup(ground) || ground->columns == ground->all_rows;
    for (size_t j = 0; j < min_size(work->length, 2) && own->entries[j] != EXM_NO_ENTRY; j++) {
        const size_t member = work->members[exm_entry_number(own->entries[j])];
        if (member != own->row || !is_among_them)
            return exm_entry_of(exm_entry_distance(own->entries[j]), member);
    }
    return EXM_NO_ENTRY;
}

/* A full list from the cells whose end lies beyond the radius is as good as they give. */
static exm_row_pairs judge(const proposing *work, const proposal *own, uint32_t within)
{
    exm_row_pairs made = {neighbour_of(work, own), own->row,
                          own->is_sure ? (uint32_t)work->length : within};
    const bool is_mostly_within = 4 * (size_t)made.count >= 3 * work->length;
    if (own->is_full && (is_mostly_within || work->is_exact))
        made.outcome =
            is_mostly_within || work->form == EXM_FORM_HOST ? EXM_MORE_TO_FIND : EXM_TOO_ROUGH;
    return made;
}

static exemplar_status conclude(const proposing *work, exm_pairs_found *found, exm_arena *arena)
{
    exm_ranks *ranks = work->within->problem->ground.ranks;
    const size_t first = exm_ranks_before(ranks, work->count, &found->count);
    EXM_SCRATCH(scratch);
    exm_within_pair *pairs = exm_take(&scratch, work->pairs, sizeof *pairs);
    found->rows = exm_take(arena, found->count, sizeof *found->rows);
    EXM_TRY(scratch.status ? scratch.status : arena->status);
    EXM_TRY(measure(work, pairs));
    size_t kept = 0, all;
    for (size_t i = 0, at = 0; i < work->count; at += work->proposals[i++].count) {
        const proposal *own = &work->proposals[i];
        const uint32_t within = sift(pairs + at, own->count, work->within->radius, pairs + kept);
        found->rows[first + i] = judge(work, own, within);
        kept += found->rows[first + i].outcome == EXM_ALL_FOUND ? within : 0;
    }
    const size_t before = exm_ranks_before(ranks, kept, &all);
    found->pairs = exm_take(arena, all, sizeof *pairs);
    EXM_TRY(arena->status);
    memcpy(found->pairs + before, pairs, kept * sizeof *pairs);
    EXM_TRY(exm_ranks_gather(ranks, found->rows, sizeof *found->rows, work->count));
    return exm_ranks_gather(ranks, found->pairs, sizeof *pairs, kept);
}

exemplar_status exm_find_pairs_exactly(const exm_within *within, exm_row_list rows, size_t length,
                                       exm_form *form, exm_pairs_found *found, exm_arena *arena)
{
    const exm_ground *ground = &within->problem->ground;
    const exm_sets members = exm_sets_of_rows(ground, within->candidates, within->count);
    const exm_form fastest =
        exm_can_list_all(within->problem, &members) ? exm_fastest_list_form(ground) : EXM_FORM_HOST;
    *form = *form > fastest ? *form : fastest;
    EXM_SCRATCH(scratch);
    proposing work = {within,
                      within->candidates,
                      within->count,
                      length,
                      *form,
                      true,
                      exm_take(&scratch, rows.count, sizeof(proposal))};
    size_t *own = exm_take(&scratch, rows.count, sizeof *own), count = 0;
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < rows.count; j++)
        if (rows.rows[j] - ground->first_row < ground->rows)
            own[count++] = rows.rows[j] - ground->first_row;
    exm_entry *entries = exm_take(&scratch, count, length * sizeof *entries);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_list_all(within->problem, &members, (exm_row_list){own, 0, count}, *form, length,
                         entries));
    const exm_scaling scaling = exm_list_scaling(ground);
    const exm_error_bound bound = *form == EXM_FORM_HOST
                                      ? (exm_error_bound){.law = EXM_LAW_LENGTH}
                                      : exm_error_bound_of(ground, &scaling, *form, EXM_WORST_CASE);
    const double unit = exm_entry_unit(ground), radius = within->radius;
    for (size_t i = 0; i < count; i++) {
        const double error =
            *form == EXM_FORM_HOST
                ? 0
                : exm_distance_limit(&bound, ground->norms[own[i]], radius) - radius;
        propose(&work, ground->first_row + own[i], entries + i * length, length,
                (radius + error) * unit * (1 + 0x1p-22) + FLT_MIN,
                fmin((radius - 2 * error) * unit * (1 - 0x1p-22), FLT_MAX / 16) - FLT_MIN);
    }
    return conclude(&work, found, arena);
}

/* The candidates of a row that has many mostly have many themselves, or are listed by such rows. */
static void mark_crowded(exm_within *within, const exm_graph *graph, const exm_pairs_found *found,
                         bool *has_more)
{
    for (size_t j = 0; j < found->count; j++)
        has_more[found->rows[j].row] = found->rows[j].outcome != EXM_ALL_FOUND;
    for (size_t i = 0; i < graph->row_count; i++) {
        if (!has_more[graph->rows[i]])
            continue;
        if (within->positions[graph->rows[i]] != EXM_NOBODY)
            within->is_crowded[within->positions[graph->rows[i]]] = true;
        const exm_list list = graph->lists[i];
        for (size_t j = 0; j < list.length; j++)
            within->is_crowded
                [within->positions[graph->candidates[exm_entry_number(list.entries[j])]]] = true;
    }
}

exemplar_status exm_find_pairs_in_cells(exm_within *within, exm_row_list rows, size_t length,
                                        bool is_first, exm_pairs_found *found, exm_arena *arena)
{
    exemplar_problem *problem = within->problem;
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    size_t *members = exm_take(&scratch, within->count, sizeof *members);
    bool *has_more = exm_take(&scratch, within->rows, sizeof *has_more);
    proposal *proposals = exm_take(&scratch, min_size(rows.count, ground->rows), sizeof *proposals);
    EXM_TRY(scratch.status);
    exm_graph graph = {rows.count, rows.rows, .candidates = members};
    for (size_t c = 0; c < within->count; c++)
        if (is_first || within->is_crowded[c])
            members[graph.count++] = within->candidates[c];
    length = min_size(length, graph.count);
    const exm_search search = {length,
                               EXM_PROBES,
                               is_first ? 0.8 : 0.9,
                               length,
                               is_first,
                               .work = is_first ? problem->work : (exm_work){0},
                               .tells_errors = true};
    exm_progress_name(problem->progress, is_first ? "cells" : "lists");
    EXM_TRY(exm_graph_search(&graph, problem, search, &within->random, &scratch));
    proposing work = {within, graph.candidates, graph.count, length, .proposals = proposals};
    const double radius = within->radius * exm_entry_unit(ground);
    for (size_t i = 0; i < graph.row_count; i++) {
        const double error = graph.errors ? graph.errors[i] : 0;
        if (graph.rows[i] - ground->first_row < ground->rows)
            propose(&work, graph.rows[i], graph.lists[i].entries, graph.lists[i].length,
                    MARGIN * fmax(radius, error) + FLT_MIN, error < radius ? radius / MARGIN : -1);
    }
    EXM_TRY(conclude(&work, found, arena));
    if (is_first)
        mark_crowded(within, &graph, found, has_more);
    return EXEMPLAR_OK;
}

exemplar_status exm_foresee_full_lists(exm_within *within, exm_row_list rows, size_t length,
                                       bool *is_full)
{
    enum { SHORT_LENGTH = 20, EXPECTED = 16 };
    EXM_SCRATCH(scratch);
    size_t *members = exm_take(&scratch, within->count, sizeof *members);
    EXM_TRY(scratch.status);
    exm_graph graph = {rows.count, rows.rows, .candidates = members};
    for (size_t c = 0; c < within->count; c++)
        if (within->is_crowded[c] && exm_random_below(&within->random, length) < EXPECTED)
            members[graph.count++] = within->candidates[c];
    memset(is_full, false, rows.count * sizeof *is_full);
    if (graph.count < SHORT_LENGTH)
        return EXEMPLAR_OK;
    EXM_TRY(exm_graph_search(&graph, within->problem,
                             (exm_search){SHORT_LENGTH, EXM_PROBES, 0.9, SHORT_LENGTH},
                             &within->random, &scratch));
    const double radius = within->radius * exm_entry_unit(&within->problem->ground);
    for (size_t i = 0; i < rows.count; i++)
        is_full[i] = graph.lists[i].length == SHORT_LENGTH &&
                     exm_entry_distance(graph.lists[i].entries[SHORT_LENGTH - 1]) <= radius;
    return EXEMPLAR_OK;
}

/* In a square graph, a row that does not list itself is at 0 from itself. */
exemplar_status exm_find_given_pairs(const exm_within *within, exm_row_list rows,
                                     exm_pairs_found *found, exm_arena *arena)
{
    const exemplar_graph *given = within->given;
    *found = (exm_pairs_found){
        exm_take(arena, rows.count, sizeof(exm_row_pairs)), rows.count,
        exm_take(arena, given->offsets[given->rows] + rows.count, sizeof(exm_within_pair))};
    EXM_TRY(arena->status);
    exm_within_pair *pairs = found->pairs;
    for (size_t i = 0; i < rows.count; i++) {
        const size_t row = rows.rows[i];
        const bool is_square = given->rows == given->columns;
        bool adds_itself = is_square && within->positions[row] != EXM_NOBODY;
        exm_entry nearest = EXM_NO_ENTRY;
        size_t count = 0;
        for (size_t at = given->offsets[row]; at < given->offsets[row + 1]; at++) {
            const size_t other = given->neighbours[at];
            const exm_entry entry = exm_entry_of(exm_entry_float(given->distances[at]), other);
            nearest = entry < nearest && (other != row || !is_square) ? entry : nearest;
            adds_itself = adds_itself && other != row;
            if (within->positions[other] != EXM_NOBODY)
                pairs[count++] = (exm_within_pair){given->distances[at], within->positions[other]};
        }
        if (adds_itself)
            pairs[count++] = (exm_within_pair){0, within->positions[row]};
        found->rows[i] =
            (exm_row_pairs){nearest, (uint32_t)row, sift(pairs, count, within->radius, pairs)};
        pairs += found->rows[i].count;
    }
    return EXEMPLAR_OK;
}
