/* Checks the picks by lists among themselves alone. */
#include "optimize/cover/apart.h"

/* Without a proof to give, the pairs of so many picks are measured, or so many pairs for each row.
 */
enum { FEW_PICKS = 4096, PAIRS_PER_ROW = 256 };

exemplar_status exm_check_initial_apart(const exm_cover *cover)
{
    const exm_within *within = &cover->within;
    const exm_picks *picks = &cover->covering.picks;
    const size_t *origins = within->problem->ground.origins;
    /* Given vectors are where they are. */
    const size_t given = cover->covering.limit.given;
    for (size_t place = given; place < picks->fixed; place++) {
        const size_t row = within->candidates[picks->candidates[place]];
        for (size_t j = 0; j < within->lists[row].length; j++) {
            const size_t c = within->lists[row].candidates[j], other = within->candidates[c];
            if (other != row && picks->places[c] < picks->fixed && picks->places[c] >= given)
                return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                                "the initial rows %zu and %zu are within the radius of each other, "
                                "so the exemplars cannot be apart",
                                origins ? origins[row] : row, origins ? origins[other] : other);
        }
    }
    return EXEMPLAR_OK;
}

/* The order of the exemplars does not matter to it. */
static uint64_t print_of(exm_row_list exemplars)
{
    uint64_t print = 0;
    for (size_t j = 0; j < exemplars.count; j++)
        print += exm_mix(exemplars.rows[j]);
    return print;
}

bool exm_is_surely_apart(const exm_cover *cover, exm_row_list exemplars)
{
    const exm_within *within = &cover->within;
    size_t sure = 0;
    for (size_t j = 0; j < exemplars.count; j++)
        sure += within->is_exact[exemplars.rows[j]] && exm_has_list(within, exemplars.rows[j]);
    const uint64_t print = print_of(exemplars);
    return exemplars.count == 1 ||
           (sure == exemplars.count && cover->is_exact && cover->has_picked) ||
           print == cover->apart[0] || print == cover->apart[1];
}

static bool is_fixed(const exm_cover *cover, size_t row)
{
    const exm_picks *picks = &cover->covering.picks;
    return picks->places[cover->within.positions[row]] < picks->fixed;
}

/* Wishes for the lists of the picks that have another within the radius. */
static exemplar_status find_clashes(exm_cover *cover, exm_within *among, bool *is_apart)
{
    memset(cover->wishes, EXM_UNWANTED, cover->within.rows);
    for (size_t c = 0; c < among->count; c++)
        cover->wishes[among->candidates[c]] = EXM_REQUIRED;
    EXM_TRY(exm_within_open(among));
    EXM_TRY(exm_within_add(among, (exm_within_request){cover->wishes, true}));
    for (size_t c = 0; c < among->count; c++) {
        const exm_within_list *list = &among->lists[among->candidates[c]];
        bool is_alone = true;
        for (size_t j = 0; j < list->length; j++)
            is_alone = is_alone && (list->candidates[j] == c ||
                                    (is_fixed(cover, among->candidates[c]) &&
                                     is_fixed(cover, among->candidates[list->candidates[j]]) &&
                                     cover->covering.limit.given > 0));
        cover->wishes[among->candidates[c]] = is_alone ? EXM_UNWANTED : EXM_REQUIRED;
        *is_apart = *is_apart && is_alone;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_check_apart(exm_cover *cover, bool *is_apart)
{
    const exm_picks *picks = &cover->covering.picks;
    const size_t count = picks->count;
    *is_apart = true;
    if (!cover->covering.is_apart || cover->within.given ||
        (count > FEW_PICKS && count / PAIRS_PER_ROW > cover->within.rows / count &&
         !cover->selection->options->certify))
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, count, sizeof *rows);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < count; j++)
        rows[j] = cover->within.candidates[picks->candidates[j]];
    const exm_row_list exemplars = {rows, 0, sort_distinct(rows, count)};
    if (exm_is_surely_apart(cover, exemplars))
        return EXEMPLAR_OK;
    exm_within among = {cover->within.problem, NULL, cover->radius, rows, count};
    const exemplar_status status = find_clashes(cover, &among, is_apart);
    exm_arena_free(&among.arena);
    EXM_TRY(status);
    if (*is_apart) {
        const exm_solution *answer = &cover->selection->solution;
        if (print_of((exm_row_list){answer->rows, 0, answer->nearest.members}) == cover->apart[0])
            cover->apart[1] = cover->apart[0];
        cover->apart[0] = print_of(exemplars);
        return EXEMPLAR_OK;
    }
    EXM_TRY(exm_within_add(&cover->within, (exm_within_request){cover->wishes, true}));
    EXM_TRY(exm_covering_look(&cover->covering, cover->radius));
    return exm_check_initial_apart(cover);
}
