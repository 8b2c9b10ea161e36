/* Exchanges between ranks, and the votes that keep them in step. */
#include "team/team.h"

#include "config.h"
#include "core/memory.h"
#include "core/sizes.h"
#include "team/fingerprint.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TOTALS_AT_ONCE = 256 };

typedef enum { AGREE, COMPARE, MOST, BEFORE, GATHER, ADD, ADD_TOTALS, FINISH } exchange;

typedef struct {
    uint32_t status, kind;
    uint64_t shape; /* it and `kind` must be the same on all ranks */
    double number;
} vote;

struct exm_team {
    exm_link link;
    size_t *starts;
    vote *votes;
    exm_total *totals;
    exemplar_status failure;
    char message[EXM_MESSAGE_BYTES];
};

static exemplar_status lose_touch(void)
{
    return EXM_FAIL(EXEMPLAR_ERROR_DEVICE, "MPI failed to pass a message between the ranks");
}

exemplar_status exm_team_new(exm_team **team, const exm_link *link)
{
    *team = NULL;
    if (strcmp(link->version, PACKAGE_VERSION) != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "libexemplar-mpi %s cannot use libexemplar " PACKAGE_VERSION
                        " (install both from one release)",
                        link->version);
    if (link->trouble)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s", link->trouble);
    exm_team *made = exm_allocate(1, sizeof *made);
    if (made)
        *made = (exm_team){*link, exm_allocate(link->size + 1, sizeof(size_t)),
                           exm_allocate(link->size, sizeof(vote)),
                           exm_allocate(link->size, TOTALS_AT_ONCE * sizeof(exm_total))};
    double lacking = !made || !made->starts || !made->votes || !made->totals;
    const bool reached = link->add(link->context, &lacking, 1);
    if (reached && lacking == 0) {
        *team = made;
        return EXEMPLAR_OK;
    }
    exm_team_free(made);
    if (!reached)
        return lose_touch();
    return EXM_FAIL(EXEMPLAR_ERROR_MEMORY, "the host of a rank has no room left");
}

void exm_team_free(exm_team *team)
{
    if (!team)
        return;
    free(team->starts);
    free(team->votes);
    free(team->totals);
    free(team);
}

const exm_link *exm_team_link(const exm_team *team)
{
    static const exm_link alone = {.size = 1, .neighbours = 1, .sharers = 1};
    return team ? &team->link : &alone;
}

/* Keeps a failure that all ranks know of, with this thread's message. */
static exemplar_status fail(exm_team *team, exemplar_status status)
{
    snprintf(team->message, sizeof team->message, "%s", exemplar_error());
    return team->failure = status;
}

/* Gathers one item from each rank, from `first` up to `end`. */
static exemplar_status gather_each(exm_team *team, void *items, size_t bytes, size_t first,
                                   size_t end)
{
    for (size_t rank = 0; rank <= team->link.size; rank++)
        team->starts[rank] = clamp_size(rank, first, end) - first;
    return team->link.gather(team->link.context, items, bytes, team->starts)
               ? EXEMPLAR_OK
               : fail(team, lose_touch());
}

static exemplar_status spread_failure(exm_team *team, size_t rank, size_t failures)
{
    const exemplar_status status = (exemplar_status)team->votes[rank].status;
    char text[EXM_MESSAGE_BYTES] = "";
    snprintf(text, sizeof text, "%s", exemplar_error());
    EXM_TRY(gather_each(team, text, sizeof text, rank, rank + 1));
    /* Bad data is named by its row, whoever holds it. */
    if (failures == team->link.size || status == EXEMPLAR_ERROR_DATA)
        return fail(team, EXM_FAIL(status, "%s", text));
    return fail(team, EXM_FAIL(status, "rank %zu: %s", rank, text));
}

