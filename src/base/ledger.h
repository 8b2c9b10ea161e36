/* A ledger counts the host memory of one handle against the user's budget. While a thread works
 * for a handle, every array that it takes from an arena is entered in that handle's ledger. The
 * ledger refuses nothing: caches, and whatever else can do with less, ask it how much is left. */
#ifndef EXM_BASE_LEDGER_H
#define EXM_BASE_LEDGER_H

#include "base/pages.h"

/* What base/spill.h knows of the call under way. It is all zeros unless that may spill. */
typedef struct {
    const char *folder;
    size_t room, used_before; /* what the call may add in memory, and to what */
    size_t least_range, margin;
    bool is_short, is_optional;
} exm_spill;

typedef struct {
    size_t limit;              /* the budget in bytes, or 0 for none */
    size_t sharers;            /* the processes among which the machine's free memory is divided */
    _Atomic size_t used, peak; /* the peak is that of the call under way */
    _Atomic size_t available;  /* what is used and what is free together; 0 until it is asked for */
    _Atomic size_t paged;      /* the part of `used` that lies in files */
    size_t lent;               /* the part that is the caller's own memory */
    exm_pages pages;           /* only a ledger that spills needs its lock */
    exm_spill spill;
} exm_ledger;

/* Makes it the calling thread's ledger, and returns the one before. Either may be NULL. */
exm_ledger *exm_ledger_use(exm_ledger *ledger);
exm_ledger *exm_current_ledger(void);

/* The same at the start of a public call, for which the peak and the free memory are found anew. */
exm_ledger *exm_ledger_begin(exm_ledger *ledger);

/* These two do nothing if the ledger is NULL. */
void exm_ledger_add(exm_ledger *ledger, size_t bytes);
void exm_ledger_remove(exm_ledger *ledger, size_t bytes);

void exm_touch_first(size_t run);

/* Call it before using an address of an array that may lie in a file. It mostly costs one load. */
static inline void exm_touch(const void *address)
{
    const size_t run = ((uintptr_t)address >> EXM_RUN_BITS) % EXM_RUNS;
    if (__builtin_expect(!atomic_load_explicit(&exm_touched[run], memory_order_relaxed), 0))
        exm_touch_first(run);
}

#endif
