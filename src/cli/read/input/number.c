/* Reads numbers as people write them, whatever the locale. One scan gathers the digits as an
 * integer, which most often gives the correctly rounded result in one operation. */
#include "cli/read/input/number.h"

#include "cli/base/message.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* No double needs more digits than this to be rounded right. */
enum { MOST_DIGITS = 800, EXACT_DIGITS = 15, EXACT_POWER = 22, WIDE_DIGITS = 19, WIDE_POWER = 27 };

static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

typedef struct {
    const char *at, *end;
    size_t count;   /* of the digits, without leading zeros */
    uint64_t value; /* of the digits, while they are few */
    long exponent;
} scanner;

static bool is_digit(const scanner *text, size_t ahead)
{
    return (size_t)(text->end - text->at) > ahead && (unsigned)(text->at[ahead] - '0') < 10;
}

static bool take(scanner *text, const char *word)
{
    const size_t length = strlen(word);
    if ((size_t)(text->end - text->at) < length || memcmp(text->at, word, length) != 0)
        return false;
    text->at += length;
    return true;
}

/* Returns how many there were. */
static inline size_t take_digits(scanner *text)
{
    const char *start = text->at;
    for (; is_digit(text, 0); text->at++) {
        text->value = 10 * text->value + (unsigned)(*text->at - '0');
        text->count += text->count > 0 || text->value > 0;
    }
    return (size_t)(text->at - start);
}

/* The last three are no-break spaces, in UTF-8 and in Windows-1252. */
#define SPACES " ", "\xc2\xa0", "\xe2\x80\xaf", "\xa0"

/* Returns the text's end, less one space before it. */
static const char *without_gap(const char *start, const char *end)
{
    static const char *const gaps[] = {SPACES};
    for (size_t i = 0; i < LENGTH(gaps); i++) {
        const size_t length = strlen(gaps[i]);
        if ((size_t)(end - start) > length && memcmp(end - length, gaps[i], length) == 0)
            return end - length;
    }
    return end;
}

static bool take_groups(scanner *text, char mark)
{
    const char *const gaps[] = {mark == '.' ? "," : ".", "'", SPACES};
    for (size_t i = 0; i < LENGTH(gaps); i++)
        if (take(text, gaps[i])) {
            do {
                if (take_digits(text) != 3)
                    return false;
            } while (take(text, gaps[i]));
            break;
        }
    return true;
}

static bool take_exponent(scanner *text)
{
    if (!take(text, "e") && !take(text, "E"))
        return true;
    const long sign = take(text, "-") ? -1 : 1;
    long power = 0;
    if (sign > 0)
        take(text, "+");
    if (!is_digit(text, 0))
        return false;
    for (; is_digit(text, 0); text->at++)
        power = power < 100000000 ? 10 * power + (*text->at - '0') : power;
    text->exponent += sign * power;
    return true;
}

/* For the 17 to 19 digits that programs write. Both operands are exact in a long double, and
 * rounding twice goes wrong only if the first lands midway between two doubles. */
static bool round_twice(const scanner *text, double *number)
{
    const long power = labs(text->exponent);
    if ((LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113) || text->count > WIDE_DIGITS ||
        power > WIDE_POWER)
        return false;
    const long double scale = (long double)powers[power / 2] * powers[power - power / 2];
    const long double wide = text->exponent < 0 ? text->value / scale : text->value * scale;
    *number = (double)wide;
    const long double opposite = 2 * wide - *number;
    return wide == *number || opposite != (double)opposite;
}

/* Leaves the rounding to the C library. One last digit stands for all that are left out. */
static double round_slowly(span field, long exponent)
{
    char digits[MOST_DIGITS + 32];
    size_t count = 0;
    for (const char *at = field.text; at < field.text + field.length; at++) {
        const bool counts = (unsigned)(*at - '0') < 10 && (count > 0 || *at != '0');
        if (counts && count < MOST_DIGITS) {
            digits[count++] = *at;
        } else if (counts) {
            exponent++;
            digits[MOST_DIGITS - 1] |= *at != '0';
        }
    }
    snprintf(digits + count, sizeof digits - count, "e%ld", exponent);
    return strtod(digits, NULL);
}

/* `digits` is the part of the field before its exponent. */
static double magnitude(const scanner *text, span digits)
{
    if (text->count == 0)
        return 0;
    /* Both operands are exact, so one operation rounds right (Clinger, 1990). */
    if (FLT_EVAL_METHOD == 0 && text->count <= EXACT_DIGITS && labs(text->exponent) <= EXACT_POWER)
        return text->exponent < 0 ? (double)(int64_t)text->value / powers[-text->exponent]
                                  : (double)(int64_t)text->value * powers[text->exponent];
    double number;
    return round_twice(text, &number) ? number : round_slowly(digits, text->exponent);
}

