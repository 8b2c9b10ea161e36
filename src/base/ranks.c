/* Exchanges between ranks, and the votes that keep them in step. A vote carries each rank's status
 * and the kind of exchange that it expects, so a mismatch is an error and not a hang. */
#include "base/ranks.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "config.h"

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

struct exm_ranks {
    exm_link link;
    size_t *starts;
    vote *votes;
    exm_total *totals;
    exm_arena arena;
    exemplar_status failure;
    char message[EXM_MESSAGE_BYTES];
};

static exemplar_status lose_touch(void)
{
    return EXM_FAIL(EXEMPLAR_ERROR_DEVICE, "MPI failed to pass a message between the ranks");
}

exemplar_status exm_ranks_new(exm_ranks **ranks, const exm_link *link)
{
    *ranks = NULL;
    if (strcmp(link->version, PACKAGE_VERSION) != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "libexemplar-mpi %s cannot use libexemplar " PACKAGE_VERSION
                        " (install both from one release)",
                        link->version);
    if (link->trouble)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s", link->trouble);
    exm_ranks *made = exm_allocate(1, sizeof *made);
    if (made) {
        *made = (exm_ranks){*link};
        made->starts = exm_take(&made->arena, link->size + 1, sizeof(size_t));
        made->votes = exm_take(&made->arena, link->size, sizeof(vote));
        made->totals = exm_take(&made->arena, link->size, TOTALS_AT_ONCE * sizeof(exm_total));
    }
    double lacking = !made || made->arena.status != EXEMPLAR_OK;
    const bool reached = link->add(link->context, &lacking, 1);
    if (reached && lacking == 0) {
        *ranks = made;
        return EXEMPLAR_OK;
    }
    exm_ranks_free(made);
    if (!reached)
        return lose_touch();
    return EXM_FAIL(EXEMPLAR_ERROR_MEMORY, "the host of a rank has no room left");
}

void exm_ranks_free(exm_ranks *ranks)
{
    if (ranks)
        exm_arena_free(&ranks->arena);
    free(ranks);
}

const exm_link *exm_ranks_link(const exm_ranks *ranks)
{
    static const exm_link alone = {.size = 1, .local_size = 1, .sharers = 1};
    return ranks ? &ranks->link : &alone;
}

/* Keeps a failure that all ranks know of, with this thread's message. */
static exemplar_status fail(exm_ranks *ranks, exemplar_status status)
{
    snprintf(ranks->message, sizeof ranks->message, "%s", exemplar_error());
    return ranks->failure = status;
}

/* Gathers one item from each rank, from `first` up to `end`. */
static exemplar_status gather_each(exm_ranks *ranks, void *items, size_t bytes, size_t first,
                                   size_t end)
{
    for (size_t rank = 0; rank <= ranks->link.size; rank++)
        ranks->starts[rank] = clamp_size(rank, first, end) - first;
    return ranks->link.gather(ranks->link.context, items, bytes, ranks->starts)
               ? EXEMPLAR_OK
               : fail(ranks, lose_touch());
}

static exemplar_status spread_failure(exm_ranks *ranks, size_t rank, size_t failures)
{
    const exemplar_status status = (exemplar_status)ranks->votes[rank].status;
    char text[EXM_MESSAGE_BYTES] = "";
    snprintf(text, sizeof text, "%s", exemplar_error());
    EXM_TRY(gather_each(ranks, text, sizeof text, rank, rank + 1));
    /* Bad data is named by its row, whoever holds it. */
    if (failures == ranks->link.size || status == EXEMPLAR_ERROR_DATA)
        return fail(ranks, EXM_FAIL(status, "%s", text));
    return fail(ranks, EXM_FAIL(status, "rank %zu: %s", rank, text));
}

static exemplar_status cast(exm_ranks *ranks, vote own, const char *what)
{
    if (ranks->failure != EXEMPLAR_OK)
        return EXM_FAIL(ranks->failure, "%s", ranks->message);
    const size_t size = ranks->link.size;
    ranks->votes[ranks->link.rank] = own;
    EXM_TRY(gather_each(ranks, ranks->votes, sizeof own, 0, size));
    size_t first = 0, failures = 0, stray = 0;
    for (size_t rank = size; rank-- > 0;) {
        const vote *other = &ranks->votes[rank];
        first = other->status != EXEMPLAR_OK ? rank : first;
        failures += other->status != EXEMPLAR_OK;
        if (other->kind != ranks->votes->kind || other->shape != ranks->votes->shape)
            stray = rank;
    }
    if (failures > 0)
        return spread_failure(ranks, first, failures);
    if (stray > 0)
        return fail(ranks, EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                                    "ranks 0 and %zu differ in %s, which must be the same on all",
                                    stray, what ? what : "a call or its arguments"));
    return EXEMPLAR_OK;
}