static exemplar_status cast(exm_team *team, vote own, const char *what)
{
    if (team->failure != EXEMPLAR_OK)
        return EXM_FAIL(team->failure, "%s", team->message);
    const size_t size = team->link.size;
    team->votes[team->link.rank] = own;
    EXM_TRY(gather_each(team, team->votes, sizeof own, 0, size));
    size_t first = 0, failures = 0, stray = 0;
    for (size_t rank = size; rank-- > 0;) {
        const vote *other = &team->votes[rank];
        first = other->status != EXEMPLAR_OK ? rank : first;
        failures += other->status != EXEMPLAR_OK;
        if (other->kind != team->votes->kind || other->shape != team->votes->shape)
            stray = rank;
    }
    if (failures > 0)
        return spread_failure(team, first, failures);
    if (stray > 0)
        return fail(team, EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                                   "ranks 0 and %zu differ in %s, which must be the same on all",
                                   stray, what ? what : "a call or its arguments"));
    return EXEMPLAR_OK;
}

static exemplar_status begin(exm_team *team, exchange kind, uint64_t shape, double number)
{
    return cast(team, (vote){EXEMPLAR_OK, kind, shape, number}, NULL);
}

exemplar_status exm_team_agree(exm_team *team, exemplar_status status)
{
    return team ? cast(team, (vote){status, AGREE}, NULL) : status;
}

exemplar_status exm_team_finish(exm_team *team, exemplar_status status)
{
    if (!team)
        return status;
    status = cast(team, (vote){status, FINISH}, NULL);
    team->failure = EXEMPLAR_OK;
    return status;
}

exemplar_status exm_team_compare(exm_team *team, const void *bytes, size_t count, const char *what)
{
    return team ? cast(team, (vote){EXEMPLAR_OK, COMPARE, exm_fingerprint_of(bytes, count).first},
                       what)
                : EXEMPLAR_OK;
}

double exm_team_most(exm_team *team, double number)
{
    if (!team || begin(team, MOST, 0, number) != EXEMPLAR_OK)
        return number;
    double most = team->votes->number;
    for (size_t rank = 1; rank < team->link.size; rank++)
        most = fmax(most, team->votes[rank].number);
    return most;
}

static void add_up_counts(exm_team *team)
{
    team->starts[0] = 0;
    for (size_t rank = 0; rank < team->link.size; rank++)
        team->starts[rank + 1] = plus(team->starts[rank], (size_t)team->votes[rank].number);
}

size_t exm_team_before(exm_team *team, size_t count, size_t *all)
{
    *all = count;
    if (!team || begin(team, BEFORE, 0, (double)count) != EXEMPLAR_OK)
        return 0;
    add_up_counts(team);
    *all = team->starts[team->link.size];
    return team->starts[team->link.rank];
}

exemplar_status exm_team_gather(exm_team *team, void *items, size_t item_bytes, size_t own)
{
    if (!team)
        return EXEMPLAR_OK;
    EXM_TRY(begin(team, GATHER, item_bytes, (double)own));
    add_up_counts(team);
    return team->link.gather(team->link.context, items, item_bytes, team->starts)
               ? EXEMPLAR_OK
               : fail(team, lose_touch());
}

exemplar_status exm_team_add(exm_team *team, double *numbers, size_t count)
{
    if (!team)
        return EXEMPLAR_OK;
    EXM_TRY(begin(team, ADD, count, 0));
    return team->link.add(team->link.context, numbers, count) ? EXEMPLAR_OK
                                                              : fail(team, lose_touch());
}

exemplar_status exm_team_add_totals(exm_team *team, exm_total *totals, size_t count)
{
    if (!team)
        return EXEMPLAR_OK;
    EXM_TRY(begin(team, ADD_TOTALS, count, 0));
    for (size_t step; count > 0; count -= step, totals += step) {
        step = min_size(count, TOTALS_AT_ONCE);
        memcpy(team->totals + team->link.rank * step, totals, step * sizeof *totals);
        EXM_TRY(gather_each(team, team->totals, step * sizeof *totals, 0, team->link.size));
        memcpy(totals, team->totals, step * sizeof *totals);
        for (size_t at = step; at < team->link.size * step; at++)
            total_merge(&totals[at % step], team->totals[at]);
    }
    return EXEMPLAR_OK;
}

double exm_team_sum(exm_team *team, exm_total total)
{
    exm_team_add_totals(team, &total, 1);
    return total_value(total);
}
