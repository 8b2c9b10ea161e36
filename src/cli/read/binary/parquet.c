/* Reads the rows of a Parquet file. Only the fields that have a role are decoded. Those of plain
 * numbers go straight into the batch, on all cores, and the others are taken row by row. */
#include "cli/base/interrupt.h"
#include "cli/parquet/text.h"
#include "cli/read/batch/cells.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/parquet_fields.h"
#include "cli/read/columns/settle.h"
#include "cli/read/input/decode.h"

#include <math.h>
#include <stdlib.h>

/* A batch this small stays in the cache while its columns are filled in. */
enum { BATCH_BYTES = 1 << 21, LEAST_SHARED_FIELDS = 16 };

/* A field that has a role. */
typedef struct {
    const layout_field *field;
    const schema_field *stored; /* NULL for a folder */
    leaf_reader *readers;
    size_t offset;    /* of its numbers in a row, in bytes */
    bool has_numbers; /* that are wanted as such, and not as text */
    bool is_all_used;
    bool is_taken, has_failed; /* for the whole batch */
    size_t next_value;
} source;

typedef struct {
    reading *file;
    parquet_file parquet;
    array sources;
    size_t done; /* rows */
    array numbers, origins, names, vector, others;
    draft text;
} rows_of_parquet;

static bool has_numbers(const layout *columns, const layout_field *field,
                        const schema_field *stored)
{
    const column_kind kind = columns->kinds[field->first];
    const value_type type = stored->leaf->type;
    if (field->form != FORM_PLAIN || stored->shape != SHAPE_PLAIN)
        return field->form == FORM_LIST &&
               (stored->shape == SHAPE_LIST || stored->shape == SHAPE_SPARSE);
    if (columns->roles[field->first] != ROLE_USED)
        return columns->roles[field->first] == ROLE_SIDE &&
               columns->sides[SIDE_GROUPS] != field->first + 1 && is_number_type(type);
    return kind == KIND_NUMBER ? is_number_type(type) || is_date_type(type)
                               : kind == KIND_DATE && is_date_type(type);
}

static bool plan(rows_of_parquet *own)
{
    const layout *columns = own->file->columns;
    size_t before = 0;
    for (const layout_field *field = columns->fields;
         field < columns->fields + columns->field_count; field++) {
        const size_t used =
            count_in_run(columns, (column_run){field->first, field->width}, ROLE_USED);
        const column_role role = columns->roles[field->first];
        const schema_field *stored =
            field->source < columns->own_fields ? &own->parquet.schema.fields[field->source] : NULL;
        if (used == 0 && role != ROLE_TEXT && role != ROLE_SIDE)
            continue;
        const source made = {field,
                             stored,
                             allocate_zeros(stored ? stored->node->leaves : 0, sizeof(leaf_reader)),
                             before * type_size(columns->type),
                             stored && has_numbers(columns, field, stored),
                             used == field->width && !own->file->options->missing};
        before += used;
        if (!made.readers || !array_append(&own->sources, &made, sizeof made)) {
            free(made.readers);
            return false;
        }
        for (size_t i = 0; stored && i < stored->node->leaves; i++)
            made.readers[i] = leaf_open(&own->parquet, stored->node->first_leaf + i);
    }
    return true;
}

static bool is_plain(const source *from)
{
    return from->stored && from->stored->shape == SHAPE_PLAIN;
}

/* Decodes the batch's part of a plain field. If that has a finite number in each row, it is done.
 */
static void take_plain(const rows_of_parquet *own, source *from, size_t rows)
{
    const layout *columns = own->file->columns;
    const leaf_values *values = &from->readers->taken;
    const value_type type = from->stored->leaf->type;
    from->has_failed = !leaf_take(from->readers, rows);
    from->next_value = 0;
    from->is_taken =
        !from->has_failed && from->has_numbers && from->is_all_used &&
        values_count(values, type) == rows &&
        values_convert(values, type, rows, columns->type, (char *)own->numbers.data + from->offset,
                       columns->used * type_size(columns->type));
}