static exemplar_status begin(exm_ranks *ranks, exchange kind, uint64_t shape, double number)
{
    return cast(ranks, (vote){EXEMPLAR_OK, kind, shape, number}, NULL);
}

exemplar_status exm_ranks_agree(exm_ranks *ranks, exemplar_status status)
{
    return ranks ? cast(ranks, (vote){status, AGREE}, NULL) : status;
}

exemplar_status exm_ranks_finish(exm_ranks *ranks, exemplar_status status)
{
    if (!ranks)
        return status;
    status = cast(ranks, (vote){status, FINISH}, NULL);
    ranks->failure = EXEMPLAR_OK;
    return status;
}

exemplar_status exm_ranks_compare(exm_ranks *ranks, const void *bytes, size_t count,
                                  const char *what)
{
    return ranks ? cast(ranks, (vote){EXEMPLAR_OK, COMPARE, exm_fingerprint_of(bytes, count).first},
                        what)
                 : EXEMPLAR_OK;
}

double exm_ranks_max(exm_ranks *ranks, double number)
{
    if (!ranks || begin(ranks, MOST, 0, number) != EXEMPLAR_OK)
        return number;
    double most = ranks->votes->number;
    for (size_t rank = 1; rank < ranks->link.size; rank++)
        most = fmax(most, ranks->votes[rank].number);
    return most;
}

static void add_up_counts(exm_ranks *ranks)
{
    ranks->starts[0] = 0;
    for (size_t rank = 0; rank < ranks->link.size; rank++)
        ranks->starts[rank + 1] = plus(ranks->starts[rank], (size_t)ranks->votes[rank].number);
}

size_t exm_ranks_before(exm_ranks *ranks, size_t count, size_t *all)
{
    *all = count;
    if (!ranks || begin(ranks, BEFORE, 0, (double)count) != EXEMPLAR_OK)
        return 0;
    add_up_counts(ranks);
    *all = ranks->starts[ranks->link.size];
    return ranks->starts[ranks->link.rank];
}

exemplar_status exm_ranks_gather(exm_ranks *ranks, void *items, size_t item_bytes, size_t own)
{
    if (!ranks)
        return EXEMPLAR_OK;
    EXM_TRY(begin(ranks, GATHER, item_bytes, (double)own));
    add_up_counts(ranks);
    return ranks->link.gather(ranks->link.context, items, item_bytes, ranks->starts)
               ? EXEMPLAR_OK
               : fail(ranks, lose_touch());
}

exemplar_status exm_ranks_add(exm_ranks *ranks, double *numbers, size_t count)
{
    if (!ranks)
        return EXEMPLAR_OK;
    EXM_TRY(begin(ranks, ADD, count, 0));
    return ranks->link.add(ranks->link.context, numbers, count) ? EXEMPLAR_OK
                                                                : fail(ranks, lose_touch());
}

exemplar_status exm_ranks_add_totals(exm_ranks *ranks, exm_total *totals, size_t count)
{
    if (!ranks)
        return EXEMPLAR_OK;
    EXM_TRY(begin(ranks, ADD_TOTALS, count, 0));
    for (size_t step; count > 0; count -= step, totals += step) {
        step = min_size(count, TOTALS_AT_ONCE);
        memcpy(ranks->totals + ranks->link.rank * step, totals, step * sizeof *totals);
        EXM_TRY(gather_each(ranks, ranks->totals, step * sizeof *totals, 0, ranks->link.size));
        memcpy(totals, ranks->totals, step * sizeof *totals);
        for (size_t at = step; at < ranks->link.size * step; at++)
            total_merge(&totals[at % step], ranks->totals[at]);
    }
    return EXEMPLAR_OK;
}

double exm_ranks_sum(exm_ranks *ranks, exm_total total)
{
    exm_ranks_add_totals(ranks, &total, 1);
    return total_value(total);
}
