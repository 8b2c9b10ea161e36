/* What a field holds over all the rows of DATA. Every figure is a count, a least or a most, so none
 * depends on the order of the rows or on how they are cut into files. */
#ifndef CLI_READ_BATCH_FACTS_H
#define CLI_READ_BATCH_FACTS_H

#include "cli/base/vocabulary.h"

/* It starts as zeros. */
typedef struct {
    size_t numbers, words; /* the second counts all else that is not missing */
    size_t gaps,
        gap_words; /* values such as ? and NA that stand for missing ones, and those with letters */
    size_t padded; /* whole numbers with a leading zero */
    size_t bit_strings;                           /* numbers that are only the digits 0 and 1 */
    size_t truths, lists, month_first, day_first; /* among the words; a date may be both */
    size_t shortest, longest;                     /* of the lists, or else of the bit strings */
    size_t size;                                  /* bytes that hold any of its numbers */
    bool has_fractions;                           /* in a list */
    bool has_negatives, has_doubtful_dates;
    /* What the format itself says: */
    bool is_index, is_category, is_other, is_hexadecimal;
    vocabulary levels; /* of an ordered category */
    array hashes;      /* the least few of its distinct values */
} field_facts;

void facts_free(field_facts *own);

void facts_add_list(field_facts *own, size_t length);

/* Notes a value for facts_distinct(). */
bool facts_add_value(field_facts *own, span value);

/* It is exact up to some thousands, and beyond that within a few per cent. */
double facts_distinct(const field_facts *own);

bool facts_merge(field_facts *own, const field_facts *other);

#endif
