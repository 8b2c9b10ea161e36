/* Reads FPS, the text format of chemical fingerprints. Lines that start with # describe them, and
 * each other line has one in hexadecimal, a tab, its name, and perhaps more that is left out. */
#include "cli/read/batch/readers.h"
#include "cli/read/columns/settle.h"
#include "cli/read/text/rows.h"

#include <stdlib.h>

#define BITS_KEY "#num_bits="

bool is_fps(const lines *text)
{
    const char *ending = strstr(text->in->name, ".fps");
    return text->head.count > 0 && (span_starts(head_line(text, 0), "#FPS1") ||
                                    (ending && (!ending[4] || strcmp(ending + 4, ".gz") == 0)));
}

static split_state split_fingerprint(void *fields, span line, record *whole)
{
    span *own = fields, rest = line;
    own[0] = take_word(&rest, BLANKS);
    own[1] = span_after(span_before(span_after(rest, 0), '\t'), 0);
    const size_t count = own[0].length > 0 ? 2 : 0;
    *whole = (record){line, own, count, count, span_starts(line, "#")};
    return RECORD_WHOLE;
}

/* Without a word of their length, the first fingerprint gives it. */
static bool read_description(layout *columns, lines *text, size_t *bits)
{
    array header = {0};
    bool done = true;
    for (size_t i = text->number - text->skipped; done && i < text->head.count;
         i++, text->number++) {
        span line = head_line(text, i);
        if (!span_starts(line, "#")) {
            *bits = *bits ? *bits : 4 * take_word(&line, BLANKS).length;
            break;
        }
        if (span_starts(line, BITS_KEY))
            read_count(span_after(line, strlen(BITS_KEY)), bits);
        done = array_extend(&header, "\n", header.count > 0, 1) &&
               array_extend(&header, line.text, line.length, 1);
    }
    done = done && array_extend(&header, "", header.count > 0, 1);
    columns->header = header.data;
    return done;
}

bool read_fps(reading *file, lines *text)
{
    layout *columns = file->columns;
    size_t bits = 0;
    span fields[2];
    columns->format = FORMAT_FPS;
    if (!read_description(columns, text, &bits) || !layout_init(columns, 0) ||
        !layout_init_names(columns) || !layout_init_facts(columns) ||
        !layout_add_column(columns, "fingerprint", ROLE_USED) ||
        !layout_add_column(columns, "id", ROLE_TEXT))
        return false;
    if (bits == 0)
        return FAIL("%s: there are no fingerprints", file->in.name);
    columns->facts[0] = (field_facts){.words = 1, .shortest = bits, bits, .is_hexadecimal = true};
    columns->facts[1] = (field_facts){.words = 1, .is_index = true};
    return settle_columns(file) && rows_read(file, text, split_fingerprint, fields);
}
