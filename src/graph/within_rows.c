/* Decides which rows get lists. It searches for a few nearest candidates, and for several times as
 * many where those are all within the radius. A row is given up once its count, times a random
 * number of its own, is above its share of the room. So a crowd costs about its size. */
#include "graph/within_search.h"

/* The first lengths and their growth. An exact search takes a whole pass for each. */
enum { CELLS_LENGTH = 16, CELLS_GROWTH = 4, EXACT_LENGTH = 64, EXACT_GROWTH = 8 };

/* An exact search proposes up to so many entries at a time. */
enum { ENTRIES_AT_ONCE = 1 << 21 };

enum { LONG_LIST = 256 };

exemplar_status exm_within_open(exm_within *within)
{
    const exm_ground *ground = &within->problem->ground;
    const size_t rows = within->rows = ground->all_rows, choices = exm_choices(ground);
    exm_arena *arena = &within->arena;
    within->positions = exm_take(arena, choices, sizeof(uint32_t));
    within->is_crowded = exm_take_zeros(arena, within->count, sizeof(bool));
    within->weights = exm_take(arena, rows, sizeof(double));
    within->lists = exm_take_zeros(arena, rows, sizeof(exm_within_list));
    within->is_exact = exm_take_zeros(arena, rows, sizeof(bool));
    within->neighbours = exm_take(arena, rows, sizeof(float));
    EXM_TRY(arena->status);
    memset(within->positions, 0xff, choices * sizeof(uint32_t));
    for (uint32_t c = 0; c < within->count; c++)
        within->positions[within->candidates[c]] = c;
    for (size_t i = 0; i < rows; i++)
        within->neighbours[i] = INFINITY;
    for (size_t i = 0; i < ground->rows; i++)
        within->weights[ground->first_row + i] = exm_weight(ground, i);
    return exm_ranks_gather(ground->ranks, within->weights, sizeof(double), ground->rows);
}

typedef struct {
    exm_within *within;
    exm_within_request request;
    size_t first;   /* this row is not left to chance */
    double entries; /* each row's share of the room */
    double sampled; /* the share of the rows that are looked at */
    uint64_t seed;
    size_t *rows, count; /* of the search under way */
} listing;

/* The chance that a row with so many candidates gets its list. Heavy rows have a better one. */
static double chance_of(const listing *work, size_t row, size_t candidates)
{
    const exm_within *within = work->within;
    if (work->request.wishes[row] == EXM_REQUIRED || row == work->first)
        return 1;
    const double heavy =
        fmax(within->weights[row] / within->problem->ground.total_weight * (double)within->rows, 1);
    return fmin(heavy * work->sampled * fmin(work->entries / fmax((double)candidates, 1), 1), 1);
}

static bool is_drawn(const listing *work, size_t row, size_t candidates)
{
    exm_random own = {work->seed};
    exm_random_skip(&own, row);
    return exm_random_unit(&own) <= chance_of(work, row, candidates);
}

static void meet_neighbour(const exm_within *within, const exm_row_pairs *own)
{
    const float distance = exm_entry_distance(own->neighbour);
    const size_t ends[] = {own->row, exm_entry_number(own->neighbour)};
    const size_t count = exm_is_lookup(&within->problem->ground) || ends[1] >= within->rows ? 1 : 2;
    for (size_t j = 0; own->neighbour != EXM_NO_ENTRY && j < count; j++)
        within->neighbours[ends[j]] = fminf(within->neighbours[ends[j]], distance);
}

static exemplar_status keep_lists(const listing *work, const exm_pairs_found *found)
{
    exm_within *within = work->within;
    size_t all = 0;
    for (const exm_row_pairs *own = found->rows; own < found->rows + found->count; own++)
        all +=
            own->outcome == EXM_ALL_FOUND && is_drawn(work, own->row, own->count) ? own->count : 0;
    uint32_t *candidates = exm_take(&within->arena, all, sizeof *candidates);
    double *distances = exm_take(&within->arena, all, sizeof *distances);
    EXM_TRY(within->arena.status);
    const exm_within_pair *pairs = found->pairs;
    for (const exm_row_pairs *own = found->rows; own < found->rows + found->count; own++) {
        exm_within_list *list = &within->lists[own->row];
        meet_neighbour(within, own);
        within->is_exact[own->row] = work->request.is_exact && !within->given;
        *list = (exm_within_list){candidates, distances, (uint32_t)max_size(own->count, 1)};
        if (own->outcome != EXM_ALL_FOUND)
            continue;
        if (is_drawn(work, own->row, own->count)) {
            list->length = own->count;
            list->stands_for = (float)(1 / chance_of(work, own->row, own->count));
            for (size_t j = 0; j < own->count; j++) {
                *candidates++ = pairs[j].candidate;
                *distances++ = pairs[j].distance;
            }
        }
        pairs += own->count;
    }
    return EXEMPLAR_OK;
}

