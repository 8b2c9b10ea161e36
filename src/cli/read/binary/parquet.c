/* Reads the rows of a Parquet file. DuckDB decodes only the fields that have a role, and converts
 * their numbers to one type; here its chunks of columns become batches of rows. */
#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/schema.h"

#include <math.h>
#include <stdlib.h>

/* A field, as the query gives it. */
typedef struct {
    column_role role; /* ROLE_USED if any of its columns is */
    bool is_category, is_all_used;
    size_t offset; /* of its numbers in a row, in bytes */
    duck_vector own, elements;
} source;

typedef struct {
    reading *file;
    parquet_file parquet;
    source *sources;
    size_t done; /* rows */
    array numbers, origins, names;
    array others; /* the fields that are taken row by row */
} rows_of_parquet;

static bool plan_field(const layout *columns, const parquet_field *field, source *own,
                       const char *file)
{
    const column_role *roles = columns->roles + field->first;
    size_t used = 0;
    bool is_aside = false;
    for (size_t c = 0; c < field->width; c++) {
        used += roles[c] == ROLE_USED;
        is_aside = is_aside || roles[c] >= ROLE_GROUP;
    }
    *own = (source){used ? ROLE_USED : *roles, columns->kinds[field->first] == KIND_CATEGORY,
                    used == field->width};
    if (own->role == ROLE_TEXT && field->is_list)
        own->role = ROLE_IGNORED;
    if ((is_aside && field->is_list) || ((used || is_aside) && field->content == HOLDS_OTHER))
        return FAIL("%s: column %s holds neither plain numbers nor text", file,
                    label_of(columns, field->first).text);
    return true;
}

/* The type is the least that holds all that is used. A mixed table needs NaN and large numbers. */
static bool plan(rows_of_parquet *own)
{
    layout *columns = own->file->columns;
    const read_options *options = own->file->options;
    columns->type = options->categories ? EXEMPLAR_FP64 : EXEMPLAR_UINT8;
    own->sources = allocate_zeros(own->parquet.count, sizeof *own->sources);
    for (size_t f = 0; own->sources && f < own->parquet.count; f++) {
        const parquet_field *field = &own->parquet.fields[f];
        if (!plan_field(columns, field, &own->sources[f], own->file->in.name))
            return false;
        if (own->sources[f].role == ROLE_USED && type_size(field->type) > type_size(columns->type))
            columns->type = field->type;
    }
    for (size_t f = 0, c = 0, used = 0; own->sources && f < own->parquet.count; f++) {
        for (; c < own->parquet.fields[f].first; c++)
            used += columns->roles[c] == ROLE_USED;
        own->sources[f].offset = used * type_size(columns->type);
    }
    return own->sources != NULL;
}

static bool start_query(rows_of_parquet *own)
{
    database *base = &own->parquet.base;
    const size_t size = type_size(own->file->columns->type);
    database_say(base, "SELECT ");
    for (size_t f = 0; f < own->parquet.count; f++) {
        const parquet_field *field = &own->parquet.fields[f];
        const column_role role = own->sources[f].role;
        database_say(base, "%s", f ? ", " : "");
        if (role == ROLE_TEXT || role == ROLE_GROUP ||
            (role == ROLE_USED && own->sources[f].is_category))
            database_say(base, "c%zu::VARCHAR", f);
        else if (role == ROLE_USED && field->content == HOLDS_DATES)
            database_say(base, "epoch(c%zu::TIMESTAMP)::DOUBLE / 86400", f);
        else if (role == ROLE_USED || role == ROLE_COST)
            database_say(base, "c%zu::%s%s", f,
                         role == ROLE_COST || size == sizeof(double) ? "DOUBLE"
                         : size == 1                                 ? "UTINYINT"
                                                                     : "FLOAT",
                         field->is_list ? "[]" : "");
        else
            database_say(base, "NULL");
    }
    database_say(base, " FROM");
    parquet_say_table(&own->parquet);
    return database_run(base);
}

/* Whether so many numbers, from `first` on, are all present and finite. Adding 1 to an exponent of
 * all ones carries into the sign's bit. */
