/* Merges new entries into a sorted list that keeps only its nearest. Most merges bring a few, and
 * the first of a list brings hundreds. */
#ifndef EXM_BACKEND_CPU_MERGE_H
#define EXM_BACKEND_CPU_MERGE_H

#include "data/entry.h"

/* It reorders `found`, whose entries are distinct from each other and from the list's. */
void exm_merge_entries(exm_entry *list, size_t length, exm_entry *found, size_t count);

#endif
