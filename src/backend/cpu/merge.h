/* Merges new entries into a sorted list that keeps only its nearest. Most merges bring a few, and
 * the first of a list brings hundreds. */
#ifndef EXM_BACKEND_CPU_MERGE_H
#define EXM_BACKEND_CPU_MERGE_H

#include "data/entry.h"

/* It reorders `found`, whose entries are distinct from each other and from the list's. */
void exm_merge_entries(exm_entry *list, size_t length, exm_entry *found, size_t count);

/* Enters one into a list, unless it is there already or is not among the lowest. So a list ends up
 * the same in whatever order its entries are offered. */
static inline void exm_offer_entry(exm_entry *list, size_t length, exm_entry entry)
{
    const exm_entry last = list[length - 1];
    if (entry >= last)
        return;
    size_t at = length - 1;
    for (; at > 0 && list[at - 1] > entry; at--)
        list[at] = list[at - 1];
    if (at == 0 || list[at - 1] != entry) {
        list[at] = entry;
        return;
    }
    memmove(list + at, list + at + 1, (length - 1 - at) * sizeof *list);
    list[length - 1] = last;
}

/* A distance must be below this to enter a list with that last entry. An equal one may still, with
 * a lower number. */
static inline float exm_entry_limit(exm_entry last)
{
    return exm_entry_distance(last == EXM_NO_ENTRY ? last : last + exm_entry_of(FLT_TRUE_MIN, 0));
}

#endif
