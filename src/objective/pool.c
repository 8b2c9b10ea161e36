/* Checks the candidates and the initial rows of a selection. Equal rows are found by their
 * fingerprints, and only the first of them stays. */
#include "objective/pool.h"

#include "base/error.h"
#include "base/memory.h"
#include "data/entry.h"
#include "ground/fingerprint.h"

#include <string.h>

enum { AHEAD = 16 };

typedef enum { BARRED, CANDIDATE, INITIAL } role;

static exemplar_status mark(size_t choices, const char *noun, const size_t *rows, size_t count,
                            role own, unsigned char *roles)
{
    const char *list = own == INITIAL ? "initial" : "candidate";
    if (!rows && count > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s_count is %zu, but the list is NULL", list,
                        count);
    for (size_t i = 0; i < count; i++) {
        if (rows[i] >= choices)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the %s %s %zu is out of range, as there are %zu %ss (%s numbers start "
                            "at 0)",
                            list, noun, rows[i], choices, noun, noun);
        if (roles[rows[i]] == INITIAL)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the initial %s %zu is listed twice", noun,
                            rows[i]);
        roles[rows[i]] = (unsigned char)own;
    }
    return EXEMPLAR_OK;
}

/* Checks k, the initial rows and the candidates, and gives each of so many choices its role. */
static exemplar_status assign_roles(size_t choices, bool are_columns,
                                    const exemplar_select_options *options, unsigned char *roles)
{
    const size_t k = max_size(options->k, options->last_k);
    const char *noun = are_columns ? "column" : "row";
    if ((k == 0 && !options->costs && !options->radius && !options->opening_costs) || k > choices)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "k is %zu, but must be from 1 to %zu, the number of %ss", k, choices, noun);
    if (options->initial_count > options->k && k > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "there are %zu initial rows, but k is %zu (they count towards k)",
                        options->initial_count, options->k);
    memset(roles, options->candidates ? BARRED : CANDIDATE, choices);
    EXM_TRY(mark(choices, noun, options->candidates, options->candidate_count, CANDIDATE, roles));
    EXM_TRY(mark(choices, noun, options->initial, options->initial_count, INITIAL, roles));
    size_t allowed = 0;
    for (size_t row = 0; row < choices; row++)
        allowed += roles[row] != BARRED;
    if (allowed == 0 && k == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there are no candidates");
    if (k > allowed)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "k is %zu, but only %zu are candidates or initial rows", k, allowed);
    return EXEMPLAR_OK;
}

static exemplar_status check_start(size_t choices, const exemplar_select_options *options,
                                   const unsigned char *roles)
{
    const size_t room = (options->k ? options->k : choices) - options->initial_count;
    if (options->start_count > (options->start ? room : 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the start is NULL, or has more rows than k leaves");
    EXM_SCRATCH(scratch);
    bool *is_seen = exm_take_zeros(&scratch, options->start_count ? choices : 0, sizeof *is_seen);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < options->start_count; j++) {
        const size_t row = options->start[j];
        if (row >= choices || is_seen[row] || roles[row] == INITIAL)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the start has row %zu, which %s", row,
                            row >= choices ? "does not exist" : "is already an exemplar");
        is_seen[row] = true;
    }
    return EXEMPLAR_OK;
}

/* Bars the candidates that cost more than the initial rows leave. */
static exemplar_status apply_costs(size_t choices, const exemplar_select_options *options,
                                   unsigned char *roles)
{
    const double *costs = options->costs;
    double left = exm_allowance(options->budget), cheapest = INFINITY;
    for (size_t row = 0; row < choices; row++) {
        left -= roles[row] == INITIAL ? costs[row] : 0;
        cheapest = roles[row] == BARRED ? cheapest : fmin(cheapest, costs[row]);
    }
    if (left < 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the initial rows cost %g, but the budget is %g",
                        options->budget - left, options->budget);
    if (options->initial_count == 0 && cheapest > left)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the budget is %g, but the cheapest candidate costs %g", options->budget,
                        cheapest);
    for (size_t row = 0; row < choices; row++)
        roles[row] = roles[row] == CANDIDATE && costs[row] > left ? BARRED : roles[row];
    return EXEMPLAR_OK;
}

static exemplar_status check_numbers(const double *numbers, size_t choices, bool are_columns,
                                     const char *name, bool may_be_negative)
{
    for (size_t row = 0; numbers && row < choices; row++)
        if (!isfinite(numbers[row]) || (numbers[row] < 0 && !may_be_negative))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA, "the %s of %s %zu is %g, but must be finite%s",
                            name, are_columns ? "column" : "row", row, numbers[row],
                            may_be_negative ? "" : " and not negative");
    return EXEMPLAR_OK;
}

static exemplar_status check_choices(size_t choices, bool are_columns,
                                     const exemplar_select_options *options, unsigned char *roles)
{
    EXM_TRY(assign_roles(choices, are_columns, options, roles));
    EXM_TRY(check_start(choices, options, roles));
    EXM_TRY(check_numbers(options->costs, choices, are_columns, "cost", false));
    EXM_TRY(check_numbers(options->scores, choices, are_columns, "score", true));
    EXM_TRY(check_numbers(options->opening_costs, choices, are_columns, "opening cost", false));
    EXM_TRY(check_numbers(options->capacities, choices, are_columns, "capacity", false));
    return options->costs ? apply_costs(choices, options, roles) : EXEMPLAR_OK;
}

