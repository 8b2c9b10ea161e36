/* Numbers as people write them. It also tells what else a field is, such as a missing value or a
 * word. */
#ifndef CLI_READ_INPUT_NUMBER_H
#define CLI_READ_INPUT_NUMBER_H

#include "cli/base/span.h"

/* Reads the whole field with that decimal mark, '.' or ','. Thousands may be set apart by the other
 * mark, a space or an apostrophe, and 20% is 0.2. The result is correctly rounded, and infinite if
 * it overflows. With a mark of 0, the field may have neither decimals nor thousands. */
bool read_number(span field, char mark, double *number);

/* Reads nothing but digits, and no more than 15 of them. */
bool read_count(span field, size_t *count);

/* Whether it is digits with perhaps a minus, a point and an exponent. That is quicker to tell than
 * its value. */
bool is_plain_number(span field);

/* Reads true and false, in any letter case, as 1 and 0. */
bool read_truth(span field, double *number);

static inline bool is_percentage(span field)
{
    return field.length > 1 && field.text[field.length - 1] == '%';
}

typedef enum {
    FIELD_WHOLE,
    FIELD_FRACTION,
    FIELD_INFINITE,
    FIELD_WITH_UNIT, /* a number with a sign of currency, or with the other decimal mark */
    FIELD_MISSING,
    FIELD_MISTYPED, /* it only starts like a number */
    FIELD_WORD
} field_kind;

/* A mark of 0 stands for either. It gives the number for all kinds up to FIELD_INFINITE. */
field_kind classify(span field, char mark, double *number);

/* The length of the spreadsheet's error, such as #DIV/0!, with which the text starts, or 0. As a
 * field, that is a missing value. */
size_t error_mark(span text);

static inline bool is_numeric(field_kind kind)
{
    return kind <= FIELD_WITH_UNIT;
}

typedef enum { SAYS_NOTHING, SAYS_POINT, SAYS_COMMA, SAYS_EITHER } mark_evidence;

/* What a field tells of its file's decimal mark. 1,234 may be either. */
mark_evidence evidence_of(span field);

#endif
