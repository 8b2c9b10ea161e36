/* Parses the values of flags. */
#include "cli/values.h"

#include "cli/message.h"
#include "cli/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool is_digits(const char *text)
{
    return *text && text[strspn(text, "0123456789")] == '\0';
}

bool parse_count(const arguments *parsed, flag_id id, uint64_t least, uint64_t most,
                 uint64_t *count)
{
    const char *text = parsed->given[id];
    if (!text)
        return true;
    errno = 0;
    const unsigned long long number = strtoull(text, NULL, 10);
    if (!is_digits(text) || errno == ERANGE || number < least || number > most)
        return FAIL("%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
                    flags[id].name, least, most, text);
    *count = number;
    return true;
}

bool parse_number(const arguments *parsed, flag_id id, number_range range, double *number)
{
    static const char *const wanted[] = {
        [FROM_ZERO] = "of 0 or more", [ABOVE_ZERO] = "above 0", [FRACTION] = "between 0 and 1"};
    const char *text = parsed->given[id];
    if (!text)
        return true;
    char *end;
    *number = strtod(text, &end);
    if (*end || !isfinite(*number) || *number < 0 || (range != FROM_ZERO && *number == 0) ||
        (range == FRACTION && *number >= 1))
        return FAIL("%s must be a number %s, not \"%s\"", flags[id].name, wanted[range], text);
    return true;
}

static bool refuse_choice(flag_id id, const char *text)
{
    suggestion nearest = suggest_for(text, strlen(text));
    suggest_choices(&nearest, flags[id].value);
    return FAIL("%s takes %s, not \"%s\"%s", flags[id].name, flags[id].value, text, nearest.advice);
}

bool parse_choice(const arguments *parsed, flag_id id, unsigned *choice)
{
    const char *text = parsed->given[id], *at = flags[id].value;
    for (*choice = 0; text; ++*choice) {
        const size_t length = strcspn(at, "|");
        if (strlen(text) == length && strncmp(text, at, length) == 0)
            break;
        if (at[length] == '\0')
            return refuse_choice(id, text);
        at += length + 1;
    }
    return true;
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