static bool are_plain(duck_vector numbers, size_t first, size_t count, exemplar_type type)
{
    for (size_t at = first; numbers.present && at < first + count; at++)
        if (numbers.present[at / 64] == UINT64_MAX)
            at |= 63;
        else if (!vector_has(numbers, at))
            return false;
    const bool is_single = type == EXEMPLAR_FP32;
    const uint64_t exponents = is_single ? 0x7f8000007f800000 : 0x7ff0000000000000,
                   ones = is_single ? 0x0080000000800000 : 0x0010000000000000;
    const size_t size = type_size(type), bytes = type == EXEMPLAR_UINT8 ? 0 : count * size;
    const char *start = (const char *)numbers.data + first * size;
    uint64_t carries = 0, word = 0;
    for (size_t at = 0; at + sizeof word <= bytes; at += sizeof word) {
        memcpy(&word, start + at, sizeof word);
        carries |= (word & exponents) + ones;
    }
    return !(carries & ~exponents & exponents << 1) &&
           (bytes % sizeof word == 0 || isfinite(((const float *)numbers.data)[first + count - 1]));
}

/* One row, as it is made. */
typedef struct {
    size_t place; /* in the chunk */
    char *end;    /* of its numbers */
    row_origin origin;
    bool complete;
} row_draft;

static bool put_number(const rows_of_parquet *own, row_draft *row, size_t column, double x)
{
    const exemplar_type type = own->file->columns->type;
    if (type == EXEMPLAR_FP64)
        memcpy(row->end, &x, sizeof x);
    else if (type == EXEMPLAR_FP32)
        memcpy(row->end, &(float){(float)x}, sizeof(float));
    else
        *(uint8_t *)row->end = isnan(x) ? 0 : (uint8_t)x;
    row->end += type_size(type);
    return isfinite(x) || judge_number(own->file, row->origin.number, column, x, &row->complete);
}

static bool take_numbers(const rows_of_parquet *own, const parquet_field *field, const source *from,
                         row_draft *row)
{
    const layout *columns = own->file->columns;
    const bool is_there = vector_has(from->own, row->place);
    const duck_list list = field->is_list && is_there
                               ? ((const duck_list *)from->own.data)[row->place]
                               : (duck_list){row->place, field->width};
    if (list.length != field->width)
        return FAIL("%s, row %zu: the list \"%s\" has %zu numbers, but the first has %zu (--ignore "
                    "leaves it out)",
                    own->file->in.name, row->origin.number,
                    quote(field->name, strlen(field->name)).text, (size_t)list.length,
                    field->width);
    const exemplar_matrix all = {from->elements.data, columns->type};
    const size_t size = type_size(all.type);
    if (is_there && from->is_all_used &&
        are_plain(from->elements, list.first, field->width, all.type)) {
        memcpy(row->end, (const char *)all.data + list.first * size, field->width * size);
        return true;
    }
    for (size_t c = 0; c < field->width; c++)
        if (columns->roles[field->first + c] == ROLE_USED &&
            !put_number(own, row, field->first + c,
                        is_there && vector_has(from->elements, list.first + c)
                            ? table_at(&all, 0, list.first + c)
                            : NAN))
            return false;
    return true;
}

static bool take_field(rows_of_parquet *own, size_t f, row_draft *row)
{
    const read_options *options = own->file->options;
    const parquet_field *field = &own->parquet.fields[f];
    const source *from = &own->sources[f];
    if (from->role == ROLE_USED && !from->is_category)
        return take_numbers(own, field, from, row);
    if (from->role == ROLE_COST) {
        const double x = row->origin.cost =
            vector_has(from->own, row->place) ? ((const double *)from->own.data)[row->place] : NAN;
        return isfinite(x) ||
               judge_number(own->file, row->origin.number, field->first, x, &row->complete);
    }
    if (from->role != ROLE_USED && from->role != ROLE_TEXT && from->role != ROLE_GROUP)
        return true;
    const span text = vector_text(from->own, row->place);
    size_t number = 0;
    if (from->role == ROLE_GROUP)
        return vocabulary_number(options->groups, text, &row->origin.group);
    if (from->role == ROLE_USED)
        return (text.length == 0 || vocabulary_number(options->categories, text, &number)) &&
               put_number(own, row, field->first, text.length ? (double)number : NAN);
    const size_t comma = row->origin.name.length > 0 && text.length > 0 ? 2 : 0;
    row->origin.name.length += comma + text.length;
    return array_extend(&own->names, ", ", comma, 1) &&
           array_extend(&own->names, text.text, text.length, 1);
}