/* Rows whose lists are filled by rounding alone are searched again in a more accurate form. */
static exemplar_status search_batch(const listing *work, size_t *rows, size_t count, size_t length)
{
    for (exm_form form = EXM_FORM_HALF; count > 0; form++) {
        EXM_SCRATCH(scratch);
        exm_pairs_found found;
        EXM_TRY(exm_find_pairs_exactly(work->within, (exm_row_list){rows, 0, count}, length, &form,
                                       &found, &scratch));
        EXM_TRY(keep_lists(work, &found));
        count = 0;
        for (size_t j = 0; j < found.count; j++)
            if (found.rows[j].outcome == EXM_TOO_ROUGH)
                rows[count++] = found.rows[j].row;
    }
    return EXEMPLAR_OK;
}

/* A batch takes rows from all over, so that it is work for all ranks. */
static exemplar_status search_exactly(const listing *work, size_t length, double until)
{
    exm_progress *progress = work->within->problem->progress;
    const size_t batches = divide_up(work->count, divide_up(ENTRIES_AT_ONCE, length));
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, divide_up(work->count, batches), sizeof *rows);
    EXM_TRY(scratch.status);
    for (size_t batch = 0; batch < batches; batch++) {
        size_t count = 0;
        for (size_t j = batch; j < work->count; j += batches)
            rows[count++] = work->rows[j];
        exm_progress_aim(progress, until * (double)(batch + 1) / (double)batches);
        EXM_TRY(exm_check_time(work->within->problem));
        EXM_TRY(search_batch(work, rows, count, length));
    }
    return EXEMPLAR_OK;
}

/* A long list that would be full tells only that, which a sample tells far sooner. */
static exemplar_status pass_over_full_lists(listing *work, size_t length)
{
    EXM_SCRATCH(scratch);
    bool *is_full = exm_take(&scratch, work->count, sizeof *is_full);
    EXM_TRY(scratch.status);
    const exm_row_list rows = {work->rows, 0, work->count};
    EXM_TRY(exm_foresee_full_lists(work->within, rows, length, is_full));
    work->count = 0;
    for (size_t i = 0; i < rows.count; i++)
        if (is_full[i])
            work->within->lists[rows.rows[i]].length = (uint32_t)length;
        else
            work->rows[work->count++] = rows.rows[i];
    return EXEMPLAR_OK;
}

static exemplar_status search(listing *work, size_t length, bool is_first)
{
    exm_within *within = work->within;
    if (work->request.is_exact && !within->given)
        return search_exactly(work, length, is_first ? 0.8 : 0.9);
    if (!is_first && length >= LONG_LIST && length < within->count)
        EXM_TRY(pass_over_full_lists(work, length));
    if (work->count == 0)
        return EXEMPLAR_OK;
    const exm_row_list rows = {work->rows, 0, work->count};
    EXM_SCRATCH(scratch);
    exm_pairs_found found;
    EXM_TRY(within->given
                ? exm_find_given_pairs(within, rows, &found, &scratch)
                : exm_find_pairs_in_cells(within, rows, length, is_first, &found, &scratch));
    return keep_lists(work, &found);
}

/* The first search is for the rows of which nothing is known. */
static void choose_rows(listing *work, size_t length, bool is_first)
{
    const exm_within *within = work->within;
    work->count = 0;
    for (size_t row = 0; row < within->rows; row++) {
        const size_t known = within->lists[row].length;
        if (work->request.wishes[row] && !exm_has_list(within, row) && (known == 0) == is_first &&
            (known < length || length == within->count) && is_drawn(work, row, known))
            work->rows[work->count++] = row;
    }
}

/* Returns how many of the wanted rows lack a list. */
static size_t take_wishes(listing *work)
{
    const exm_within *within = work->within;
    size_t count = 0;
    for (size_t row = within->rows; row-- > 0;) {
        exm_within_list *list = &within->lists[row];
        if (!work->request.wishes[row])
            continue;
        if (work->request.is_exact && !within->is_exact[row] && !within->given)
            *list = (exm_within_list){0};
        list->stands_for = fminf(list->stands_for, 1);
        count += !exm_has_list(within, row);
        work->first = exm_has_list(within, row) ? work->first : row;
    }
    return count;
}

exemplar_status exm_within_add(exm_within *within, exm_within_request request)
{
    listing work = {within, request, .seed = exm_random_bits(&within->random)};
    const size_t all = take_wishes(&work),
                 seen = request.sample ? min_size(request.sample, all) : all;
    if (all == 0)
        return EXEMPLAR_OK;
    size_t length = request.is_exact ? EXACT_LENGTH
                    : request.length ? request.length
                                     : CELLS_LENGTH;
    work.sampled = (double)seen / (double)all;
    work.entries =
        within->given ? INFINITY : fmax((double)request.room / (double)seen, (double)length);
    EXM_SCRATCH(scratch);
    work.rows = exm_take(&scratch, all, sizeof(size_t));
    EXM_TRY(scratch.status);
    for (bool is_first = true;; is_first = false) {
        length = min_size(length, within->count);
        choose_rows(&work, length, is_first);
        EXM_TRY(work.count > 0 ? search(&work, length, is_first) : EXEMPLAR_OK);
        if (!is_first && length == within->count)
            return EXEMPLAR_OK;
        length = times(length, request.is_exact ? EXACT_GROWTH : CELLS_GROWTH);
    }
}
