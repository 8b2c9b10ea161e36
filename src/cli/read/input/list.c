/* Cuts a list into its items. Inner brackets count as gaps, so a nested list comes out flat. */
#include "cli/read/input/list.h"

#include "cli/read/input/number.h"

#include <ctype.h>

bool open_list(span cell, span *inside)
{
    size_t start = 0, end = cell.length;
    while (start < end && islower((unsigned char)cell.text[start]))
        start++;
    const bool is_call =
        start > 0 && start < end && cell.text[start] == '(' && cell.text[end - 1] == ')';
    start = is_call ? start + 1 : 0;
    if (start == end || (cell.text[start] != '[' && cell.text[start] != '{'))
        return false;
    const char closing = cell.text[start] == '[' ? ']' : '}';
    while (is_call && end > start + 1 && cell.text[end - 1] != closing)
        end--;
    if (end < start + 2 || cell.text[end - 1] != closing)
        return false;
    *inside = (span){cell.text + start + 1, end - start - 2};
    return true;
}

static bool is_gap(char c)
{
    return (unsigned char)c <= ' ' || c == ',' || c == ';' || c == '[' || c == ']' || c == '(' ||
           c == ')';
}

/* NumPy 2 writes a number within a list as np.float32(0.5). */
span take_item(span *rest)
{
    const char *at = rest->text, *end = at + rest->length, *start;
    do {
        while (at < end && is_gap(*at))
            at++;
        for (start = at; at < end && !is_gap(*at);)
            at++;
    } while (at < end && *at == '(' && *start == 'n');
    *rest = (span){at, (size_t)(end - at)};
    return (span){start, (size_t)(at - start)};
}

bool measure_list(span cell, list_shape *shape)
{
    span rest;
    *shape = (list_shape){0};
    if (!open_list(cell, &rest))
        return false;
    for (span item; (item = take_item(&rest)).length > 0; shape->length++) {
        if (!is_plain_number(item) && !span_is(item, "...") && !read_truth(item, &(double){0}) &&
            classify(item, '.', &(double){0}) > FIELD_MISSING)
            return false;
        shape->has_fractions = shape->has_fractions || memchr(item.text, '.', item.length);
        shape->has_negatives = shape->has_negatives || *item.text == '-';
    }
    return true;
}
