/* Lists the categories of a mixed table, and turns numbers back into words and dates. */
#include "cli/job/mixed_columns.h"

#include "cli/read/columns/choice.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

/* An item is a column, an equals sign and a number. A name may have an equals sign too. */
static bool take_weight(mixed_columns *own, const layout *columns, span item, bool *listed,
                        const char *file)
{
    size_t sign = item.length;
    while (sign > 0 && item.text[sign - 1] != '=')
        sign--;
    double weight = -1;
    if (sign == 0 || !read_number(span_after(item, sign), '.', &weight) || weight < 0 ||
        isinf(weight))
        return FAIL("--column-weights takes columns with weights of 0 or more, as in "
                    "age=2,plan=0.5, not \"%s\"",
                    quote(item.text, item.length).text);
    memset(listed, 0, columns->width * sizeof *listed);
    if (!mark_columns(columns, span_trim(item.text, item.text + sign - 1), listed, file))
        return false;
    for (size_t c = 0, used = 0; c < columns->width; used += columns->roles[c++] == ROLE_USED)
        if (listed[c] && columns->roles[c] == ROLE_USED)
            own->weights[used] = weight;
        else if (listed[c])
            return FAIL("%s: column %s has a weight, but is not used (--columns or --categories "
                        "takes it in)",
                        file, label_of(columns, c).text);
    return true;
}

bool mixed_describe(mixed_columns *own, const layout *columns, const char *weights,
                    const char *file)
{
    for (size_t c = 0, used = 0; c < columns->width; used += columns->roles[c++] == ROLE_USED)
        if (columns->roles[c] == ROLE_USED &&
            (columns->kinds[c] == KIND_CATEGORY || columns->kinds[c] == KIND_CODE) &&
            !array_append(&own->categories, &used, sizeof used))
            return false;
    if (!weights)
        return true;
    bool *listed = allocate_zeros(columns->width, sizeof *listed);
    bool done = listed && (own->weights = allocate_zeros(columns->used, sizeof *own->weights));
    for (size_t c = 0; done && c < columns->used; c++)
        own->weights[c] = 1;
    for (span rest = span_of(weights), item; done && (item = take_word(&rest, ",")).length > 0;)
        done = take_weight(own, columns, item, listed, file);
    free(listed);
    return done;
}

const char *mixed_word(const mixed_columns *own, const layout *columns, size_t column, double x,
                       date_text *room)
{
    const column_kind kind = columns->kinds[column];
    const vocabulary *words = kind == KIND_RANK ? columns->levels[column] : &own->words;
    if (kind == KIND_NUMBER || kind == KIND_CODE || !(fabs(x) < 1e8))
        return NULL;
    if (kind == KIND_TRUTH)
        return x == 1 ? "true" : x == 0 ? "false" : NULL;
    if (kind == KIND_CATEGORY || kind == KIND_RANK)
        return x >= 0 && x < (double)words->words.count ? vocabulary_word(words, (size_t)x) : NULL;
    const time_t seconds = (time_t)round(x * 24 * 60 * 60);
    struct tm date;
    if (!gmtime_r(&seconds, &date))
        return NULL;
    if (x == floor(x))
        strftime(room->text, sizeof room->text, "%Y-%m-%d", &date);
    else
        strftime(room->text, sizeof room->text, "%Y-%m-%d %H:%M:%S", &date);
    return room->text;
}

void mixed_free(mixed_columns *own)
{
    vocabulary_free(&own->words);
    free(own->categories.data);

    free(own->weights);
}
