/* Fills a range of the new array at a time, from one range of the old after another. */
#include "base/gather.h"

#include "base/parallel.h"
#include "base/sizes.h"
#include "base/spill.h"

#include <string.h>

enum { ITEMS_PER_TASK = 1024 };

typedef struct {
    exm_items from;
    const size_t *places;
    char *to;
    size_t low, width; /* the range of the old array */
} gathering;

static void copy_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    enum { AHEAD = 8 };
    const gathering *work = context;
    const size_t bytes = work->from.item_bytes;
    size_t chosen[ITEMS_PER_TASK] = {0}, count = 0;
    for (size_t i = first; i < end; i++) {
        chosen[count] = i;
        count += work->places[i] - work->low < work->width;
    }
    for (size_t j = 0; j < count; j++) {
        const char *start = work->from.start, *item = start + work->places[chosen[j]] * bytes,
                   *later = start + work->places[chosen[min_size(j + AHEAD, count - 1)]] * bytes;
        for (size_t at = 0; at < min_size(bytes, 256); at += 64)
            __builtin_prefetch(later + at);
        exm_touch(item);
        memcpy(work->to + chosen[j] * bytes, item, bytes);
    }
}

void *exm_gather(exm_items from, const size_t *places, size_t count, size_t spare, unsigned threads,
                 exm_arena *arena)
{
    char *to = exm_take(arena, plus(times(count, from.item_bytes), spare), 1);
    if (!to)
        return NULL;
    memset(to + count * from.item_bytes, 0, spare);
    gathering work = {from, .width = exm_range_size(from.count, 2 * from.item_bytes)};
    const size_t step = exm_range_size(count, from.item_bytes + sizeof *places);
    for (size_t first = 0; first < count; first += step) {
        work.places = places + first;
        work.to = to + first * from.item_bytes;
        for (work.low = 0; work.low < from.count; work.low += work.width)
            exm_in_parts(threads, min_size(step, count - first), ITEMS_PER_TASK, copy_some, &work);
    }
    return to;
}
