/* Gives each field the facts that its values would give in a text. */
#include "cli/read/binary/parquet_fields.h"

#include "cli/base/names.h"
#include "cli/parquet/text.h"
#include "cli/read/text/survey.h"

#include <stdlib.h>

enum { ROWS_AT_ONCE = 2048, FEW_ROWS = 4096 };

static double first_number(const leaf_reader *reader)
{
    const value_type type = reader->node->type;
    return values_count(&reader->taken, type) > 0
               ? value_number(type, value_at(&reader->taken, type, 0))
               : -1;
}

bool is_sparse_vector(const schema_field *field, const leaf_reader *readers)
{
    return field->shape == SHAPE_SPARSE && first_number(&readers[SPARSE_TYPE]) == 0;
}

size_t vector_length(const schema *tree, const schema_field *field, const leaf_reader *readers)
{
    if (is_sparse_vector(field, readers)) {
        const double size = first_number(&readers[SPARSE_SIZE]);
        return size >= 0 && size <= INT32_MAX ? (size_t)size : 0;
    }
    const array *defined =
        &readers[field->shape == SHAPE_SPARSE ? SPARSE_LEAVES - 1 : 0].taken.defined;
    return level_at(defined, 0) >= element_level(tree, field->leaf) ? defined->count : 0;
}

/* Gives the entries of a leaf, and returns how many of them have no value, or -1 if that is not
 * told.
 */
static int64_t count_missing(const parquet_file *parquet, size_t leaf, uint64_t *entries)
{
    uint64_t missing = 0;
    bool is_told = true;
    for (size_t g = 0; g < parquet->group_rows.count; g++) {
        const leaf_chunk *chunk = chunk_of(parquet, g, leaf);
        *entries += chunk->entries;
        missing += (uint64_t)chunk->missing;
        is_told = is_told && chunk->missing >= 0;
    }
    return schema_leaf(&parquet->schema, leaf)->defined == 0 ? 0
           : is_told && missing <= *entries                  ? (int64_t)missing
                                                             : -1;
}

static bool measure_vectors(const parquet_file *parquet, const schema_field *field,
                            field_facts *facts)
{
    leaf_reader readers[SPARSE_LEAVES];
    const size_t count = field->shape == SHAPE_SPARSE ? SPARSE_LEAVES : 1;
    uint64_t entries = 0;
    /* Few lists of whole numbers may well differ in length and yet add up to a multiple. */
    if (field->shape == SHAPE_LIST &&
        count_missing(parquet, field->node->first_leaf, &entries) == 0 &&
        entries % parquet->rows == 0 && (facts->has_fractions || parquet->rows > FEW_ROWS)) {
        facts->lists = (size_t)parquet->rows;
        facts_add_list(facts, (size_t)(entries / parquet->rows));
        return true;
    }
    for (size_t i = 0; i < count; i++)
        readers[i] = leaf_open(parquet, field->node->first_leaf + i);
    bool done = true;
    for (uint64_t row = 0; done && row < parquet->rows; row++) {
        for (size_t i = 0; done && i < count; i++)
            done = leaf_take(&readers[i], 1) || leaf_complain(&readers[i]);
        const size_t length = done ? vector_length(&parquet->schema, field, readers) : 0;
        facts->lists += length > 0;
        facts_add_list(facts, length);
    }
    for (size_t i = 0; i < count; i++)
        leaf_close(&readers[i]);
    return done;
}

/* Counts the values that are there. With `surveys`, each is surveyed as text. */
static bool read_values(const reading *file, leaf_reader *reader, field_facts *facts, bool surveys,
                        size_t *count)
{
    const value_type type = reader->node->type;
    draft text = {0};
    bool done = true;
    for (uint64_t left = reader->file->rows, step; done && left > 0; left -= step) {
        step = left < ROWS_AT_ONCE ? left : ROWS_AT_ONCE;
        done = leaf_take(reader, (size_t)step) || leaf_complain(reader);
        *count += values_count(&reader->taken, type);
        for (size_t i = 0; done && surveys && i < values_count(&reader->taken, type); i++) {
            text.bytes.count = 0;
            put_value(&text, type, value_at(&reader->taken, type, i));
            done = !text.failed && survey_cell(file, facts, draft_span(&text), true);
        }
    }
    free(text.bytes.data);
    return done;
}

/* The order of a category's levels is that of its dictionary. */
static bool read_levels(leaf_reader reader, vocabulary *levels)
{
    const value_type type = reader.node->type;
    draft text = {0};
    bool done = true;
    for (size_t g = 0; done && g < reader.file->group_rows.count; g++) {
        done = leaf_next_dictionary(&reader) || leaf_complain(&reader);
        for (size_t i = 0; done && i < values_count(&reader.dictionary, type); i++) {
            text.bytes.count = 0;
            put_value(&text, type, value_at(&reader.dictionary, type, i));
            done = !text.failed && vocabulary_number(levels, draft_span(&text), &(size_t){0});
        }
    }
    free(text.bytes.data);
    leaf_close(&reader);
    return done;
}

