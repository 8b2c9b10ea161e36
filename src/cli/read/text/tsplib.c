/* Reads the coordinates of a TSPLIB problem. Lines of the form KEY: value come first, and then a
 * section with one node to a line, whose number names the row. */
#include "cli/read/batch/readers.h"
#include "cli/read/columns/settle.h"
#include "cli/read/input/number.h"
#include "cli/read/text/rows.h"

#define COORDINATES "NODE_COORD_SECTION"

typedef struct {
    splitter splitting;
    bool has_ended;
} reader;

static span key_of(span line)
{
    return span_after(span_before(line, ':'), 0);
}

static bool is_section(span key)
{
    return key.length > strlen("_SECTION") &&
           span_is(span_after(key, key.length - strlen("_SECTION")), "_SECTION");
}

/* Returns the place in the head of the first line that is neither blank nor KEY: value. */
static size_t find_section(const lines *text)
{
    size_t i = 0;
    for (; i < text->head.count; i++) {
        const span line = span_after(head_line(text, i), 0);
        if (is_section(key_of(line)) || (line.length > 0 && !memchr(line.text, ':', line.length)))
            break;
    }
    return i;
}

bool is_tsplib(const lines *text)
{
    const size_t at = find_section(text);
    if (at == text->head.count)
        return false;
    const span key = key_of(head_line(text, at));
    return span_is(key, COORDINATES) || span_is(key, "EDGE_WEIGHT_SECTION");
}

static split_state split_node(void *context, span line, record *whole)
{
    reader *own = context;
    const span start = span_after(line, 0);
    own->has_ended = own->has_ended || span_is(start, "EOF") || is_section(key_of(start));
    if (own->has_ended && start.length > 0 && !span_is(start, "EOF"))
        return RECORD_PAST_ROWS;
    return split_line(&own->splitting, own->has_ended ? (span){"", 0} : line, whole);
}

static bool read_specification(const reading *file, lines *text)
{
    const size_t at = find_section(text);
    if (!span_is(key_of(head_line(text, at)), COORDINATES))
        return FAIL("%s: this TSPLIB problem has edge weights, but only coordinates are read (save "
                    "them as a matrix, for --metric precomputed)",
                    file->in.name);
    for (size_t i = 0; i < at; i++) {
        const span line = head_line(text, i), key = key_of(line);
        const span value = key.length ? span_after(line, span_before(line, ':').length + 1) : key;
        if (span_is(key, "DIMENSION"))
            read_count(value, &file->columns->promised_rows);
        if (span_is(key, "EDGE_WEIGHT_TYPE") && span_starts(value, "GEO"))
            note("%s: these are latitudes and longitudes, but are taken as they stand",
                 file->in.name);
    }
    text->number = text->skipped + at + 1;
    note("%s: lines %zu to %zu describe a TSPLIB problem; its own distances are not used, but "
         "those of --metric",
         file->in.name, text->skipped + 1, text->number);
    size_t width = 0;
    for (size_t i = at + 1; i < text->head.count && width == 0; i++)
        for (span rest = head_line(text, i); take_word(&rest, BLANKS).length > 0;)
            width++;
    return layout_init(file->columns, width == 4 ? 4 : 3);
}

bool read_tsplib(reading *file, lines *text)
{
    layout *columns = file->columns;
    if (!read_specification(file, text))
        return false;
    columns->format = FORMAT_TSPLIB;
    columns->separator = ' ';
    columns->mark = '.';
    columns->starts_with_name = true;
    columns->roles[0] = ROLE_TEXT;
    reader own = {.has_ended = false};
    splitter_init(&own.splitting, ' ', ANSWER_YES);
    const bool done = settle_columns(file) && rows_read(file, text, split_node, &own);
    splitter_free(&own.splitting);
    return done;
}
