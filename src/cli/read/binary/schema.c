/* Asks DuckDB for a Parquet file's fields, and gives them the roles that they would have in CSV. */
#include "cli/read/binary/schema.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/read/text/mixed.h"

#include <stdio.h>
#include <stdlib.h>

enum { FIRST_ROWS = 2048 };

static parquet_field field_of(span type)
{
    static const struct {
        const char *start;
        field_content content;
        exemplar_type type;
    } known[] = {
        {"utinyint", HOLDS_NUMBERS, EXEMPLAR_UINT8}, {"boolean", HOLDS_NUMBERS, EXEMPLAR_UINT8},
        {"float", HOLDS_NUMBERS, EXEMPLAR_FP32},     {"tinyint", HOLDS_NUMBERS, EXEMPLAR_FP32},
        {"smallint", HOLDS_NUMBERS, EXEMPLAR_FP32},  {"usmallint", HOLDS_NUMBERS, EXEMPLAR_FP32},
        {"double", HOLDS_NUMBERS, EXEMPLAR_FP64},    {"integer", HOLDS_NUMBERS, EXEMPLAR_FP64},
        {"uinteger", HOLDS_NUMBERS, EXEMPLAR_FP64},  {"bigint", HOLDS_NUMBERS, EXEMPLAR_FP64},
        {"ubigint", HOLDS_NUMBERS, EXEMPLAR_FP64},   {"decimal", HOLDS_NUMBERS, EXEMPLAR_FP64},
        {"date", HOLDS_DATES, EXEMPLAR_FP64},        {"timestamp", HOLDS_DATES, EXEMPLAR_FP64},
        {"time", HOLDS_TEXT, EXEMPLAR_FP64},         {"varchar", HOLDS_TEXT, EXEMPLAR_FP64},
        {"uuid", HOLDS_TEXT, EXEMPLAR_FP64},         {"enum", HOLDS_TEXT, EXEMPLAR_FP64}};
    size_t depth = 0;
    for (size_t i = 0; i < type.length; i++)
        depth += type.text[i] == '[';
    for (size_t i = 0; i < LENGTH(known); i++)
        if (span_starts(type, known[i].start) && depth <= (known[i].content == HOLDS_NUMBERS))
            return (parquet_field){NULL, known[i].content, known[i].type, depth > 0};
    return (parquet_field){0};
}

bool parquet_open(parquet_file *own, input *in)
{
    database *base = &own->base;
    if (!database_open(base, in->name) || !input_as_path(in, &own->path))
        return false;
    database_say(base, "DESCRIBE SELECT * FROM read_parquet('%s')", own->path.text);
    array fields = {0};
    bool done = database_run(base);
    while (done && database_next_chunk(base))
        for (size_t i = 0; done && i < base->rows; i++) {
            const span name = vector_text(database_vector(base, 0), i);
            parquet_field field = field_of(vector_text(database_vector(base, 1), i));
            field.name = name_as_utf8(name.text, name.length);
            done = field.name && array_append(&fields, &field, sizeof field);
            if (!done)
                free(field.name);
        }
    own->fields = fields.data;
    own->count = fields.count;
    return done && !base->failed;
}

void parquet_close(parquet_file *own)
{
    for (size_t f = 0; f < own->count; f++)
        free(own->fields[f].name);
    free(own->fields);
    database_close(&own->base);
}

void parquet_say_table(parquet_file *own)
{
    database_say(&own->base, " read_parquet('%s') t(", own->path.text);
    for (size_t f = 0; f < own->count; f++)
        database_say(&own->base, "%sc%zu", f ? ", " : "", f);
    database_say(&own->base, ") ");
}

typedef struct {
    int64_t filled, other; /* the second is a list's length, or the count of distinct words */
} field_counts;

