/* Decides what lies in files. A call learns at its start whether all that it wants will fit. If
 * not, every large array spills, which leaves the memory to the ranges that are being worked on. */
#include "base/spill.h"

#include "base/host_memory.h"
#include "base/sizes.h"

/* No smaller array gets pages of its own, nor a file if it is less than one part in so many. */
#define LEAST_MAPPED (64 * EXM_KIB)
enum { SMALL_SHARE = 256, OPTIONAL_SHARE = 4 };

/* Without a budget, a call that wants less than this does not ask the system what is free. */
#define SURELY_FREE (16 * EXM_MIB)

static size_t in_memory(const exm_ledger *ledger)
{
    return ledger->used - ledger->paged;
}

/* The budget is for the whole process. But a host program may hold far more than it by itself, so a
 * call always gets half of what the library has not taken yet. */
static size_t room_in_budget(exm_ledger *ledger, size_t resident)
{
    const size_t own = min_size(minus(ledger->used, ledger->paged + ledger->lent), resident);
    return max_size(minus(ledger->limit, resident), minus(ledger->limit, own) / 2);
}

exemplar_status exm_spill_begin(exm_ledger *ledger, exm_spill_request request)
{
    const size_t wanted = plus(request.wanted, ledger->paged);
    if (!ledger->limit && wanted < SURELY_FREE)
        return EXEMPLAR_OK;
    const size_t resident = ledger->limit ? exm_pages_give_up(&ledger->pages) : 0;
    const size_t room =
        exm_budget(ledger->limit ? max_size(room_in_budget(ledger, resident), 1) : 0,
                   exm_host_free_memory("") / max_size(ledger->sharers, 1));
    const size_t usable = minus(room, (resident + room) / 16);
    ledger->spill = (exm_spill){request.folder,
                                max_size(usable, 1),
                                in_memory(ledger),
                                request.least_range,
                                exm_pages_allowance(request.threads) / 2,
                                wanted > usable,
                                request.is_optional};
    return ledger->limit && wanted > room / 8
               ? exm_pages_watch(&ledger->pages, resident + room, request.threads)
               : EXEMPLAR_OK;
}

void exm_spill_end(exm_ledger *ledger)
{
    exm_pages_rest(&ledger->pages);
    ledger->spill = (exm_spill){0};
}

static size_t room_left(const exm_ledger *ledger)
{
    const ptrdiff_t growth = (ptrdiff_t)(in_memory(ledger) - ledger->spill.used_before);
    return minus(ledger->spill.room, growth > 0 ? (size_t)growth : 0);
}

/* The heap may keep what is freed, so with a budget a large array gets pages of its own. */
exm_home exm_home_for(size_t bytes, bool is_hot)
{
    const exm_ledger *ledger = exm_current_ledger();
    if (!ledger || !ledger->spill.room || bytes < LEAST_MAPPED)
        return EXM_ON_HEAP;
    const exm_spill *spill = &ledger->spill;
    const bool is_large = bytes > spill->room / (spill->is_optional ? OPTIONAL_SHARE : SMALL_SHARE);
    if (is_large && !is_hot && (spill->is_short || bytes > room_left(ledger)))
        return EXM_IN_FILE;
    return ledger->pages.is_watched ? EXM_IN_OWN_PAGES : EXM_ON_HEAP;
}

size_t exm_range_bytes(void)
{
    const exm_ledger *ledger = exm_current_ledger();
    if (!ledger || !ledger->spill.is_short)
        return SIZE_MAX;
    return max_size(minus(room_left(ledger), ledger->spill.margin) / 2, ledger->spill.least_range);
}

void exm_expect_jumps(const void *start, size_t bytes, bool jumps)
{
    exm_ledger *ledger = exm_current_ledger();
    if (ledger && ledger->spill.is_short)
        exm_pages_expect(&ledger->pages, start, bytes, jumps);
}

size_t exm_range_size(size_t count, size_t item_bytes)
{
    const size_t most = max_size(exm_range_bytes() / max_size(item_bytes, 1), 1);
    return max_size(divide_up(count, max_size(divide_up(count, most), 1)), 1);
}