/* Whether text holds lists or bits shows in its first value, or else it is not worth reading. */
static bool may_hold_vectors(const reading *file, leaf_reader reader)
{
    field_facts first = {0};
    const value_type type = reader.node->type;
    bool has_value = false;
    for (uint64_t row = 0; !has_value && row < reader.file->rows && leaf_take(&reader, 1); row++)
        has_value =
            values_count(&reader.taken, type) > 0 && value_at(&reader.taken, type, 0).length > 0;
    const bool may_hold = has_value &&
                          survey_cell(file, &first, value_at(&reader.taken, type, 0), true) &&
                          first.lists + first.bit_strings > 0;
    facts_free(&first);
    leaf_close(&reader);
    return may_hold;
}

static bool describe_plain(const reading *file, const parquet_file *parquet,
                           const schema_field *field, field_facts *facts)
{
    const value_type type = field->leaf->type;
    const size_t leaf = field->node->first_leaf;
    const bool is_mixed = file->options->categories, is_number = is_number_type(type);
    const bool surveys = !is_number && !is_date_type(type) &&
                         (is_mixed || (type.meaning == MEANS_TEXT &&
                                       may_hold_vectors(file, leaf_open(parquet, leaf))));
    const int64_t missing = surveys ? -1 : count_missing(parquet, leaf, &(uint64_t){0});
    size_t count = missing >= 0 && (uint64_t)missing < parquet->rows
                       ? (size_t)(parquet->rows - (uint64_t)missing)
                       : 0;
    leaf_reader reader = leaf_open(parquet, leaf);
    const bool done = missing >= 0 || read_values(file, &reader, facts, surveys, &count);
    leaf_close(&reader);
    if (!surveys)
        *(is_number ? &facts->numbers : &facts->words) = count;
    facts->month_first += is_date_type(type) ? count : 0;
    return done && (!field->is_ordered || read_levels(leaf_open(parquet, leaf), &facts->levels));
}

/* Bytes that have gone through a list of Python's have a wider type, which does not show their
 * sign. */
static bool has_negatives(leaf_reader reader)
{
    const value_type type = reader.node->type;
    bool has_any = false;
    for (uint64_t row = 0; !has_any && row < reader.file->rows && leaf_take(&reader, 1); row++)
        for (size_t i = 0; i < values_count(&reader.taken, type); i++)
            has_any = has_any || value_number(type, value_at(&reader.taken, type, i)) < 0;
    leaf_close(&reader);
    return has_any;
}

static bool describe_field(const reading *file, const parquet_file *parquet,
                           const schema_field *field, field_facts *facts)
{
    const value_type type = field->leaf->type;
    *facts = (field_facts){.size = is_number_type(type) ? type_size(least_type(type)) : 0,
                           .has_fractions = type.meaning >= MEANS_FLOAT,
                           .has_negatives = type.meaning == MEANS_SIGNED && type.bits == 8,
                           .is_index = field->is_index,
                           .is_category = field->is_category,
                           .is_other = field->shape == SHAPE_OTHER || type.meaning == MEANS_BYTES};
    if (facts->is_other || type.meaning == MEANS_NOTHING)
        return true;
    if (file->options->is_packed && is_number_type(type) && !facts->has_negatives)
        facts->has_negatives = has_negatives(leaf_open(parquet, field->leaf->first_leaf));
    if (field->shape == SHAPE_PLAIN)
        return describe_plain(file, parquet, field, facts);
    const bool done = measure_vectors(parquet, field, facts);
    facts->words = facts->lists;
    return done;
}

bool describe_parquet(const reading *file, const parquet_file *parquet)
{
    layout *columns = file->columns;
    const schema *tree = &parquet->schema;
    if (tree->field_count > MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", file->in.name,
                    MOST_COLUMNS);
    columns->format = FORMAT_PARQUET;
    columns->mark = '.';
    bool done = layout_init(columns, tree->field_count) && layout_init_names(columns) &&
                layout_init_facts(columns);
    for (size_t f = 0; done && f < tree->field_count; f++) {
        const schema_field *field = &tree->fields[f];
        columns->facts[f].is_index = field->is_index;
        done =
            (columns->names[f] = name_as_utf8(field->node->name.text, field->node->name.length)) &&
            (!needs_facts(file->options) ||
             describe_field(file, parquet, field, &columns->facts[f]));
    }
    return done;
}
