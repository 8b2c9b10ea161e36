/* Arrays that lie in files, and the bound on how much of them is resident. Such an array is mapped,
 * so all code reads it as any other. When the process nears its ceiling, the pages of all of them
 * are given up at once. The system keeps those in its cache while it has room, and brings back each
 * when it is next used.
 *
 * A thread looks at the resident size every millisecond, which is enough for a loop that goes
 * through an array in order. A busy system may hold it up, and parallel loops then look for it. A
 * loop that jumps can map megabytes with each step, so it announces its steps with exm_touch(), of
 * base/ledger.h. */
#ifndef EXM_BASE_PAGES_H
#define EXM_BASE_PAGES_H

#include "base/error.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct exm_mapping {
    struct exm_mapping *next;
    char *start;
    size_t bytes;
} exm_mapping;

typedef struct {
    pthread_mutex_t lock; /* for the list, and for giving up its pages */
    exm_mapping *mappings;
    /* The rest is for the time from exm_pages_watch() to exm_pages_rest(). */
    bool is_watched;
    _Atomic bool is_ending;
    pthread_t watcher;
    int meter;
    size_t trigger, least_growth;
    _Atomic size_t lowest; /* the resident size when the pages were last given up */
    _Atomic double looked; /* when the last look at that size ended */
} exm_pages;

/* Maps a new file of zeros in that folder or, for NULL, in the temporary one. The file has no name,
 * so it ends with its mapping, however the process does. The disk's room is taken at once. */
exemplar_status exm_map_new_file(exm_mapping *mapping, const char *folder, size_t bytes);

/* The mapping must last until it is removed. */
void exm_pages_add(exm_pages *pages, exm_mapping *mapping);
void exm_pages_remove(exm_pages *pages, const exm_mapping *mapping);

/* Gives up the pages of all the mappings, and returns the resident size that is left. */
size_t exm_pages_give_up(exm_pages *pages);

/* Says how so many bytes will be read, if they start in one of the mappings. They end with that.
 * Unless the reader jumps, each fault brings megabytes from the disk. */
void exm_pages_expect(exm_pages *pages, const void *start, size_t bytes, bool jumps);

/* Has the system start to read those bytes from the disk, and does not wait. It maps nothing. */
void exm_fetch_soon(const void *start, size_t bytes);

/* Keeps the process below the ceiling, while so many threads work, until exm_pages_rest(). */
exemplar_status exm_pages_watch(exm_pages *pages, size_t ceiling, unsigned threads);
void exm_pages_rest(exm_pages *pages);

/* While they are watched, it gives up the pages if the process is near its ceiling now. */
void exm_pages_check(exm_pages *pages);

/* The same, but only if they are watched and the watch is overdue. */
void exm_pages_stand_in(exm_pages *pages);

/* What the watch needs of a ceiling, for its margin and for the least that it leaves mapped. */
size_t exm_pages_allowance(unsigned threads);

/* Addresses are told apart in runs of 256 KiB. */
enum { EXM_RUN_BITS = 18, EXM_RUNS = 1 << 18 };

/* For each run, whether it has been touched since any pages were last given up. */
extern _Atomic bool exm_touched[EXM_RUNS];

#endif
