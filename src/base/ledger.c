/* Counts bytes of host memory for a handle. The counts are atomic, since the threads of one call
 * share a ledger. */
#include "base/ledger.h"

static _Thread_local exm_ledger *current;

exm_ledger *exm_ledger_use(exm_ledger *ledger)
{
    exm_ledger *before = current;
    current = ledger;
    return before;
}

exm_ledger *exm_current_ledger(void)
{
    return current;
}

exm_ledger *exm_ledger_begin(exm_ledger *ledger)
{
    ledger->peak = ledger->used;
    ledger->available = 0;
    return exm_ledger_use(ledger);
}

void exm_ledger_add(exm_ledger *ledger, size_t bytes)
{
    if (!ledger)
        return;
    const size_t used = atomic_fetch_add(&ledger->used, bytes) + bytes;
    for (size_t peak = ledger->peak;
         peak < used && !atomic_compare_exchange_weak(&ledger->peak, &peak, used);)
        continue;
}

void exm_ledger_remove(exm_ledger *ledger, size_t bytes)
{
    if (ledger)
        atomic_fetch_sub(&ledger->used, bytes);
}

void exm_touch_first(size_t run)
{
    if (current && current->pages.is_watched)
        exm_pages_check(&current->pages);
    atomic_store_explicit(&exm_touched[run], true, memory_order_relaxed);
}