static bool take_all_plain(rows_of_parquet *own, size_t rows)
{
    source *sources = own->sources.data;
    const size_t count = own->sources.count;
#ifdef _OPENMP
#pragma omp parallel for schedule(static) if (count >= LEAST_SHARED_FIELDS)                        \
    num_threads(own->file->options->threads + !own->file->options->threads)
#endif
    for (size_t i = 0; i < count; i++)
        if (is_plain(&sources[i]))
            take_plain(own, &sources[i], rows);
    own->others.count = 0;
    for (size_t i = 0; i < count; i++)
        if (sources[i].has_failed
                ? !leaf_complain(sources[i].readers)
                : !sources[i].is_taken && !array_append(&own->others, &i, sizeof i))
            return false;
    return true;
}

/* Fills own->vector with doubles, where a missing number is NaN. */
static bool spread_vector(rows_of_parquet *own, const source *from, size_t length)
{
    const leaf_reader *values = &from->readers[from->stored->node->leaves - 1];
    const value_type type = values->node->type;
    const size_t width = from->field->width, count = values_count(&values->taken, type);
    const bool is_sparse = length > 0 && is_sparse_vector(from->stored, from->readers);
    if (!array_reserve(&own->vector, width, sizeof(double)))
        return false;
    double *vector = own->vector.data;
    for (size_t c = 0, next = 0; c < width; c++)
        vector[c] = is_sparse ? 0
                    : length > 0 && level_at(&values->taken.defined, c) == values->node->defined
                        ? value_number(type, value_at(&values->taken, type, next++))
                        : NAN;
    for (size_t i = 0; is_sparse && i < count; i++) {
        const leaf_reader *indices = &from->readers[SPARSE_INDICES];
        const value_type kind = indices->node->type;
        const double place = values_count(&indices->taken, kind) == count
                                 ? value_number(kind, value_at(&indices->taken, kind, i))
                                 : -1;
        if (!(place >= 0 && place < (double)width))
            return parquet_refuse(&own->parquet, "a sparse vector has an index beyond its size");
        vector[(size_t)place] = value_number(type, value_at(&values->taken, type, i));
    }
    return true;
}

static bool take_vector(rows_of_parquet *own, const source *from, row_draft *row)
{
    const layout *columns = own->file->columns;
    const layout_field *field = from->field;
    const leaf_reader *values = &from->readers[from->stored->node->leaves - 1];
    const size_t length = vector_length(&own->parquet.schema, from->stored, from->readers);
    if (length > 0 && !check_length_of(row, field, length))
        return false;
    if (from->is_all_used && length > 0 &&
        values_count(&values->taken, values->node->type) == length &&
        !is_sparse_vector(from->stored, from->readers) &&
        values_convert(&values->taken, values->node->type, length, columns->type, row->next,
                       type_size(columns->type)))
        return true;
    bool done = spread_vector(own, from, length);
    for (size_t c = 0; done && c < field->width; c++)
        done = columns->roles[field->first + c] != ROLE_USED ||
               take_number_cell(row, field->first + c, ((const double *)own->vector.data)[c]);
    return done;
}

/* Nested values become text, which then gets the error that it would get in any table. */
static bool put_nested(rows_of_parquet *own, const source *from)
{
    const size_t count = from->stored->node->leaves;
    leaf_values *leaves = allocate_zeros(count, sizeof *leaves);
    for (size_t i = 0; leaves && i < count; i++)
        leaves[i] = from->readers[i].taken;
    const bool done = leaves != NULL;
    if (done)
        put_field(&own->text, &own->parquet.schema, from->stored, leaves);
    free(leaves);
    return done;
}

