/* Finds one schema for all the files, and gathers the chosen rows in it. A field keeps its type to
 * the bit where all files agree. Elsewhere it gets the plainest type that holds them all. */
#include "cli/write/stored_rows.h"

#include "cli/base/temporary.h"
#include "cli/options/outputs.h"
#include "cli/parquet/leaf_reader.h"
#include "cli/parquet/text.h"
#include "cli/read/columns/folders.h"
#include "cli/read/files.h"

#include <errno.h>
#include <stdlib.h>

/* One of DATA's files, while it is open. */
typedef struct {
    input in;
    parquet_file parquet;
    array folders;
} shard;

typedef bool shard_visitor(stored_rows *own, size_t number, shard *file, void *context);

static bool visit_shards(stored_rows *own, shard_visitor *visit, void *context)
{
    const job *work = own->chosen->source;
    const array *paths = &work->arguments->paths;
    shard *file = allocate_zeros(1, sizeof *file);
    bool done = file != NULL;
    for (size_t i = 0;
         done && i < paths->count && (done = input_open(&file->in, file_at(paths, i))); i++) {
        file->folders = (array){0};
        done = input_as_path(&file->in, &(descriptor_path){""}) &&
               parquet_open(&file->parquet, file->in.descriptor, file->in.name) &&
               list_folders(file->in.name, &work->reading, &file->folders) &&
               (file->parquet.rows == 0 || visit(own, i, file, context));
        parquet_close(&file->parquet);
        folders_free(&file->folders);
        input_close(&file->in);
    }
    free(file);
    return done;
}

static const layout *columns_of(const stored_rows *own)
{
    return &own->chosen->source->data.columns;
}

/* The layout has the names in UTF-8, which those of the first file may not be. */
static span name_of(const stored_rows *own, size_t f)
{
    return f < own->first.schema.field_count ? own->first.schema.fields[f].node->name
                                             : span_of(columns_of(own)->fields[f].name);
}

static bool are_alike(const schema_field *a, const schema_field *b)
{
    const size_t count = (size_t)(a->leaf - a->node) + 1;
    bool alike = b->leaf - b->node == a->leaf - a->node;
    for (const schema_node *x = a->node, *y = b->node; alike && x < a->node + count; x++, y++)
        alike = x->children == y->children && x->repetition == y->repetition &&
                x->type.stored == y->type.stored && x->type.meaning == y->type.meaning &&
                x->type.size == y->type.size && x->type.bits == y->type.bits &&
                x->type.scale == y->type.scale &&
                (a->shape != SHAPE_OTHER || span_equals(x->name, y->name));
    return alike;
}

/* What the files have in one field. */
typedef struct {
    bool has_plain, has_lists, has_text, has_whole, has_fractions, needs_doubles;
} field_needs;

static bool is_integer(const char *text)
{
    char plain[32];
    snprintf(plain, sizeof plain, "%lld", strtoll(text, NULL, 10));
    return !*text || strcmp(plain, text) == 0;
}

static void add_needs(field_needs *needs, const schema_field *field, const char *folder_text)
{
    if (folder_text)
        *(is_integer(folder_text) ? &needs->has_whole : &needs->has_text) = needs->has_plain = true;
    if (!field || field->leaf->type.meaning == MEANS_NOTHING)
        return;
    const value_type type = field->leaf->type;
    *(field->shape == SHAPE_LIST ? &needs->has_lists : &needs->has_plain) = true;
    *(field->shape > SHAPE_LIST || !is_number_type(type) ? &needs->has_text
      : type.meaning >= MEANS_FLOAT                      ? &needs->has_fractions
                                                         : &needs->has_whole) = true;
    needs->needs_doubles |= least_type(type) == EXEMPLAR_FP64;
}

static bool compare_fields(stored_rows *own, size_t number, shard *file, void *needs)
{
    (void)number;
    if (!own->first.footer && !parquet_open(&own->first, file->in.descriptor, file->in.name))
        return false;
    for (size_t f = 0; f < columns_of(own)->field_count; f++) {
        const schema_field *field = schema_find(&file->parquet.schema, name_of(own, f), f);
        const bool is_folder = f >= own->first.schema.field_count;
        own->is_kept[f] = own->is_kept[f] && field && !is_folder &&
                          are_alike(&own->first.schema.fields[f], field);
        own->is_all_kept = own->is_all_kept && (own->is_kept[f] || is_folder);
        add_needs((field_needs *)needs + f, field,
                  field ? NULL : find_folder(&file->folders, name_of(own, f)));
    }
    return true;
}

void add_cluster_fields(const picks *chosen, schema_draft *made)
{
    if (!chosen->work->arguments->given[FLAG_CLUSTER_COLUMNS])
        return;
    schema_add_field(made, span_of(RANK_COLUMN), NEW_INTEGER, false);
    schema_add_field(made, span_of(SIZE_COLUMN), NEW_DOUBLE, false);
}

