/* Adds up facts. Distinct values are counted in constant memory, from how small the least of their
 * hashes are. */
#include "cli/read/batch/facts.h"

#include <stdint.h>
#include <stdlib.h>

enum { MOST_HASHES = 4096 };

void facts_free(field_facts *own)
{
    vocabulary_free(&own->levels);
    free(own->hashes.data);
}

void facts_add_list(field_facts *own, size_t length)
{
    if (length > 0 && (own->shortest == 0 || length < own->shortest))
        own->shortest = length;
    own->longest = length > own->longest ? length : own->longest;
}

static bool add_hash(array *hashes, uint64_t hash)
{
    uint64_t *all = hashes->data;
    if (hashes->count == MOST_HASHES && hash > all[MOST_HASHES - 1])
        return true;
    size_t place = 0;
    for (size_t end = hashes->count; place < end;)
        if (all[(place + end) / 2] < hash)
            place = (place + end) / 2 + 1;
        else
            end = (place + end) / 2;
    if (place < hashes->count && all[place] == hash)
        return true;
    if (hashes->count < MOST_HASHES && !array_append(hashes, &hash, sizeof hash))
        return false;
    all = hashes->data;
    memmove(all + place + 1, all + place, (hashes->count - 1 - place) * sizeof hash);
    all[place] = hash;
    return true;
}

/* The multiplier is 2^64 over the golden ratio. */
bool facts_add_value(field_facts *own, span value)
{
    uint64_t hash = value.length;
    for (size_t i = 0; i < value.length + 2; i++) {
        hash = (hash ^ (i < value.length ? (unsigned char)value.text[i] : 0U)) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 29;
    }
    return add_hash(&own->hashes, hash);
}

double facts_distinct(const field_facts *own)
{
    const uint64_t *all = own->hashes.data;
    return own->hashes.count < MOST_HASHES
               ? (double)own->hashes.count
               : (MOST_HASHES - 1) * 0x1p64 / (double)all[MOST_HASHES - 1];
}

bool facts_merge(field_facts *own, const field_facts *other)
{
    own->numbers += other->numbers;
    own->words += other->words;
    own->gaps += other->gaps;
    own->gap_words += other->gap_words;
    own->padded += other->padded;
    own->bit_strings += other->bit_strings;
    own->truths += other->truths;
    own->lists += other->lists;
    own->month_first += other->month_first;
    own->day_first += other->day_first;
    facts_add_list(own, other->shortest);
    facts_add_list(own, other->longest);
    own->size = other->size > own->size ? other->size : own->size;
    own->has_fractions |= other->has_fractions;
    own->has_negatives |= other->has_negatives;
    own->has_doubtful_dates |= other->has_doubtful_dates;
    own->is_index |= other->is_index;
    own->is_category |= other->is_category;
    own->is_other |= other->is_other;
    bool done = true;
    for (size_t i = 0; done && i < other->hashes.count; i++)
        done = add_hash(&own->hashes, ((const uint64_t *)other->hashes.data)[i]);
    for (size_t i = 0; done && i < other->levels.words.count; i++)
        done = vocabulary_number(&own->levels, span_of(vocabulary_word(&other->levels, i)),
                                 &(size_t){0});
    return done;
}
