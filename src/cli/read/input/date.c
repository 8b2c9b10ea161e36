/* Reads a date's day, month and year, and then its time and zone. The C library counts the days. */
#include "cli/read/input/date.h"

#include <time.h>

enum { DAY = 24 * 60 * 60 };

/* Takes up to so many digits off the text, and gives how many there were. */
static size_t take_digits(span *rest, size_t most, int *number)
{
    size_t count = 0;
    for (*number = 0;
         count < most && count < rest->length && (unsigned)(rest->text[count] - '0') < 10; count++)
        *number = 10 * *number + (rest->text[count] - '0');
    *rest = (span){rest->text + count, rest->length - count};
    return count;
}

/* Takes one of those characters off the text and returns it, or else 0. */
static char take_one(span *rest, const char *choices)
{
    if (rest->length == 0 || !*rest->text || !strchr(choices, *rest->text))
        return 0;
    rest->length--;
    return *rest->text++;
}

static bool read_time(span rest, double *seconds)
{
    int hour, minute, second = 0, more;
    if (!take_one(&rest, "T ") || !take_digits(&rest, 2, &hour) || !take_one(&rest, ":") ||
        take_digits(&rest, 2, &minute) < 2 ||
        (take_one(&rest, ":") && take_digits(&rest, 2, &second) < 2))
        return false;
    *seconds = second;
    double place = 1;
    const bool has_more = take_one(&rest, ".");
    while (has_more && take_digits(&rest, 1, &more)) {
        place /= 10;
        *seconds += more * place;
    }
    rest = span_after(rest, 0);
    if (span_is(rest, "am") || span_is(rest, "pm")) {
        hour = hour % 12 + (span_is(rest, "pm") ? 12 : 0);
        rest.length = 0;
    }
    *seconds += 60 * (60 * hour + minute);
    const char sign = take_one(&rest, "+-");
    if (sign && take_digits(&rest, 2, &more) == 2) {
        int minutes;
        take_one(&rest, ":");
        take_digits(&rest, 2, &minutes);
        *seconds += (sign == '+' ? -60 : 60) * (60 * more + minutes);
    }
    return hour <= 24 && minute < 60 && second <= 60 &&
           (rest.length == 0 || span_is(rest, "Z") || span_is(rest, "UTC"));
}

/* Takes an English month's name, or three or more of its first letters. */
static bool take_month(span *rest, int *month)
{
    static const char *const names[] = {"january",   "february", "march",    "april",
                                        "may",       "june",     "july",     "august",
                                        "september", "october",  "november", "december"};
    size_t length = 0;
    while (length < rest->length && (unsigned)((rest->text[length] | ' ') - 'a') < 26)
        length++;
    for (*month = 0; length >= 3 && *month < 12; ++*month)
        if (strncasecmp(rest->text, names[*month], length) == 0) {
            *rest = (span){rest->text + length, rest->length - length};
            return true;
        }
    return false;
}

static bool take_gap(span *rest)
{
    const size_t before = rest->length;
    while (take_one(rest, " ,.-/"))
        continue;
    return rest->length < before;
}

static bool take_named_date(span *rest, struct tm *date)
{
    span own = *rest;
    const bool has_both = take_digits(&own, 2, &date->tm_mday)
                              ? take_gap(&own) && take_month(&own, &date->tm_mon)
                              : take_month(&own, &date->tm_mon) && take_gap(&own) &&
                                    take_digits(&own, 2, &date->tm_mday);
    if (!has_both || !take_gap(&own) || take_digits(&own, 4, &date->tm_year) < 4)
        return false;
    *rest = own;
    return true;
}

static bool take_plain_date(span *rest, bool day_first, struct tm *date)
{
    int parts[3];
    const size_t first_digits = take_digits(rest, 4, &parts[0]);
    const char joint[2] = {take_one(rest, "-/.")};
    if (!first_digits || !*joint || !take_digits(rest, 2, &parts[1]) || !take_one(rest, joint))
        return false;
    const size_t last_digits = take_digits(rest, 4, &parts[2]);
    const bool year_first = first_digits == 4;
    const size_t at_day = year_first ? 2 : day_first || *joint == '.' ? 0 : 1;
    *date = (struct tm){.tm_year = parts[year_first ? 0 : 2],
                        .tm_mon = parts[at_day == 1 ? 0 : 1] - 1,
                        .tm_mday = parts[at_day]};
    return year_first ? last_digits == 1 || last_digits == 2
                      : first_digits <= 2 && last_digits == 4;
}

bool read_date(span field, bool day_first, double *days)
{
    struct tm date = {0};
    if (!take_named_date(&field, &date) && !take_plain_date(&field, day_first, &date))
        return false;
    const int day = date.tm_mday, month = date.tm_mon;
    date.tm_year -= 1900;
    double seconds = 0;
    const time_t start = timegm(&date);
    if (date.tm_mday != day || date.tm_mon != month ||
        (field.length > 0 && !read_time(field, &seconds)))
        return false;
    *days = ((double)start + seconds) / DAY;
    return true;
}