static size_t count_cluster_fields(const picks *chosen)
{
    return chosen->work->arguments->given[FLAG_CLUSTER_COLUMNS] ? 2 : 0;
}

bool add_cluster_values(const picks *chosen, size_t rank, const schema *tree, leaf_values *leaves)
{
    if (count_cluster_fields(chosen) == 0)
        return true;
    const size_t last = tree->leaf_count - 1;
    const schema_node *ranks = schema_leaf(tree, last - 1), *sizes = schema_leaf(tree, last);
    return values_add_levels(&leaves[last - 1], ranks, 0, ranks->defined) &&
           values_add_integer(&leaves[last - 1], (int64_t)rank) &&
           values_add_levels(&leaves[last], sizes, 0, sizes->defined) &&
           values_add_number(&leaves[last], sizes->type, chosen->result.sizes[rank]);
}

static bool make_schema(stored_rows *own)
{
    const size_t count = columns_of(own)->field_count;
    field_needs *all = allocate_zeros(count, sizeof *all);
    own->is_kept = allocate_zeros(count, sizeof *own->is_kept);
    own->is_all_kept = true;
    const bool done = all && own->is_kept && memset(own->is_kept, true, count) &&
                      visit_shards(own, compare_fields, all);
    for (size_t f = 0; done && f < count; f++) {
        const field_needs needs = all[f];
        const bool is_text = needs.has_text || needs.has_lists == needs.has_plain;
        if (own->is_kept[f] && f < own->first.schema.field_count)
            schema_copy_field(&own->made, &own->first.schema, &own->first.schema.fields[f]);
        else
            schema_add_field(&own->made, name_of(own, f),
                             is_text                ? NEW_TEXT
                             : !needs.has_fractions ? NEW_INTEGER
                             : needs.needs_doubles  ? NEW_DOUBLE
                                                    : NEW_FLOAT,
                             needs.has_lists && !is_text);
    }
    free(all);
    add_cluster_fields(own->chosen, &own->made);
    return done && schema_finish(&own->made, &own->tree);
}

static bool convert_numbers(const schema *from, const schema_field *field,
                            const leaf_values *values, const schema_node *leaf, leaf_values *to)
{
    const value_type type = field->leaf->type;
    const unsigned element = element_level(from, field->leaf);
    bool done = true;
    for (size_t i = 0, next = 0; done && i < values->defined.count; i++) {
        const unsigned level = level_at(&values->defined, i);
        const bool is_there = level == field->leaf->defined;
        const unsigned defined = is_there             ? leaf->defined
                                 : leaf->repeats == 0 ? 0
                                 : level >= element   ? 2
                                                      : level + 1 == element;
        const span value = is_there ? value_at(values, type, next++) : (span){"", 0};
        done = values_add_levels(to, leaf, i > 0, defined) &&
               (!is_there || (leaf->type.stored == STORED_INT64
                                  ? values_add_integer(to, value_integer(type, value))
                                  : values_add_number(to, leaf->type, value_number(type, value))));
    }
    return done;
}

/* For a field that is not kept as it is. `field` is NULL where the file lacks it. */
static bool convert(const shard *file, const schema_field *field, const leaf_values *values,
                    const schema_field *wanted, leaf_values *to)
{
    const schema_node *leaf = wanted->leaf;
    const char *given = field ? NULL : find_folder(&file->folders, wanted->node->name);
    if (field && leaf->type.meaning != MEANS_TEXT && is_number_type(field->leaf->type))
        return convert_numbers(&file->parquet.schema, field, values, leaf, to);
    draft text = {0};
    if (field)
        put_field(&text, &file->parquet.schema, field, values);
    const span value = given ? span_of(given) : draft_span(&text);
    const bool is_there = value.length > 0 || (field && field->shape == SHAPE_PLAIN &&
                                               values_count(values, field->leaf->type) > 0);
    const bool done = !text.failed &&
                      values_add_levels(to, leaf, 0, is_there ? leaf->defined : 0) &&
                      (!is_there || (!given || leaf->type.meaning == MEANS_TEXT
                                         ? values_add(to, leaf->type, value)
                                     : leaf->type.stored == STORED_INT64
                                         ? values_add_integer(to, strtoll(given, NULL, 10))
                                         : values_add_number(to, leaf->type, strtod(given, NULL))));
    free(text.bytes.data);
    return done;
}

static void spool_leaf(FILE *to, const leaf_values *values)
{
    const array *parts[] = {&values->repeats, &values->defined, &values->bytes, &values->ends,
                            NULL};
    for (size_t i = 0; parts[i]; i++) {
        fwrite(&parts[i]->count, sizeof(size_t), 1, to);
        if (parts[i]->count > 0)
            fwrite(parts[i]->data, parts[i] == &values->ends ? sizeof(size_t) : 1, parts[i]->count,
                   to);
    }
}

