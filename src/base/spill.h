/* A call that may spill puts large arrays in files once memory is short (see base/pages.h). That
 * changes where numbers lie and in what ranges loops take them, but never a result. */
#ifndef EXM_BASE_SPILL_H
#define EXM_BASE_SPILL_H

#include "base/ledger.h"

typedef struct {
    const char *folder; /* NULL: the temporary one */
    size_t wanted;      /* about what the call would add, if it had no limit */
    size_t least_range; /* in bytes */
    unsigned threads;
    bool is_optional; /* only what would take much of the budget spills, and only if it can */
} exm_spill_request;

/* Call exm_spill_end() whether or not this succeeds. The folder's name must last until then. */
exemplar_status exm_spill_begin(exm_ledger *ledger, exm_spill_request request);
void exm_spill_end(exm_ledger *ledger);

/* Where the calling thread's next array of that size should lie. One that `is_hot` is read all over
 * and often, and stays in memory. */
typedef enum { EXM_ON_HEAP, EXM_IN_OWN_PAGES, EXM_IN_FILE } exm_home;
exm_home exm_home_for(size_t bytes, bool is_hot);

/* How many bytes of arrays a loop should jump about in at a time, while as many again pass by in
 * order. It is SIZE_MAX unless memory is short. */
size_t exm_range_bytes(void);

/* exm_pages_expect() for an array that may lie in a file. */
void exm_expect_jumps(const void *start, size_t bytes, bool jumps);

/* The size of equal ranges of so many items, which are as few as that allows. */
size_t exm_range_size(size_t count, size_t item_bytes);

#endif
