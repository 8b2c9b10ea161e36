/* Makes and frees a layout. It also finds and names its columns, for messages and outputs. */
#include "cli/read/batch/layout.h"

#include "cli/base/array.h"
#include "cli/base/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const side_terms side_table[SIDES] = {
    [SIDE_WEIGHTS] = {"--weights", "weight", "weights"},
    [SIDE_DEMANDS] = {"--demands", "demand", "demands"},
    [SIDE_COSTS] = {"--costs", "cost", "costs", true},
    [SIDE_SCORES] = {"--scores", "score", "scores", true},
    [SIDE_OPENING_COSTS] = {"--opening-costs", "opening cost", "opening costs", true},
    [SIDE_CAPACITIES] = {"--capacity", "capacity", "capacities", true},
    [SIDE_GROUPS] = {"--groups", "group", "groups"}};

bool layout_init(layout *columns, size_t width)
{
    columns->width = columns->used = width;
    columns->roles = allocate_zeros(width, sizeof *columns->roles);
    columns->kinds = columns->roles ? allocate_zeros(width, sizeof *columns->kinds) : NULL;
    columns->levels = columns->kinds ? allocate_zeros(width, sizeof(vocabulary *)) : NULL;
    return columns->levels != NULL;
}

void layout_free(layout *columns)
{
    for (size_t c = 0; columns->names && c < columns->width; c++)
        free(columns->names[c]);
    for (size_t f = 0; f < columns->field_count; f++)
        free(columns->fields[f].name);
    for (size_t f = 0;
         columns->facts && f < (columns->fields ? columns->field_count : columns->width); f++)
        facts_free(&columns->facts[f]);
    free((void *)columns->names);
    free((void *)columns->levels);
    free(columns->roles);
    free(columns->kinds);
    free(columns->fields);
    free(columns->facts);
    free(columns->header);
    *columns = (layout){0};
}

bool layout_init_names(layout *columns)
{
    return (columns->names = allocate_zeros(columns->width, sizeof *columns->names)) != NULL;
}

bool layout_init_facts(layout *columns)
{
    return (columns->facts = allocate_zeros(columns->width, sizeof *columns->facts)) != NULL;
}

/* The new element is all zeros. */
static bool lengthen(void *elements, size_t count, size_t size)
{
    array items = {*(void **)elements, count, count};
    if (!array_reserve(&items, count + 1, size))
        return false;
    memset((char *)items.data + count * size, 0, size);
    *(void **)elements = items.data;
    return true;
}

bool layout_add_column(layout *columns, const char *name, column_role role)
{
    const size_t c = columns->width;
    if (!lengthen(&columns->roles, c, sizeof *columns->roles) ||
        !lengthen(&columns->kinds, c, sizeof *columns->kinds) ||
        !lengthen((void *)&columns->levels, c, sizeof(vocabulary *)) ||
        !lengthen((void *)&columns->names, c, sizeof *columns->names) ||
        (columns->facts && !lengthen(&columns->facts, c, sizeof *columns->facts)))
        return false;
    columns->roles[columns->width++] = role;
    return (columns->names[c] = copy_text(name, strlen(name))) != NULL;
}

bool layout_make_fields(layout *columns)
{
    if (columns->format == FORMAT_ANY)
        return true;
    if (!(columns->fields = allocate_zeros(columns->width, sizeof *columns->fields)))
        return false;
    columns->field_count = columns->width;
    columns->own_fields = columns->width - columns->folder_count;
    for (size_t f = 0; f < columns->width; f++) {
        const char *name = columns->names ? columns->names[f] : "";
        columns->fields[f] = (layout_field){copy_text(name, strlen(name)), f, 1, f};
        if (!columns->fields[f].name)
            return false;
    }
    return true;
}

#define SWAP(member) (one->member = other->member, other->member = before.member)

void layout_swap_columns(layout *one, layout *other)
{
    const layout before = *one;
    SWAP(width);
    SWAP(roles);
    SWAP(kinds);
    SWAP(levels);
    SWAP(names);
}

void layout_swap_fields(layout *one, layout *other)
{
    const layout before = *one;
    SWAP(fields);
    SWAP(facts);
    SWAP(field_count);
}

column_label label_of(const layout *columns, size_t column)
{
    column_label label;
    const char *name = columns->names && column < columns->width ? columns->names[column] : "";
    if (*name)
        snprintf(label.text, sizeof label.text, "\"%s\"", quote(name, strlen(name)).text);
    else
        snprintf(label.text, sizeof label.text, "%zu", column);
    return label;
}

span vector_of_element(span name)
{
    size_t start = name.length > 0 && name.text[name.length - 1] == ']' ? name.length - 1 : 0;
    while (start > 0 && (unsigned)(name.text[start - 1] - '0') < 10)
        start--;
    return (span){name.text, start > 0 && start + 1 < name.length && name.text[start - 1] == '['
                                 ? start - 1
                                 : 0};
}

static bool is_element(const layout *columns, size_t f, span vector, size_t number)
{
    if (f >= columns->field_count || columns->fields[f].form != FORM_PLAIN || vector.length == 0)
        return false;
    const char *name = columns->fields[f].name;
    return span_equals(vector_of_element(span_of(name)), vector) &&
           strtoull(name + vector.length + 1, NULL, 10) == number;
}

bool next_run(const layout *columns, column_run *run)
{
    *run = (column_run){run->first + run->width, 1, false, run->field};
    if (run->first >= columns->width || !columns->fields)
        return run->first < columns->width;
    const layout_field *field = &columns->fields[run->field];
    const span vector = vector_of_element(span_of(field->name));
    size_t count = 0;
    while (is_element(columns, run->field + count, vector, count))
        count++;
    run->width = count > 1 ? count : field->width;
    run->is_vector = count > 1 || field->form != FORM_PLAIN;
    run->field += count > 1 ? count : 1;
    return true;
}

size_t count_in_run(const layout *columns, column_run run, column_role role)
{
    size_t count = 0;
    for (size_t c = run.first; c < run.first + run.width; c++)
        count += columns->roles[c] == role;
    return count;
}

column_label run_label(const layout *columns, column_run run)
{
    column_label label = label_of(columns, run.first);
    const span name = run.is_vector && columns->names
                          ? vector_of_element(span_of(columns->names[run.first]))
                          : (span){"", 0};
    if (name.length > 0)
        snprintf(label.text, sizeof label.text, "\"%s\" (%zu numbers)",
                 quote(name.text, name.length).text, run.width);
    else if (run.width > 1)
        snprintf(label.text, sizeof label.text, "%zu-%zu", run.first, run.first + run.width - 1);
    return label;
}

size_t field_of_column(const layout *columns, size_t column)
{
    size_t f = 0;
    while (f + 1 < columns->field_count && columns->fields[f + 1].first <= column)
        f++;
    return f;
}

size_t used_column(const layout *columns, size_t n)
{
    size_t c = 0;
    for (n ^= columns->swaps_places; c < columns->width; c++)
        if (columns->roles[c] == ROLE_USED && n-- == 0)
            break;
    return c;
}

const char *used_name(const layout *columns, size_t n)
{
    const size_t c = columns->names ? used_column(columns, n) : columns->width;
    return c < columns->width ? columns->names[c] : NULL;
}

size_t count_role(const layout *columns, column_role role)
{
    return count_in_run(columns, (column_run){0, columns->width}, role);
}

bool layout_has_text(const layout *columns)
{
    return count_role(columns, ROLE_TEXT) > 0;
}
