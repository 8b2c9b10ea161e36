/* Parses the values of flags. The table of flags gives each one's kind and range, and an error
 * repeats them. */
#include "cli/options/values.h"

#include "cli/base/message.h"
#include "cli/base/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool is_digits(const char *text)
{
    return *text && text[strspn(text, "0123456789")] == '\0';
}

static bool parse_count(const flag *own, const char *text, uint64_t *count)
{
    errno = 0;
    *count = strtoull(text, NULL, 10);
    return (is_digits(text) && errno != ERANGE && *count >= own->least && *count <= own->most) ||
           FAIL("%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"", own->name,
                own->least, own->most, text);
}

static bool parse_number(const flag *own, const char *text, double *number)
{
    static const char *const wanted[] = {[TAKES_FROM_ZERO] = "of 0 or more",
                                         [TAKES_ABOVE_ZERO] = "above 0",
                                         [TAKES_FRACTION] = "between 0 and 1"};
    char *end;
    *number = strtod(text, &end);
    if (*end || !isfinite(*number) || *number < 0 ||
        (own->kind != TAKES_FROM_ZERO && *number == 0) ||
        (own->kind == TAKES_FRACTION && *number >= 1))
        return FAIL("%s must be a number %s, not \"%s\"", own->name, wanted[own->kind], text);
    return true;
}

static bool parse_percentage(const flag *own, const char *text, double *percent)
{
    char *end;
    *percent = strtod(text, &end);
    return (end == text + strspn(text, "0123456789.") && strcmp(end, "%") == 0 && *percent > 0 &&
            *percent <= 100) ||
           FAIL("%s must be a share above 0%% and up to 100%%, not \"%s\"", own->name, text);
}

static bool parse_range(const flag *own, const char *text, flag_value *value)
{
    const char *range = strcmp(text, "auto") == 0 ? "2:20" : text, *colon = strchr(range, ':');
    value->count = strtoull(range, NULL, 10);
    value->last = strtoull(colon + 1, NULL, 10);
    return (range + strspn(range, "0123456789") == colon && is_digits(colon + 1) &&
            value->count >= 2 && value->count <= value->last && value->last <= own->most) ||
           FAIL("%s must be a range that rises from 2 or more, such as 2:20, not \"%s\"", own->name,
                text);
}

/* The library takes 0 for no share at all, so the least positive number stands for it. */
static bool parse_share(const flag *own, const char *text, double *share)
{
    char *end;
    *share = strtod(text, &end);
    const bool is_percentage = end > text && strcmp(end, "%") == 0;
    *share /= is_percentage ? 100 : 1;
    const bool is_part = own->kind == TAKES_PART;
    if ((*end && !is_percentage) ||
        !(is_part ? *share > 0 && *share <= 1 : *share >= 0 && *share < 1))
        return FAIL("%s must be a share %s, not \"%s\"", own->name,
                    is_part ? "above 0 and up to 1, such as 0.95 or 95%"
                            : "below 1, such as 0.001 or 0.1%",
                    text);
    *share = fmax(*share, DBL_MIN);
    return true;
}

const choice *find_choice(const flag *own, const char *text)
{
    for (const choice *one = own->choices; one->name; one++) {
        const size_t prefix = strcspn(one->name, ":") + 1;
        if ((strncmp(text, one->name, prefix) == 0 && (!one->name[prefix - 1] || text[prefix])) ||
            (own->kind == TAKES_CHARACTER && (unsigned)*text == one->value && !text[1]))
            return one;
    }
    return NULL;
}

static bool parse_choice(flag_id id, const char *text, unsigned *value)
{
    const choice *found = find_choice(&flags[id], text);
    if (found) {
        *value = found->value;
        return true;
    }
    const value_text wanted = value_of(id);
    suggestion nearest = suggest_for(text, strlen(text));
    suggest_choices(&nearest, wanted.text);
    return FAIL("%s takes %s, not \"%s\"%s", flags[id].name, wanted.text, text, nearest.advice);
}

bool parse_value(flag_id id, const char *text, flag_value *value)
{
    const value_kind kind = text ? flags[id].kind : TAKES_TEXT;
    if (kind == TAKES_CHOICE || kind == TAKES_CHARACTER)
        return parse_choice(id, text, &value->choice);
    if (kind == TAKES_COUNT_OR_SHARE && text[strlen(text) - 1] == '%')
        return parse_percentage(&flags[id], text, &value->number);
    if (kind == TAKES_COUNT_OR_SHARE && (strchr(text, ':') || strcmp(text, "auto") == 0))
        return parse_range(&flags[id], text, value);
    if (kind == TAKES_COUNT || kind == TAKES_COUNT_OR_SHARE)
        return parse_count(&flags[id], text, &value->count);
    if (kind == TAKES_SHARE || kind == TAKES_PART)
        return parse_share(&flags[id], text, &value->number);
    return kind == TAKES_TEXT || parse_number(&flags[id], text, &value->number);
}

bool parse_memory(const char *text, size_t *bytes)
{
    static const char units[] = "KMGT";
    if (!text)
        return true;
    char *end;
    double number = strtod(text, &end);
    const bool plain = end == text + strspn(text, "0123456789.");
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        number = ldexp(number, 10 * (int)(unit - units + 1));
        end += 1 + (strcasecmp(end + 1, "iB") == 0);
    }
    if (!plain || number < 1 || (*end && strcasecmp(end, "B") != 0))
        return FAIL("--memory takes a size such as 512M or 2G, not \"%s\"", text);
    *bytes = number >= (double)SIZE_MAX ? SIZE_MAX : (size_t)number;
    return true;
}

bool parse_image(const char *text, image_shape *shape)
{
    enum { LONGEST_SIDE = 1 << 20 };
    size_t sides[3] = {0, 0, 1}, count = 0;
    if (!text)
        return true;
    char *end = (char *)text;
    for (const char *at = text; count < 3 && isdigit((unsigned char)*at); at = end + (*end == 'x'))
        sides[count++] = strtoul(at, &end, 10);
    if (*end || sides[0] - 1 >= LONGEST_SIDE || sides[1] - 1 >= LONGEST_SIDE ||
        (sides[2] != 1 && sides[2] != 3 && sides[2] != 4))
        return FAIL("--image takes a shape such as 28x28 or 32x32x3, not \"%s\"", text);
    *shape = (image_shape){sides[0], sides[1], sides[2], false};
    return true;
}