/* Counts in the first rows, for all fields; or in all rows, for those that have had no value. */
static bool count_fields(parquet_file *own, bool all_rows, field_counts *counts)
{
    database *base = &own->base;
    database_say(base, "SELECT ");
    for (size_t f = 0; f < own->count; f++) {
        const parquet_field *field = &own->fields[f];
        if (field->content == HOLDS_OTHER || counts[f].filled > 0)
            database_say(base, "0::BIGINT, 0::BIGINT, ");
        else if (field->is_list)
            database_say(base, "count(c%zu), coalesce(any_value(nullif(len(c%zu), 0)), 0), ", f, f);
        else if (field->content == HOLDS_TEXT)
            database_say(base, "count(c%zu), count(DISTINCT c%zu), ", f, f);
        else
            database_say(base, "count(c%zu), 0::BIGINT, ", f);
    }
    database_say(base, "count(*) FROM (SELECT * FROM");
    parquet_say_table(own);
    database_say(base, all_rows ? ")" : "LIMIT %d)", FIRST_ROWS);
    if (!database_run(base) || !database_next_chunk(base))
        return false;
    own->has_rows = *(const int64_t *)database_vector(base, 2 * own->count).data > 0;
    for (size_t f = 0; f < own->count; f++) {
        counts[f].filled += *(const int64_t *)database_vector(base, 2 * f).data;
        counts[f].other += *(const int64_t *)database_vector(base, 2 * f + 1).data;
    }
    return true;
}

static column_role role_of(const parquet_field *field, field_counts counts, bool is_mixed)
{
    if (field->content == HOLDS_OTHER)
        return ROLE_IGNORED;
    if (strcmp(field->name, "__index_level_0__") == 0 && field->content == HOLDS_NUMBERS)
        return ROLE_INDEX;
    if (counts.filled == 0 || (field->is_list && counts.other == 0))
        return ROLE_EMPTY;
    if (field->content == HOLDS_NUMBERS)
        return ROLE_USED;
    return is_mixed && !are_names((size_t)counts.filled, (size_t)counts.other) ? ROLE_USED
                                                                               : ROLE_TEXT;
}

static bool name_columns(const parquet_field *field, field_counts counts, bool is_mixed,
                         layout *columns)
{
    const size_t room = strlen(field->name) + sizeof "[1048576]";
    for (size_t c = field->first; c < field->first + field->width; c++) {
        if (!(columns->names[c] = allocate_zeros(room, 1)))
            return false;
        snprintf(columns->names[c], room, field->is_list ? "%s[%zu]" : "%s", field->name,
                 c - field->first);
        columns->roles[c] = role_of(field, counts, is_mixed);
        if (is_mixed && field->content != HOLDS_NUMBERS)
            columns->kinds[c] = field->content == HOLDS_DATES ? KIND_DATE : KIND_CATEGORY;
    }
    return true;
}

/* The lists of a later file must be as long as those of the first, if they are used. */
static size_t width_of(const parquet_field *field, field_counts counts, const read_options *options)
{
    if (!field->is_list || !options->continues)
        return field->is_list && counts.other > 0 ? (size_t)counts.other : 1;
    const size_t length = strlen(field->name);
    size_t width = 0;
    for (size_t c = 0; c < options->like->width; c++)
        width += is_element(options->like, c, field->name, length);
    return width ? width : 1;
}

static bool lay_out(parquet_file *own, const field_counts *counts, const read_options *options,
                    layout *columns)
{
    size_t width = 0;
    listing others = {0};
    for (size_t f = 0; f < own->count && width <= MOST_COLUMNS; f++) {
        parquet_field *field = &own->fields[f];
        field->first = width;
        width += field->width = width_of(field, counts[f], options);
        if (field->content == HOLDS_OTHER)
            listing_add(&others, quote(field->name, strlen(field->name)).text);
    }
    if (width > MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", own->base.file,
                    MOST_COLUMNS);
    if (options->is_data && !options->continues)
        listing_note(&others, own->base.file, "what is neither numbers nor text is left out",
                     "column");
    columns->format = FORMAT_PARQUET;
    bool done = layout_init(columns, width) &&
                (columns->names = allocate_zeros(width, sizeof *columns->names));
    for (size_t f = 0; done && f < own->count; f++)
        done = name_columns(&own->fields[f], counts[f], options->categories != NULL, columns);
    return done;
}

bool parquet_describe(parquet_file *own, const read_options *options, layout *columns)
{
    field_counts *counts = allocate_zeros(own->count, sizeof *counts);
    /* A later file has the roles of the first, so only its rows are counted. */
    for (size_t f = 0; counts && options->continues && f < own->count; f++)
        counts[f].filled = 1;
    bool done = counts && count_fields(own, false, counts), is_open = false;
    for (size_t f = 0; done && f < own->count; f++)
        is_open = is_open || (own->fields[f].content != HOLDS_OTHER && counts[f].filled == 0);
    if (done && own->has_rows)
        done =
            (!is_open || count_fields(own, true, counts)) && lay_out(own, counts, options, columns);
    free(counts);
    return done;
}
