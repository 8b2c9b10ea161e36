/* Writes the stored rows of Parquet files, in the order picked. */
#include "cli/write/parquet.h"

#include "cli/base/names.h"
#include "cli/options/outputs.h"
#include "cli/parquet/text.h"
#include "cli/parquet/writer.h"
#include "cli/write/stored_rows.h"

#include <stdlib.h>

/* The first file's hints still hold unless a type has changed. */
static bool write_parquet(FILE *to, const stored_rows *rows)
{
    const layout *columns = &rows->chosen->source->data.columns;
    parquet_writer writer;
    bool done = writer_start(&writer, to, &rows->tree);
    for (size_t f = 0; done && f < columns->field_count; f++) {
        const schema_field *field = &rows->tree.fields[f];
        if (columns->facts[f].levels.words.count > 0 && field->shape == SHAPE_PLAIN &&
            field->leaf->type.stored == STORED_BYTES && field->leaf->type.meaning == MEANS_TEXT)
            writer.levels[field->node->first_leaf] = &columns->facts[f].levels;
    }
    for (size_t rank = 0; done && rank < rows->chosen->result.count; rank++)
        done = stored_row(rows, rank, writer.leaves) && writer_end_row(&writer);
    done =
        done && writer_finish(&writer, rows->is_all_kept ? rows->first.hints : (thrift_value){0});
    writer_free(&writer);
    return done;
}

/* A vector that is used is spread over its columns, so that the text reads as the file did. Any
 * other may vary in length, and is written as text. */
static bool is_spread(const stored_rows *rows, size_t f)
{
    const layout *columns = &rows->chosen->source->data.columns;
    const layout_field *field = &columns->fields[f];
    const size_t used = count_in_run(columns, (column_run){field->first, field->width}, ROLE_USED);
    const field_shape shape = rows->tree.fields[f].shape;
    return field->form == FORM_LIST &&
           (shape == SHAPE_LIST ? used > 0 : shape == SHAPE_SPARSE && used == field->width);
}

/* Spark's vectors may be sparse, so they come from the numbers that were read. */
static void write_from_record(FILE *to, const picks *own, size_t rank, const layout_field *field)
{
    const layout *columns = &own->source->data.columns;
    const size_t before = count_in_run(columns, (column_run){0, field->first}, ROLE_USED);
    const span record = dataset_original(&own->source->data, own->result.rows[rank]).record;
    for (size_t c = 0; c < field->width; c++)
        fprintf(to, "%s%s", c ? "," : "",
                exact_text(record_number(columns, record, before + c)).text);
}

/* Truth values become 1 and 0. */
static void write_numbers(FILE *to, const schema_node *leaf, const leaf_values *values,
                          size_t width, draft *text)
{
    value_type type = leaf->type;
    type.meaning = type.meaning == MEANS_TRUTH ? MEANS_UNSIGNED : type.meaning;
    for (size_t c = 0, next = 0; c < width; c++) {
        put_bytes(text, span_of(c ? "," : ""));
        if (c < values->defined.count && level_at(&values->defined, c) == leaf->defined)
            put_value(text, type, value_at(values, type, next++));
    }
    if (text->bytes.count > 0)
        fwrite(text->bytes.data, 1, text->bytes.count, to);
}

static bool write_field(FILE *to, const stored_rows *rows, size_t rank, size_t f,
                        const leaf_values *leaves)
{
    const schema_field *field = &rows->tree.fields[f];
    const layout_field *own = &rows->chosen->source->data.columns.fields[f];
    const leaf_values *values = leaves + field->node->first_leaf;
    const bool spreads = is_spread(rows, f);
    draft text = {0};
    if (spreads && field->shape == SHAPE_SPARSE) {
        write_from_record(to, rows->chosen, rank, own);
    } else if (spreads || (field->shape == SHAPE_PLAIN && is_number_type(field->leaf->type))) {
        write_numbers(to, field->leaf, values, spreads ? own->width : 1, &text);
    } else {
        put_field(&text, &rows->tree, field, values);
        char *name = text.failed ? NULL : name_as_utf8(text.bytes.data, text.bytes.count);
        text.failed = !name;
        if (name)
            name_to_csv(to, name);
        free(name);
    }
    free(text.bytes.data);
    putc(f + 1 < rows->tree.field_count ? ',' : '\n', to);
    return !text.failed;
}

static bool write_csv(FILE *to, const stored_rows *rows)
{
    const layout *columns = &rows->chosen->source->data.columns;
    for (size_t f = 0; f < columns->field_count; f++) {
        const layout_field *field = &columns->fields[f];
        const bool spreads = is_spread(rows, f);
        for (size_t i = 0; i < (spreads ? field->width : 1); i++) {
            fputs(f + i > 0 ? "," : "", to);
            name_to_csv(to, spreads ? columns->names[field->first + i] : field->name);
        }
    }
    const bool adds_columns = rows->tree.field_count > columns->field_count;
    fputs(adds_columns ? "," RANK_COLUMN "," SIZE_COLUMN "\n" : "\n", to);
    leaf_values *leaves = allocate_zeros(rows->tree.leaf_count, sizeof *leaves);
    bool done = leaves != NULL;
    for (size_t rank = 0; done && rank < rows->chosen->result.count; rank++) {
        for (size_t leaf = 0; leaf < rows->tree.leaf_count; leaf++)
            values_clear(&leaves[leaf]);
        done = stored_row(rows, rank, leaves);
        for (size_t f = 0; done && f < columns->field_count; f++)
            done = write_field(to, rows, rank, f, leaves);
        if (adds_columns)
            fprintf(to, "%zu,%s\n", rank, exact_text(rows->chosen->result.sizes[rank]).text);
    }
    for (size_t leaf = 0; leaves && leaf < rows->tree.leaf_count; leaf++)
        values_free(&leaves[leaf]);
    free(leaves);
    return done;
}

bool write_from_parquet(FILE *to, file_format format, const picks *own)
{
    stored_rows rows;
    const bool done = stored_rows_read(&rows, own) &&
                      (format == FORMAT_PARQUET ? write_parquet : write_csv)(to, &rows);
    stored_rows_free(&rows);
    return done;
}
