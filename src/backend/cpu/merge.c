/* Merges new entries into a sorted list. It sorts only as many of them as the list can take, with a
 * quicksort whose partition has no branch to mispredict. */
#include "backend/cpu/merge.h"

#include "base/sizes.h"

/* From so many old entries for each new one, they move in runs. */
enum { FEW = 12, LONG_RUN = 16 };

static void swap(exm_entry *a, exm_entry *b)
{
    const exm_entry other = *a;
    *a = *b;
    *b = other;
}

/* Puts the median of three in its final place, and returns that. */
static size_t partition(exm_entry *entries, size_t count)
{
    exm_entry *first = entries, *middle = entries + count / 2, *last = entries + count - 1;
    if ((*first < *middle) != (*first < *last))
        swap(first, last);
    else if ((*middle < *first) != (*middle < *last))
        swap(middle, last);
    const exm_entry pivot = *last;
    size_t below = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const exm_entry entry = entries[i];
        entries[i] = entries[below];
        entries[below] = entry;
        below += entry < pivot;
    }
    swap(&entries[below], last);
    return below;
}

/* NOLINTNEXTLINE(misc-no-recursion): each call takes fewer entries, and a tile has few. */
static void sort_lowest(exm_entry *entries, size_t count, size_t wanted)
{
    while (count > FEW) {
        const size_t pivot = partition(entries, count);
        if (pivot + 1 < wanted)
            sort_lowest(entries + pivot + 1, count - pivot - 1, wanted - pivot - 1);
        count = pivot;
    }
    /* An entry's place is the count of those below it. */
    exm_entry copy[FEW];
    for (size_t i = 0; i < count; i++)
        copy[i] = entries[i];
    for (size_t i = 0; i < count; i++) {
        size_t place = 0;
        for (size_t j = 0; j < count; j++)
            place += copy[j] < copy[i];
        entries[place] = copy[i];
    }
}

void exm_merge_entries(exm_entry *list, size_t length, exm_entry *found, size_t count)
{
    sort_lowest(found, count, length);
    /* The j-th new entry stays if it is below the old one that it would push out. */
    size_t taken = 0;
    while (taken < min_size(count, length) && found[taken] < list[length - 1 - taken])
        taken++;
    size_t old = length - taken;
    for (; taken > 0 && old / LONG_RUN > taken; taken--) {
        size_t low = 0;
        for (size_t high = old; low < high;) {
            const size_t middle = low + (high - low) / 2;
            if (list[middle] > found[taken - 1])
                high = middle;
            else
                low = middle + 1;
        }
        memmove(list + low + taken, list + low, (old - low) * sizeof *list);
        list[low + taken - 1] = found[taken - 1];
        old = low;
    }
    while (taken > 0 && old > 0) {
        const exm_entry a = list[old - 1], b = found[taken - 1];
        list[old + taken - 1] = a > b ? a : b;
        old -= a > b;
        taken -= a <= b;
    }
    memcpy(list, found, taken * sizeof *list);
}