exemplar_status exm_check_choices(size_t choices, bool are_columns,
                                  const exemplar_select_options *options)
{
    EXM_SCRATCH(scratch);
    unsigned char *roles = exm_take(&scratch, choices, 1);
    EXM_TRY(scratch.status);
    return check_choices(choices, are_columns, options, roles);
}

/* Whether a row is in any way a better pick than an equal one. */
static bool has_an_edge(const exemplar_select_options *options, size_t row, size_t other)
{
    return (options->costs && options->costs[row] < options->costs[other]) ||
           (options->opening_costs &&
            options->opening_costs[row] < options->opening_costs[other]) ||
           (options->scores && options->scores[row] > options->scores[other]);
}

typedef struct {
    exm_fingerprint *prints;
    size_t slots;
    uint32_t *seen; /* a row's number plus 1, or 0 */
} row_set;

/* The slot of an equal row, or else a free one. */
static uint32_t *slot_for(const row_set *set, size_t row)
{
    const exm_fingerprint *own = &set->prints[row];
    size_t slot = (size_t)(own->first % set->slots);
    while (set->seen[slot] && memcmp(&set->prints[set->seen[slot] - 1], own, sizeof *own) != 0)
        slot = (slot + 1) % set->slots;
    return &set->seen[slot];
}

/* A copy of a row ties with it at every step and loses the tie, and would have to be settled in
 * double precision each time. Rows of different groups are no copies. */
static exemplar_status find_roles(const exm_ground *ground, const exemplar_select_options *options,
                                  unsigned threads, const uint32_t *groups, unsigned char *roles,
                                  uint32_t *originals)
{
    const size_t choices = exm_choices(ground), slots = 2 * choices + 1;
    EXM_HOT_SCRATCH(scratch);
    const row_set set = {exm_take(&scratch, choices, sizeof(exm_fingerprint)), slots,
                         exm_take_zeros(&scratch, slots, sizeof(uint32_t))};
    EXM_TRY(scratch.status);
    EXM_TRY(check_choices(choices, exm_is_lookup(ground), options, roles));
    for (uint32_t row = 0; originals && row < choices; row++)
        originals[row] = roles[row] == BARRED ? EXM_NOBODY : row;
    /* A caller's graph has no numbers to compare. */
    if (!ground->matrix.view.data && !ground->ranks)
        return EXEMPLAR_OK;
    EXM_TRY(exm_fingerprint_choices(ground->whole, threads, set.prints));
    for (size_t row = 0; groups && row < choices; row++)
        set.prints[row].first ^= exm_mix(groups[row]);
    for (size_t i = 0; i < options->initial_count; i++)
        *slot_for(&set, options->initial[i]) = (uint32_t)options->initial[i] + 1;
    for (uint32_t row = 0; row < choices; row++) {
        __builtin_prefetch(&set.seen[set.prints[min_size(row + AHEAD, choices - 1)].first % slots]);
        uint32_t *slot = roles[row] == CANDIDATE ? slot_for(&set, row) : NULL;
        if (!slot)
            continue;
        const uint32_t other = *slot - 1;
        const bool wins = !*slot || (roles[other] == CANDIDATE && has_an_edge(options, row, other));
        if (*slot && !(wins && has_an_edge(options, other, row)))
            roles[wins ? other : row] = BARRED;
        *slot = wins ? row + 1 : *slot;
    }
    for (uint32_t row = 0; originals && row < choices; row++)
        if (roles[row] == BARRED && originals[row] == row)
            originals[row] = *slot_for(&set, row) - 1;
    return EXEMPLAR_OK;
}

exemplar_status exm_pool_init(exm_pool *pool, const exm_ground *ground,
                              const exemplar_select_options *options, unsigned threads,
                              exm_arena *arena)
{
    const size_t choices = exm_choices(ground);
    EXM_SCRATCH(scratch);
    unsigned char *roles = exm_take(&scratch, choices, 1);
    *pool = (exm_pool){exm_take(arena, choices, sizeof(size_t)), 0, options->initial_count,
                       exm_take(arena, choices, sizeof(uint32_t))};
    EXM_TRY(arena->status ? arena->status : scratch.status);
    EXM_TRY(find_roles(ground, options, threads, NULL, roles, pool->originals));
    for (size_t row = 0; row < choices; row++)
        if (roles[row] == CANDIDATE)
            pool->rows[pool->count++] = row;
    for (size_t i = 0; i < options->initial_count; i++)
        pool->rows[pool->count + i] = options->initial[i];
    return EXEMPLAR_OK;
}

exemplar_status exm_count_choices(const exm_ground *ground, const exemplar_select_options *options,
                                  unsigned threads, const uint32_t *groups,
                                  exm_group_choices *counts)
{
    EXM_SCRATCH(scratch);
    unsigned char *roles = exm_take(&scratch, exm_choices(ground), 1);
    EXM_TRY(scratch.status);
    EXM_TRY(find_roles(ground, options, threads, groups, roles, NULL));
    for (size_t j = 0; j < options->start_count; j++)
        roles[options->start[j]] = INITIAL;
    for (size_t row = 0; row < exm_choices(ground); row++) {
        exm_group_choices *own = &counts[groups[row]];
        const double cost = options->costs ? options->costs[row] : 0;
        if (roles[row] == BARRED)
            continue;
        own->cheapest = own->all++ == 0 ? cost : fmin(own->cheapest, cost);
        own->all_costs += cost;
        own->given += roles[row] == INITIAL;
        own->given_costs += roles[row] == INITIAL ? cost : 0;
    }
    return EXEMPLAR_OK;
}
