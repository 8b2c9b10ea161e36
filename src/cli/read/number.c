/* Numbers as people write them. */
#include "cli/read/number.h"

#include "cli/message.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* No double needs more digits than this to be rounded right. */
enum { MOST_DIGITS = 800, EXACT_DIGITS = 15, EXACT_POWER = 22, WIDE_DIGITS = 19, WIDE_POWER = 27 };

static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

typedef struct {
    const char *at, *end;
    char digits[MOST_DIGITS + 16]; /* without leading zeros, and with room for an exponent */
    size_t count;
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
static size_t take_digits(scanner *text)
{
    /* Copies, since a store to `digits` could change any field as far as the compiler knows. */
    const char *start = text->at, *at = start, *end = text->end;
    size_t count = text->count;
    uint64_t value = text->value;
    for (; at < end && (unsigned)(*at - '0') < 10; at++)
        if (count == MOST_DIGITS) {
            text->exponent++;
            text->digits[MOST_DIGITS - 1] |= *at != '0';
        } else if (count > 0 || *at != '0') {
            value = 10 * value + (unsigned)(*at - '0');
            text->digits[count++] = *at;
        }
    text->at = at;
    text->count = count;
    text->value = value;
    return (size_t)(at - start);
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

static double magnitude(scanner *text)
{
    if (text->count == 0)
        return 0;
    /* Both operands are exact, so one operation rounds right (Clinger, 1990). */
    if (FLT_EVAL_METHOD == 0 && text->count <= EXACT_DIGITS && labs(text->exponent) <= EXACT_POWER)
        return text->exponent < 0 ? (double)text->value / powers[-text->exponent]
                                  : (double)text->value * powers[text->exponent];
    double number;
    if (round_twice(text, &number))
        return number;
    char *to = text->digits + text->count;
    const long power = labs(text->exponent) < 9999 ? labs(text->exponent) : 9999;
    *to++ = 'e';
    *to++ = text->exponent < 0 ? '-' : '+';
    for (long place = power < 100 ? 10 : 1000; place > 0; place /= 10)
        *to++ = (char)('0' + power / place % 10);
    *to = '\0';
    return strtod(text->digits, NULL);
}

bool read_short_number(span field, char mark, double *number)
{
    if (FLT_EVAL_METHOD != 0 || field.length == 0 || field.length > EXACT_DIGITS)
        return false;
    const bool negative = *field.text == '-';
    const char *at = field.text + negative, *end = field.text + field.length, *point = NULL;
    int64_t value = 0;
    for (; at < end; at++) {
        const unsigned digit = (unsigned)(*at - '0');
        if (digit < 10)
            value = 10 * value + digit;
        else if (*at == mark && mark && !point)
            point = at;
        else
            return false;
    }
    const double size = point ? (double)value / powers[end - point - 1] : (double)value;
    *number = negative ? -size : size;
    return field.length > (size_t)negative + (point != NULL);
}

bool read_number(span field, char mark, double *number)
{
    if (read_short_number(field, mark, number))
        return true;
    scanner text;
    text.at = field.text;
    text.end = field.text + field.length;
    text.count = 0;
    text.value = 0;
    text.exponent = 0;
    if (is_percentage(field)) {
        text.exponent = -2;
        text.end = without_gap(field.text, text.end - 1);
    }
    const bool negative = take(&text, "-") || (!is_digit(&text, 0) && take(&text, "\xe2\x88\x92"));
    if (!negative)
        take(&text, "+");
    size_t digits = take_digits(&text);
    const bool may_group = digits <= 3 && digits > 0 && text.count == digits;
    if (text.at < text.end && *text.at != mark && may_group && !take_groups(&text, mark))
        return false;
    if (text.at < text.end && *text.at == mark) {
        text.at++;
        const size_t decimals = take_digits(&text);
        text.exponent -= (long)decimals;
        digits += decimals;
    }
    if (digits == 0 || !take_exponent(&text) || text.at < text.end)
        return false;
    *number = negative ? -magnitude(&text) : magnitude(&text);
    return true;
}

bool read_count(span field, size_t *count)
{
    double number;
    if (!read_short_number(field, 0, &number) || *field.text == '-' || number >= (double)SIZE_MAX)
        return false;
    *count = (size_t)number;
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

static span undress(span field)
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
    if (read_either(undress(field), number))
        return FIELD_DRESSED;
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
