/* What the parts of the report share. */
#include "cli/write/report/page.h"

#include "cli/base/names.h"

#include <string.h>

enum { LONGEST_NAME = 240 };

void write_name(FILE *to, const char *name)
{
    char start[LONGEST_NAME + 1];
    size_t length = strnlen(name, LONGEST_NAME);
    while (length > 0 && ((unsigned char)name[length] & 0xc0) == 0x80)
        length--;
    snprintf(start, sizeof start, "%.*s", (int)length, name);
    fputs("<bdi>", to);
    name_to_html(to, start);
    fputs(name[length] ? "&#8230;</bdi>" : "</bdi>", to);
}

served_rows served_rows_of(const page *own)
{
    const exemplar_result *result = &own->own->result;
    const preview *some = own->some;
    return result->labels
               ? (served_rows){own->work->info->rows, NULL, result->labels, result->distances}
               : (served_rows){some->rows.count, some->rows.data, some->labels, some->distances};
}

bool fetch_served(const page *own, const size_t *places, size_t count, double *vectors)
{
    if (own->own->result.labels)
        return own->work->steps->fetch(own->work, places, count, vectors);
    for (size_t j = 0; j < count; j++)
        memcpy(vectors + j * own->columns,
               (const double *)own->some->numbers.data + places[j] * own->columns,
               own->columns * sizeof *vectors);
    return true;
}