static bool take_field(rows_of_parquet *own, source *from, size_t place, row_draft *row)
{
    const layout_field *field = from->field;
    const schema_field *stored = from->stored;
    own->text.bytes.count = 0;
    if (!stored) {
        put_bytes(&own->text, folder_value(own->file, field->source));
    } else if (is_plain(from)) {
        const leaf_values *values = &from->readers->taken;
        const value_type type = stored->leaf->type;
        const bool is_there = level_at(&values->defined, place) == stored->leaf->defined;
        const span value = is_there ? value_at(values, type, from->next_value++) : (span){"", 0};
        if (from->has_numbers)
            return take_number_cell(row, field->first, is_there ? value_number(type, value) : NAN);
        if (is_there)
            put_value(&own->text, type, value);
    } else {
        for (size_t i = 0; i < stored->node->leaves; i++)
            if (!leaf_take(&from->readers[i], 1))
                return leaf_complain(&from->readers[i]);
        if (from->has_numbers)
            return take_vector(own, from, row);
        if (!put_nested(own, from))
            return false;
    }
    const span text = own->text.bytes.count ? draft_span(&own->text) : (span){"", 0};
    return !own->text.failed && (field->form == FORM_PLAIN ? take_text_cell(row, field->first, text)
                                                           : take_vector_cell(row, field, text));
}

static bool hand_over(rows_of_parquet *own, size_t rows)
{
    const layout *columns = own->file->columns;
    const size_t bytes = columns->used * type_size(columns->type);
    own->origins.count = own->names.count = 0;
    if (!array_reserve(&own->numbers, rows * bytes, 1) || !array_reserve(&own->names, 1, 1) ||
        !take_all_plain(own, rows))
        return false;
    for (size_t place = 0; place < rows; place++) {
        char *start = (char *)own->numbers.data + place * bytes,
             *kept = (char *)own->numbers.data + own->origins.count * bytes;
        row_draft row = {own->file, 0, {own->done++, .record = {kept, bytes}}, &own->names};
        for (size_t j = 0; j < own->others.count; j++) {
            source *from = (source *)own->sources.data + ((const size_t *)own->others.data)[j];
            row.next = start + from->offset;
            if (!take_field(own, from, place, &row))
                return false;
        }
        if (kept < start)
            memcpy(kept, start, bytes);
        if (row.is_incomplete)
            own->names.count -= row.origin.name.length;
        else if (!array_append(&own->origins, &row.origin, sizeof row.origin))
            return false;
    }
    row_origin *origins = own->origins.data;
    for (size_t i = 0, at = 0; i < own->origins.count; at += origins[i++].name.length)
        origins[i].name.text = (const char *)own->names.data + at;
    const batch whole = {
        {own->numbers.data, columns->type, own->origins.count, columns->used}, origins, own->done};
    return own->file->sink.take(own->file->sink.context, &whole);
}

static bool read_rows(rows_of_parquet *own)
{
    const layout *columns = own->file->columns;
    const size_t fit = BATCH_BYTES / (columns->used * type_size(columns->type)) + 1,
                 most = batch_rows(columns->used), step = fit < most ? fit : most;
    while (own->done < own->parquet.rows)
        if (interrupted() || !hand_over(own, own->parquet.rows - own->done < step
                                                 ? (size_t)(own->parquet.rows - own->done)
                                                 : step))
            return false;
    return true;
}

bool read_parquet(reading *file)
{
    rows_of_parquet own = {file};
    bool done = input_as_path(&file->in, &(descriptor_path){""}) &&
                parquet_open(&own.parquet, file->in.descriptor, file->in.name);
    if (done && own.parquet.rows > MOST_ROWS && !file->options->streams)
        done = FAIL(
            "%s: there are more than %zu rows, which is the limit (\"exemplar stream\" has none)",
            file->in.name, MOST_ROWS);
    /* A file without rows may have any types, so it tells no columns. */
    if (done && own.parquet.rows > 0)
        done = describe_parquet(file, &own.parquet) && settle_columns(file) && plan(&own) &&
               read_rows(&own);
    for (source *from = own.sources.data; own.sources.count-- > 0; from++) {
        for (size_t i = 0; from->stored && i < from->stored->node->leaves; i++)
            leaf_close(&from->readers[i]);
        free(from->readers);
    }
    parquet_close(&own.parquet);
    free(own.sources.data);
    free(own.numbers.data);
    free(own.origins.data);
    free(own.names.data);
    free(own.vector.data);
    free(own.others.data);
    free(own.text.bytes.data);
    return done;
}
