/* Joins cells with the first file's separator, or adds members to a line of JSON. */
#include "cli/read/text/rewrite.h"

#include <jansson.h>
#include <stdlib.h>

static char separator_of(const reading *file)
{
    return (file->options->continues ? file->options->like : file->columns)->separator;
}

bool needs_rewriting(const reading *file)
{
    const layout *columns = file->columns;
    bool differs =
        separator_of(file) != columns->separator || columns->own_fields != columns->field_count;
    for (size_t f = 0; f < columns->field_count; f++)
        differs = differs || columns->fields[f].source != f;
    return columns->format == FORMAT_TEXT
               ? differs
               : columns->format == FORMAT_JSON_LINES && columns->folder_count > 0;
}

static bool put_cell(array *to, span cell, char separator, bool is_first)
{
    bool is_quoted = separator == ' ' && cell.length == 0;
    for (size_t i = 0; i < cell.length; i++)
        is_quoted = is_quoted || cell.text[i] == separator || cell.text[i] == '"' ||
                    (unsigned char)cell.text[i] < ' ';
    bool done = array_extend(to, &separator, !is_first, 1) && array_extend(to, "\"", is_quoted, 1);
    for (size_t i = 0; done && i < cell.length; i++)
        done = array_extend(to, "\"", cell.text[i] == '"', 1) && array_append(to, &cell.text[i], 1);
    return done && array_extend(to, "\"", is_quoted, 1);
}

static bool add_members(const reading *file, span line, array *to)
{
    const folder *all = file->folders.data;
    json_t *object = json_object();
    for (size_t i = 0; i < file->columns->folder_count; i++)
        json_object_set_new(object, all[i].name, json_string(all[i].value));
    char *members = json_dumps(object, 0);
    line = span_after(line, 0);
    const bool done =
        (members || FAIL("out of memory")) && array_extend(to, line.text, line.length - 1, 1) &&
        array_extend(to, ", ", 2, 1) && array_extend(to, members + 1, strlen(members) - 1, 1);
    json_decref(object);
    free(members);
    return done;
}

bool rewrite_record(const reading *file, const record *whole, array *to)
{
    const layout *columns = file->columns;
    if (columns->format == FORMAT_JSON_LINES)
        return add_members(file, whole->text, to);
    bool done = true;
    for (size_t f = 0; done && f < columns->field_count; f++)
        done = put_cell(to, cell_of(file, whole, &columns->fields[f]), separator_of(file), f == 0);
    return done;
}

bool rewrite_header(const reading *file)
{
    layout *columns = file->columns;
    array header = {0};
    bool done = true;
    for (size_t f = 0; done && f < columns->field_count; f++)
        done = put_cell(&header, span_of(columns->fields[f].name), separator_of(file), f == 0);
    done = done && array_append(&header, "", 1);
    free(done ? columns->header : header.data);
    columns->header = done ? header.data : columns->header;
    return done;
}
