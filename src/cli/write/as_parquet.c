/* Writes the records of an array or of a text as Parquet. An array becomes one list called
 * "vector". A text's field becomes integers, doubles or a list of doubles if all the chosen rows
 * allow that, and else stays text. */
#include "cli/base/names.h"
#include "cli/parquet/writer.h"
#include "cli/read/input/list.h"
#include "cli/read/text/records.h"
#include "cli/write/parquet.h"
#include "cli/write/stored_rows.h"

#include <stdlib.h>

static span record_of(const picks *own, size_t rank)
{
    return dataset_original(&own->source->data, own->result.rows[rank]).record;
}

static bool add_vector(const picks *own, size_t rank, const schema *tree, leaf_values *to)
{
    const layout *columns = &own->source->data.columns;
    const schema_node *leaf = schema_leaf(tree, 0);
    const span bytes = record_of(own, rank);
    bool done = true;
    for (size_t c = 0; done && c < columns->width; c++)
        done = values_add_levels(to, leaf, c > 0, leaf->defined) &&
               values_add_number(to, leaf->type, record_number(columns, bytes, c));
    return done;
}

/* A quoted field may span lines. */
static bool split_record(splitter *splitting, span text, record *whole)
{
    split_state state;
    do {
        const span line = span_before(text, '\n');
        state = split_line(splitting, line, whole);
        text = line.length < text.length
                   ? (span){line.text + line.length + 1, text.length - line.length - 1}
                   : (span){NULL, 0};
    } while (state == RECORD_OPEN && text.text);
    return state == RECORD_WHOLE;
}

static bool read_integer(span cell, int64_t *number)
{
    char text[24] = "", again[sizeof text];
    if (cell.length >= sizeof text)
        return false;
    *number = strtoll(memcpy(text, cell.text, cell.length), NULL, 10);
    snprintf(again, sizeof again, "%lld", (long long)*number);
    return strcmp(text, again) == 0;
}

static field_kind kind_of(const picks *own, span cell, double *number)
{
    const layout *columns = &own->source->data.columns;
    return classify_cell(&own->source->reading, columns, cell, columns->mark == ',' ? ',' : '.',
                         number);
}

/* What only looks like a number, as a code with a leading zero does, stays text. */
static new_type type_of(const picks *own, size_t f, span cell)
{
    const layout *columns = &own->source->data.columns;
    const size_t c = columns->fields[f].first;
    const bool is_feature = columns->roles[c] == ROLE_USED && columns->kinds[c] == KIND_NUMBER;
    const field_kind kind = kind_of(own, cell, &(double){0});
    if (columns->fields[f].form != FORM_PLAIN)
        return is_feature && columns->fields[f].form == FORM_LIST ? NEW_DOUBLE : NEW_TEXT;
    if (cell.length == 0 || read_integer(cell, &(int64_t){0}) ||
        (is_feature && kind == FIELD_MISSING))
        return NEW_INTEGER;
    return kind <= FIELD_FRACTION &&
                   (is_feature ||
                    (columns->facts[f].padded == 0 && !is_percentage(cell) && cell.length < 16) ||
                    kind == FIELD_FRACTION)
               ? NEW_DOUBLE
               : NEW_TEXT;
}

static bool describe_table(const picks *own, splitter *splitting, schema_draft *made)
{
    const layout *columns = &own->source->data.columns;
    new_type *types = allocate_zeros(columns->field_count, sizeof *types);
    bool done = types != NULL;
    for (size_t rank = 0; done && rank < own->result.count; rank++) {
        record whole;
        done = split_record(splitting, record_of(own, rank), &whole);
        for (size_t f = 0; done && f < columns->field_count; f++) {
            const new_type type = type_of(own, f, field_at(&whole, f));
            types[f] = type > types[f] ? type : types[f];
        }
    }
    for (size_t f = 0; done && f < columns->field_count; f++) {
        char name[32];
        snprintf(name, sizeof name, "column%zu", f);
        schema_add_field(made, span_of(*columns->fields[f].name ? columns->fields[f].name : name),
                         types[f], columns->fields[f].form == FORM_LIST && types[f] == NEW_DOUBLE);
    }
    free(types);
    return done;
}

static bool add_list(span cell, const schema_node *leaf, leaf_values *to)
{
    span rest = {"", 0};
    size_t count = 0;
    bool done = true;
    open_list(cell, &rest);
    for (span item; done && (item = take_item(&rest)).length > 0; count++) {
        double x;
        const bool is_there = read_number(item, '.', &x) || read_truth(item, &x);
        done = values_add_levels(to, leaf, count > 0, leaf->defined - !is_there) &&
               (!is_there || values_add_number(to, leaf->type, x));
    }
    return done && (count > 0 || values_add_levels(to, leaf, 0, 0));
}

static bool add_cell(const picks *own, span cell, const schema_node *leaf, leaf_values *to)
{
    double x = 0;
    int64_t whole = 0;
    const bool is_text = leaf->type.meaning == MEANS_TEXT;
    if (leaf->repeats > 0)
        return add_list(cell, leaf, to);
    if (cell.length == 0 || (!is_text && kind_of(own, cell, &x) == FIELD_MISSING))
        return values_add_levels(to, leaf, 0, 0);
    char *text = is_text ? name_as_utf8(cell.text, cell.length) : NULL;
    const bool done = values_add_levels(to, leaf, 0, leaf->defined) &&
                      (is_text ? text && values_add(to, leaf->type, span_of(text))
                       : leaf->type.stored == STORED_INT64
                           ? read_integer(cell, &whole) && values_add_integer(to, whole)
                           : values_add_number(to, leaf->type, x));
    free(text);
    return done;
}

static bool add_row(const picks *own, size_t rank, splitter *splitting,
                    const parquet_writer *writer)
{
    record whole;
    bool done = split_record(splitting, record_of(own, rank), &whole);
    for (size_t f = 0; done && f < own->source->data.columns.field_count; f++)
        done = add_cell(own, field_at(&whole, f), writer->tree->fields[f].leaf, &writer->leaves[f]);
    return done;
}

bool write_as_parquet(FILE *to, const picks *own)
{
    const layout *columns = &own->source->data.columns;
    schema_draft made = {0};
    schema tree = {0};
    parquet_writer writer = {0};
    splitter splitting;
    splitter_init(&splitting, columns->separator, ANSWER_NO);
    if (!columns->is_text)
        schema_add_field(&made, span_of("vector"),
                         columns->type == EXEMPLAR_UINT8  ? NEW_BYTE
                         : columns->type == EXEMPLAR_FP32 ? NEW_FLOAT
                                                          : NEW_DOUBLE,
                         true);
    bool done = !columns->is_text || describe_table(own, &splitting, &made);
    add_cluster_fields(own, &made);
    done = done && schema_finish(&made, &tree) && writer_start(&writer, to, &tree);
    for (size_t rank = 0; done && rank < own->result.count; rank++)
        done = (columns->is_text ? add_row(own, rank, &splitting, &writer)
                                 : add_vector(own, rank, &tree, writer.leaves)) &&
               add_cluster_values(own, rank, &tree, writer.leaves) && writer_end_row(&writer);
    done = done && writer_finish(&writer, (thrift_value){0});
    writer_free(&writer);
    schema_free(&tree);
    splitter_free(&splitting);
    free(made.elements.bytes.data);
    return done;
}
