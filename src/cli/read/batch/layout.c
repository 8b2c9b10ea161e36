/* Makes and frees a layout. It also finds and names its columns, for messages and outputs. */
#include "cli/read/batch/layout.h"

#include "cli/base/array.h"
#include "cli/base/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool layout_init(layout *columns, size_t width)
{
    columns->width = columns->used = width;
    columns->roles = allocate_zeros(width, sizeof *columns->roles);
    columns->kinds = columns->roles ? allocate_zeros(width, sizeof *columns->kinds) : NULL;
    return columns->kinds != NULL;
}

void layout_free(layout *columns)
{
    for (size_t c = 0; columns->names && c < columns->width; c++)
        free(columns->names[c]);
    free((void *)columns->names);
    free(columns->roles);
    free(columns->kinds);
    free(columns->header);
    *columns = (layout){0};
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

bool is_element(const layout *columns, size_t column, const char *list, size_t length)
{
    const char *own = columns->format == FORMAT_PARQUET ? columns->names[column] : NULL;
    if (!own || strncmp(own, list, length) != 0 || own[length] != '[')
        return false;
    const size_t digits = strspn(own + length + 1, "0123456789");
    return digits > 0 && strcmp(own + length + 1 + digits, "]") == 0;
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
    size_t count = 0;
    for (size_t c = 0; c < columns->width; c++)
        count += columns->roles[c] == role;
    return count;
}

bool layout_has_text(const layout *columns)
{
    return count_role(columns, ROLE_TEXT) > 0;
}