/* Copies whole each field of plain numbers, and lists the others. */
static bool take_plain_fields(rows_of_parquet *own, size_t first, size_t end, size_t bytes)
{
    const exemplar_type type = own->file->columns->type;
    own->others.count = 0;
    for (size_t f = 0; f < own->parquet.count; f++) {
        const source *from = &own->sources[f];
        if (from->role != ROLE_USED || from->is_category || own->parquet.fields[f].is_list ||
            !are_plain(from->own, first, end - first, type)) {
            if (!array_append(&own->others, &f, sizeof f))
                return false;
            continue;
        }
        char *to = (char *)own->numbers.data + from->offset;
        const void *numbers = from->own.data;
        for (size_t i = first; type == EXEMPLAR_FP32 && i < end; i++, to += bytes)
            memcpy(to, (const float *)numbers + i, sizeof(float));
        for (size_t i = first; type == EXEMPLAR_FP64 && i < end; i++, to += bytes)
            memcpy(to, (const double *)numbers + i, sizeof(double));
        for (size_t i = first; type == EXEMPLAR_UINT8 && i < end; i++, to += bytes)
            *to = ((const char *)numbers)[i];
    }
    return true;
}

static bool hand_over(rows_of_parquet *own, size_t first, size_t end)
{
    const layout *columns = own->file->columns;
    const size_t bytes = columns->used * type_size(columns->type);
    own->origins.count = own->names.count = 0;
    if (!array_reserve(&own->numbers, (end - first) * bytes, 1) ||
        !array_reserve(&own->names, 1, 1) || !take_plain_fields(own, first, end, bytes))
        return false;
    for (size_t place = first; place < end; place++) {
        char *start = (char *)own->numbers.data + (place - first) * bytes;
        char *kept = (char *)own->numbers.data + own->origins.count * bytes;
        row_draft row = {place, start, {own->done++, .record = {kept, bytes}}, true};
        for (size_t j = 0; j < own->others.count; j++) {
            const size_t f = ((const size_t *)own->others.data)[j];
            row.end = start + own->sources[f].offset;
            if (!take_field(own, f, &row))
                return false;
        }
        if (kept < start)
            memcpy(kept, start, bytes);
        if (!row.complete)
            own->names.count -= row.origin.name.length;
        else if (!array_append(&own->origins, &row.origin, sizeof row.origin))
            return false;
    }
    row_origin *origins = own->origins.data;
    for (size_t i = 0, at = 0; i < own->origins.count; at += origins[i++].name.length)
        origins[i].name.text = (const char *)own->names.data + at;
    const batch rows = {
        {own->numbers.data, columns->type, own->origins.count, columns->used}, origins, own->done};
    return own->file->sink.take(own->file->sink.context, &rows);
}

static bool read_chunks(rows_of_parquet *own)
{
    database *base = &own->parquet.base;
    /* A batch this small stays in the cache while its columns are filled in. */
    const size_t step = batch_rows(own->file->columns->used) / 8 + 1;
    while (database_next_chunk(base)) {
        for (size_t f = 0; f < own->parquet.count; f++) {
            source *from = &own->sources[f];
            from->own = from->elements = database_vector(base, f);
            if (own->parquet.fields[f].is_list && from->role == ROLE_USED)
                from->elements = vector_elements(from->own);
        }
        for (size_t first = 0; first < base->rows; first += step)
            if (!hand_over(own, first, first + step < base->rows ? first + step : base->rows))
                return false;
    }
    return !base->failed;
}

bool read_parquet(reading *file)
{
    rows_of_parquet own = {file};
    bool done = parquet_open(&own.parquet, &file->in) &&
                parquet_describe(&own.parquet, file->options, file->columns);
    if (done && own.parquet.has_rows)
        done = layout_settle(file->columns, file->options, file->in.name) && plan(&own) &&
               start_query(&own) && read_chunks(&own);
    parquet_close(&own.parquet);
    free(own.sources);
    free(own.numbers.data);
    free(own.origins.data);
    free(own.names.data);
    free(own.others.data);
    return done;
}