/* `taken` has the row's entries for each of the file's leaves. */
static bool spool_row(const stored_rows *own, const shard *file, const leaf_values *taken)
{
    leaf_values made = {0};
    bool done = true;
    for (size_t f = 0; done && f < columns_of(own)->field_count; f++) {
        const schema_field *wanted = &own->tree.fields[f],
                           *field = schema_find(&file->parquet.schema, wanted->node->name, f);
        const leaf_values *values = field ? taken + field->node->first_leaf : NULL;
        values_clear(&made);
        done = own->is_kept[f] ? (field && are_alike(wanted, field)) ||
                                     FAIL("%s has changed since it was read", file->in.name)
                               : convert(file, field, values, wanted, &made);
        for (size_t i = 0; done && i < wanted->node->leaves; i++)
            spool_leaf(own->spool, own->is_kept[f] ? values + i : &made);
    }
    values_free(&made);
    return done;
}

/* It sorts by its row, which comes first. */
typedef struct {
    size_t row, rank;
} wanted_row;

/* The exemplars by their rows, and the next of them. */
typedef struct {
    wanted_row *rows;
    size_t next;
} wanted_rows;

static bool gather_rows(stored_rows *own, size_t number, shard *file, void *context)
{
    wanted_rows *wanted = context;
    const picks *chosen = own->chosen;
    const size_t count = file->parquet.schema.leaf_count;
    leaf_reader *readers = allocate_zeros(count, sizeof *readers);
    leaf_values *taken = allocate_zeros(count, sizeof *taken);
    bool done = readers && taken;
    for (size_t leaf = 0; done && leaf < count; leaf++)
        readers[leaf] = leaf_open(&file->parquet, leaf);
    for (size_t passed = 0; done && wanted->next < chosen->result.count &&
                            chosen->file_numbers[wanted->rows[wanted->next].rank] == number;
         wanted->next++) {
        const size_t rank = wanted->rows[wanted->next].rank, row = chosen->file_rows[rank];
        for (size_t leaf = 0; done && leaf < count; leaf++) {
            done = (leaf_pass(&readers[leaf], row - passed) && leaf_take(&readers[leaf], 1)) ||
                   leaf_complain(&readers[leaf]);
            taken[leaf] = readers[leaf].taken;
        }
        passed = row + 1;
        own->places[rank] = ftell(own->spool);
        done = done && spool_row(own, file, taken);
    }
    for (size_t leaf = 0; readers && leaf < count; leaf++)
        leaf_close(&readers[leaf]);
    free(readers);
    free(taken);
    return done;
}

bool stored_rows_read(stored_rows *own, const picks *chosen)
{
    const size_t count = chosen->result.count;
    *own = (stored_rows){chosen, .spool = temporary_open(),
                         allocate_zeros(count, sizeof *own->places)};
    wanted_rows wanted = {allocate_zeros(count, sizeof *wanted.rows)};
    bool done = own->spool && own->places && wanted.rows && make_schema(own);
    for (size_t rank = 0; done && rank < count; rank++)
        wanted.rows[rank] = (wanted_row){chosen->numbers[rank], rank};
    if (done)
        qsort(wanted.rows, count, sizeof *wanted.rows, compare_rows);
    done = done && visit_shards(own, gather_rows, &wanted) &&
           (wanted.next == count || FAIL("the data has changed since it was read")) &&
           ((fflush(own->spool) == 0 && !ferror(own->spool)) || temporary_complain());
    free(wanted.rows);
    return done;
}

void stored_rows_free(stored_rows *own)
{
    if (own->spool)
        fclose(own->spool);
    schema_free(&own->tree);
    parquet_close(&own->first);
    free(own->made.elements.bytes.data);
    free(own->is_kept);
    free(own->places);
}

static bool read_part(FILE *from, array *to, size_t size)
{
    size_t count;
    if (fread(&count, sizeof count, 1, from) != 1 ||
        (to->count + count >= to->capacity &&
         !array_reserve(to, 2 * (to->count + count) + 1, size)))
        return false;
    to->count += count;
    return fread((char *)to->data + (to->count - count) * size, size, count, from) == count;
}

bool stored_row(const stored_rows *own, size_t rank, leaf_values *leaves)
{
    bool done = fseek(own->spool, own->places[rank], SEEK_SET) == 0;
    for (leaf_values *leaf = leaves;
         done && leaf < leaves + own->tree.leaf_count - count_cluster_fields(own->chosen); leaf++) {
        const size_t bytes = leaf->bytes.count, values = leaf->ends.count;
        done = read_part(own->spool, &leaf->repeats, 1) &&
               read_part(own->spool, &leaf->defined, 1) && read_part(own->spool, &leaf->bytes, 1) &&
               read_part(own->spool, &leaf->ends, sizeof(size_t));
        for (size_t i = values; done && i < leaf->ends.count; i++)
            ((size_t *)leaf->ends.data)[i] += bytes;
    }
    return (done || FAIL("a temporary file cannot be read: %s", strerror(errno))) &&
           add_cluster_values(own->chosen, rank, &own->tree, leaves);
}