/* Everything is inlined, so that the scanner stays in registers. */
__attribute__((flatten)) bool read_number(span field, char mark, double *number)
{
    scanner text = {field.text, field.text + field.length};
    if (is_percentage(field)) {
        text.exponent = -2;
        text.end = without_gap(field.text, text.end - 1);
    }
    const bool negative = !is_digit(&text, 0) && (take(&text, "-") || take(&text, "\xe2\x88\x92"));
    if (!negative)
        take(&text, "+");
    size_t digits = take_digits(&text);
    const bool may_group = mark && digits <= 3 && digits > 0 && text.count == digits;
    if (text.at < text.end && *text.at != mark && may_group && !take_groups(&text, mark))
        return false;
    if (text.at < text.end && *text.at == mark && mark) {
        text.at++;
        const size_t decimals = take_digits(&text);
        text.exponent -= (long)decimals;
        digits += decimals;
    }
    const span mantissa = {field.text, (size_t)(text.at - field.text)};
    if (digits == 0 || (text.at < text.end && (!take_exponent(&text) || text.at < text.end)))
        return false;
    const double size = magnitude(&text, mantissa);
    *number = negative ? -size : size;
    return true;
}

bool read_count(span field, size_t *count)
{
    scanner text = {field.text, field.text + field.length};
    if (field.length == 0 || field.length > EXACT_DIGITS || take_digits(&text) < field.length ||
        text.value >= SIZE_MAX)
        return false;
    *count = (size_t)text.value;
    return true;
}

bool is_plain_number(span field)
{
    scanner text = {field.text, field.text + field.length};
    take(&text, "-");
    size_t digits = take_digits(&text);
    if (take(&text, "."))
        digits += take_digits(&text);
    return digits > 0 && (text.at == text.end || (take_exponent(&text) && text.at == text.end));
}

bool read_truth(span field, double *number)
{
    if (!span_is(field, "true") && !span_is(field, "false"))
        return false;
    *number = span_is(field, "true");
    return true;
}

static bool is_one_of(span field, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (span_is(field, words[i]))
            return true;
    return false;
}

static bool read_either(span field, double *number)
{
    return read_number(field, '.', number) || read_number(field, ',', number);
}

static span without_units(span field)
{
    static const char *const signs[] = {
        " ",        "%",        "$",        "(",    ")",    "-",   "\xe2\x82\xac",
        "\xc2\xa3", "\xc2\xa5", "\xc2\xa0", "\x80", "\xa3", "\xa0"};
    for (size_t i = 0; i < LENGTH(signs);) {
        const size_t length = strlen(signs[i]);
        const bool fits = field.length > length;
        const bool starts = fits && memcmp(field.text, signs[i], length) == 0;
        if (starts || (fits && memcmp(field.text + field.length - length, signs[i], length) == 0)) {
            field = (span){field.text + (starts ? length : 0), field.length - length};
            i = 0;
        } else {
            i++;
        }
    }
    return field;
}

size_t error_mark(span text)
{
    size_t at = 1;
    if (text.length < 4 || text.text[0] != '#')
        return 0;
    if (memcmp(text.text, "#N/A", 4) == 0)
        return 4;
    while (at < text.length &&
           (isupper((unsigned char)text.text[at]) || text.text[at] == '/' || text.text[at] == '0'))
        at++;
    return at > 3 && at < text.length && (text.text[at] == '!' || text.text[at] == '?') ? at + 1
                                                                                        : 0;
}

field_kind classify(span field, char mark, double *number)
{
    static const char *const missing[] = {"",     "na",   "n/a", "nan", "-nan", "<na>",
                                          "null", "none", "?",   "-",   "."};
    static const char *const infinite[] = {"inf", "-inf", "+inf", "infinity", "-infinity"};
    if (mark ? read_number(field, mark, number) : read_either(field, number))
        return !isfinite(*number)          ? FIELD_INFINITE
               : *number == floor(*number) ? FIELD_WHOLE
                                           : FIELD_FRACTION;
    if (is_one_of(field, missing, LENGTH(missing)) || error_mark(field) == field.length)
        return FIELD_MISSING;
    if (is_one_of(field, infinite, LENGTH(infinite))) {
        *number = field.text[0] == '-' ? -INFINITY : INFINITY;
        return FIELD_INFINITE;
    }
    if (read_either(without_units(field), number))
        return FIELD_WITH_UNIT;
    const size_t signs = field.text[0] == '-' || field.text[0] == '.';
    return field.length > signs && (unsigned)(field.text[signs] - '0') < 10 ? FIELD_MISTYPED
                                                                            : FIELD_WORD;
}

mark_evidence evidence_of(span field)
{
    double with_point = 0, with_comma = 0;
    const bool point = read_number(field, '.', &with_point);
    const bool comma = read_number(field, ',', &with_comma);
    if (point && comma)
        return with_point == with_comma ? SAYS_NOTHING : SAYS_EITHER;
    return point ? SAYS_POINT : comma ? SAYS_COMMA : SAYS_NOTHING;
}
