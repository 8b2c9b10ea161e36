/* Makes exact lists with the operation `lists`, and lowers each entry by its error bound. The rows
 * that want lists of about the same length share a job. */
#include "graph/exact_lists.h"

#include "objective/distances/lists.h"

/* With so few multiply-adds or columns, double precision costs about as little. */
#define SMALL_WORK 1e8
enum { LEAST_LENGTH = 16 };

static exm_error_bound error_bound_of(const exm_exact_lists *lists)
{
    const exm_ground *ground = &lists->problem->ground;
    if (lists->form == EXM_FORM_HOST)
        return (exm_error_bound){.law = EXM_LAW_LENGTH};
    const exm_scaling scaling = exm_list_scaling(ground);
    return exm_error_bound_of(ground, &scaling, lists->form, EXM_WORST_CASE);
}

/* The order stays, but for entries that lie within their rounding of each other. */
static void lower_entries(const exm_exact_lists *lists, exm_row_list rows, const uint32_t *numbers,
                          size_t length, exm_entry *entries)
{
    const exm_ground *ground = &lists->problem->ground;
    const exm_error_bound bound = error_bound_of(lists);
    const double unit = exm_entry_unit(ground);
    for (size_t i = 0; i < rows.count; i++, entries += length) {
        float next = INFINITY;
        for (size_t j = length; j-- > 0;) {
            const double distance = exm_entry_distance(entries[j]);
            const double error =
                lists->form == EXM_FORM_HOST
                    ? 0
                    : exm_distance_error(&bound, ground->norms[rows.rows[i]], distance / unit) *
                          unit;
            next = fminf(next, exm_entry_float((distance - error) * (1 - 0x1p-22) - FLT_MIN));
            entries[j] = exm_entry_of(next, numbers[exm_entry_number(entries[j])]);
        }
    }
}

/* Gives the lists at those rising positions so many entries. */
static exemplar_status fill(exm_exact_lists *lists, const uint32_t *positions, size_t count,
                            size_t length)
{
    const exm_ground *ground = &lists->problem->ground;
    EXM_SCRATCH(scratch);
    size_t *members = exm_take(&scratch, lists->candidates_in, sizeof *members);
    uint32_t *numbers = exm_take(&scratch, lists->candidates_in, sizeof *numbers);
    size_t *rows = exm_take(&scratch, count, sizeof *rows), before = 0;
    exm_entry *entries = exm_take(lists->arena, count, length * sizeof *entries);
    EXM_TRY(entries ? scratch.status : EXEMPLAR_ERROR_MEMORY);
    for (uint32_t c = 0, in = 0; c < lists->graph.count; c++)
        if (!lists->is_out[c]) {
            members[in] = lists->graph.candidates[c];
            numbers[in++] = c;
        }
    exm_row_list own = {rows, 0, 0};
    for (size_t j = 0; j < count; j++) {
        const size_t row = lists->graph.rows[positions[j]];
        before += row < ground->first_row;
        if (row - ground->first_row < ground->rows)
            rows[own.count++] = row - ground->first_row;
    }
    const exm_sets sets = exm_sets_of_rows(ground, members, lists->candidates_in);
    EXM_TRY(
        exm_list_all(lists->problem, &sets, own, lists->form, length, entries + before * length));
    lower_entries(lists, own, numbers, length, entries + before * length);
    EXM_TRY(exm_ranks_gather(ground->ranks, entries, length * sizeof *entries, own.count));
    for (size_t j = 0; j < count; j++, entries += length)
        lists->graph.lists[positions[j]] = (exm_list){
            entries, (uint32_t)length,
            length < lists->candidates_in ? exm_entry_distance(entries[length - 1]) : INFINITY};
    lists->room = minus(lists->room, count * length);
    return EXEMPLAR_OK;
}

/* Takes the fastest form whose errors are small enough. */
static void choose_form(exm_exact_lists *lists, double typical, double tolerance)
{
    const exm_ground *ground = &lists->problem->ground;
    const exm_sets members = exm_sets_of_rows(ground, lists->graph.candidates, lists->graph.count);
    const double work =
        (double)lists->graph.row_count * (double)lists->graph.count * (double)ground->columns;
    const bool rounding_pays = work > SMALL_WORK && ground->columns > EXM_NARROW &&
                               exm_can_list_all(lists->problem, &members);
    for (lists->form = rounding_pays ? exm_fastest_list_form(ground) : EXM_FORM_HOST;
         lists->form < EXM_FORM_HOST; lists->form++) {
        const exm_error_bound bound = error_bound_of(lists);
        if (exm_distance_error(&bound, ground->mean_norm, typical) <= tolerance * typical)
            return;
    }
}

exemplar_status exm_exact_lists_open(exm_exact_lists *lists, double typical, double tolerance,
                                     exm_arena *arena)
{
    lists->graph.lists = exm_take_zeros(arena, lists->graph.row_count, sizeof *lists->graph.lists);
    lists->is_out = exm_take_zeros(arena, lists->graph.count, sizeof(bool));
    EXM_TRY(arena->status);
    lists->arena = arena;
    lists->candidates_in = lists->graph.count;

    choose_form(lists, typical, tolerance);
    return EXEMPLAR_OK;
}

exemplar_status exm_exact_lists_fill(exm_exact_lists *lists, size_t length)
{
    EXM_SCRATCH(scratch);
    uint32_t *positions = exm_take(&scratch, lists->graph.row_count, sizeof *positions);
    EXM_TRY(scratch.status);
    for (uint32_t i = 0; i < lists->graph.row_count; i++)
        positions[i] = i;
    length = clamp_size(length, 1, lists->room / 2 / max_size(lists->graph.row_count, 1));
    return fill(lists, positions, lists->graph.row_count, min_size(length, lists->graph.count));
}

exemplar_status exm_exact_lists_lengthen(exm_exact_lists *lists, const bool *wanted)
{
    EXM_SCRATCH(scratch);
    uint32_t *positions = exm_take(&scratch, lists->graph.row_count, sizeof *positions);
    EXM_TRY(scratch.status);
    /* The longest come first, so that no list is taken twice. */
    size_t top = LEAST_LENGTH;
    while (top < lists->candidates_in)
        top *= 4;
    for (; top >= LEAST_LENGTH; top /= 4) {
        size_t taken = 0, longest = LEAST_LENGTH / 2;
        for (uint32_t i = 0; i < lists->graph.row_count; i++) {
            const exm_list *list = &lists->graph.lists[i];
            if (wanted[i] && list->radius < INFINITY && list->length <= top &&
                (top == LEAST_LENGTH || list->length > top / 4)) {
                positions[taken++] = i;
                longest = max_size(longest, list->length);
            }
        }
        const size_t length = min_size(2 * longest, lists->candidates_in);
        taken = min_size(taken, lists->room / length);
        if (taken > 0)
            EXM_TRY(fill(lists, positions, taken, length));
    }
    return EXEMPLAR_OK;
}

void exm_exact_lists_sweep(exm_exact_lists *lists)
{
    lists->candidates_in = 0;
    for (size_t c = 0; c < lists->graph.count; c++)
        lists->candidates_in += !lists->is_out[c];
    for (exm_list *list = lists->graph.lists; list < lists->graph.lists + lists->graph.row_count;
         list++) {
        uint32_t length = 0;
        for (uint32_t j = 0; j < list->length; j++) {
            list->entries[length] = list->entries[j];
            length += !lists->is_out[exm_entry_number(list->entries[j])];
        }
        list->length = length;
    }
}
