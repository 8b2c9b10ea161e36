/* A ledger counts the host memory of one handle against the user's budget. While a thread works
 * for a handle, every array that it takes from an arena is entered in that handle's ledger. The
 * ledger refuses nothing: caches, and whatever else can do with less, ask it how much is left. */
#ifndef EXM_BASE_LEDGER_H
#define EXM_BASE_LEDGER_H

#include <stdatomic.h>
#include <stddef.h>

typedef struct {
    size_t limit;              /* the budget in bytes, or 0 for none */
    size_t sharers;            /* the processes among which the machine's free memory is divided */
    _Atomic size_t used, peak; /* the peak is that of the call under way */
    _Atomic size_t available;  /* what is used and what is free together; 0 until it is asked for */
} exm_ledger;

/* Makes it the calling thread's ledger, and returns the one before. Either may be NULL. */
exm_ledger *exm_ledger_use(exm_ledger *ledger);
exm_ledger *exm_current_ledger(void);

/* The same at the start of a public call, for which the peak and the free memory are found anew. */
exm_ledger *exm_ledger_begin(exm_ledger *ledger);

/* These two do nothing if the ledger is NULL. */
void exm_ledger_add(exm_ledger *ledger, size_t bytes);
void exm_ledger_remove(exm_ledger *ledger, size_t bytes);

#endif
