/* Parses the elements of a Parquet schema, and makes new ones. A type may be annotated in two ways:
 * by the older "converted" type, or by a logical one. */
#include "cli/parquet/schema.h"

#include <stdlib.h>

enum { MOST_DEPTH = 64, MOST_SCALE = 76 };

/* The fields of SchemaElement. */
enum { TYPE = 1, TYPE_LENGTH, REPETITION, NAME, CHILDREN, CONVERTED, SCALE, LOGICAL = 10 };

enum {
    OLD_UTF8,
    OLD_MAP,
    OLD_MAP_ENTRIES,
    OLD_LIST,
    OLD_ENUM,
    OLD_DECIMAL,
    OLD_DATE,
    OLD_TIME_MILLIS,
    OLD_TIME_MICROS,
    OLD_TIMESTAMP_MILLIS,
    OLD_TIMESTAMP_MICROS,
    OLD_UINT_8,
    OLD_INT_8 = 15,
    OLD_JSON = 19
};

enum {
    LOGICAL_STRING = 1,
    LOGICAL_MAP,
    LOGICAL_LIST,
    LOGICAL_ENUM,
    LOGICAL_DECIMAL,
    LOGICAL_DATE,
    LOGICAL_TIME,
    LOGICAL_TIMESTAMP,
    LOGICAL_INT = 10,
    LOGICAL_NULL,
    LOGICAL_JSON,
    LOGICAL_UUID = 14,
    LOGICAL_HALF
};

static int64_t converted_type(const thrift_struct *element)
{
    return element->at[CONVERTED].is_there ? element->at[CONVERTED].number : -1;
}

static void annotate_integer(value_type *type, int64_t old, const thrift_struct *logical)
{
    const thrift_value *at = logical->at;
    if (at[LOGICAL_INT].is_there) {
        const thrift_struct own = thrift_open(at[LOGICAL_INT]);
        type->bits = (unsigned)own.at[1].number;
        type->meaning = own.at[2].number ? MEANS_SIGNED : MEANS_UNSIGNED;
    } else if (at[LOGICAL_TIME].is_there || at[LOGICAL_TIMESTAMP].is_there) {
        const thrift_struct own = thrift_open(
                                at[at[LOGICAL_TIME].is_there ? LOGICAL_TIME : LOGICAL_TIMESTAMP]),
                            unit = thrift_open(own.at[2]);
        type->meaning = at[LOGICAL_TIME].is_there ? MEANS_TIME : MEANS_TIMESTAMP;
        type->is_utc = own.at[1].number;
        type->scale = unit.at[1].is_there ? 3 : unit.at[2].is_there ? 6 : 9;
    } else if (at[LOGICAL_DATE].is_there || old == OLD_DATE) {
        type->meaning = MEANS_DATE;
    } else if (old >= OLD_TIME_MILLIS && old <= OLD_TIMESTAMP_MICROS) {
        type->meaning = old <= OLD_TIME_MICROS ? MEANS_TIME : MEANS_TIMESTAMP;
        type->scale = old == OLD_TIME_MILLIS || old == OLD_TIMESTAMP_MILLIS ? 3 : 6;
    } else if (old >= OLD_UINT_8 && old < OLD_JSON) {
        type->meaning = old < OLD_INT_8 ? MEANS_UNSIGNED : MEANS_SIGNED;
        type->bits = 8U << (old - OLD_UINT_8) % 4;
    }
}

static bool parse_type(const thrift_struct *element, value_type *type)
{
    static const value_type plain[] = {
        {STORED_BOOLEAN, MEANS_TRUTH, 1, 1}, {STORED_INT32, MEANS_SIGNED, 4, 32},
        {STORED_INT64, MEANS_SIGNED, 8, 64}, {STORED_INT96, MEANS_TIMESTAMP, 12, .scale = 6},
        {STORED_FLOAT, MEANS_FLOAT, 4},      {STORED_DOUBLE, MEANS_FLOAT, 8},
        {STORED_BYTES, MEANS_BYTES},         {STORED_FIXED_BYTES, MEANS_BYTES}};
    const int64_t stored = element->at[TYPE].number, length = element->at[TYPE_LENGTH].number,
                  old = converted_type(element);
    if (stored < 0 || stored > STORED_FIXED_BYTES ||
        (stored == STORED_FIXED_BYTES && (length <= 0 || length > INT32_MAX)))
        return false;
    const thrift_struct logical = thrift_open(element->at[LOGICAL]);
    const thrift_value *at = logical.at;
    *type = plain[stored];
    type->size = stored == STORED_FIXED_BYTES ? (size_t)length : type->size;
    const bool is_integer = type->meaning == MEANS_SIGNED, is_bytes = type->meaning == MEANS_BYTES;
    if (at[LOGICAL_NULL].is_there) {
        type->meaning = MEANS_NOTHING;
    } else if ((is_integer || is_bytes) && (at[LOGICAL_DECIMAL].is_there || old == OLD_DECIMAL)) {
        const int64_t scale = at[LOGICAL_DECIMAL].is_there
                                  ? thrift_open(at[LOGICAL_DECIMAL]).at[1].number
                                  : element->at[SCALE].number;
        type->meaning = MEANS_DECIMAL;
        type->scale = (int)scale;
        return scale >= 0 && scale <= MOST_SCALE;
    } else if (is_integer) {
        annotate_integer(type, old, &logical);
    } else if (is_bytes && (at[LOGICAL_STRING].is_there || at[LOGICAL_ENUM].is_there ||
                            at[LOGICAL_JSON].is_there || old == OLD_UTF8 || old == OLD_ENUM ||
                            old == OLD_JSON)) {
        type->meaning = MEANS_TEXT;
    } else if (is_bytes && at[type->size == 2 ? LOGICAL_HALF : LOGICAL_UUID].is_there) {
        type->meaning = type->size == 2 ? MEANS_FLOAT : type->size == 16 ? MEANS_UUID : MEANS_BYTES;
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is limited. */
static bool parse_node(schema *own, cursor *from, size_t count, size_t parent, unsigned depth)
{
    if (own->node_count == count || depth > MOST_DEPTH)
        return false;
    const span start = from->rest;
    const thrift_struct element = thrift_take(from), logical = thrift_open(element.at[LOGICAL]);
    const int64_t old = converted_type(&element),
                  repetition = depth ? element.at[REPETITION].number : NODE_REQUIRED;
    const size_t number = own->node_count++;
    schema_node *node = &own->nodes[number];
    *node = (schema_node){element.at[NAME].bytes,
                          {start.text, start.length - from->rest.length},
                          (node_repetition)repetition,
                          parent,
                          .children = (size_t)element.at[CHILDREN].number,
                          own->leaf_count,
                          .is_list = (old >= OLD_MAP && old <= OLD_LIST) ||
                                     logical.at[LOGICAL_LIST].is_there ||
                                     logical.at[LOGICAL_MAP].is_there,
                          own->nodes[parent].defined + (repetition != NODE_REQUIRED),
                          own->nodes[parent].repeats + (repetition == NODE_REPEATED)};
    bool done = !from->failed && repetition >= NODE_REQUIRED && repetition <= NODE_REPEATED;
    if (depth > 0 && node->children == 0) {
        own->leaves[own->leaf_count++] = number;
        done = done && element.at[TYPE].is_there && parse_type(&element, &node->type);
    }
    for (size_t child = 0; done && child < node->children; child++)
        done = parse_node(own, from, count, number, depth + 1);
    node->end = own->node_count;
    node->leaves = own->leaf_count - node->first_leaf;
    return done;
}

static bool is_spark_vector(const schema *own, const schema_node *node)
{
    static const char *const names[] = {"type", "size", "indices", "values"};
    const schema_node *child = node + 1;
    if (node->children != SPARSE_LEAVES || node->leaves != SPARSE_LEAVES)
        return false;
    for (size_t i = 0; i < SPARSE_LEAVES; i++, child = &own->nodes[child->end]) {
        const schema_node *leaf = schema_leaf(own, child->first_leaf);
        if (!span_is(child->name, names[i]) || !is_number_type(leaf->type) ||
            leaf->repeats != (i >= SPARSE_INDICES))
            return false;
    }
    return true;
}

static schema_field field_of(const schema *own, const schema_node *node)
{
    const schema_node *leaf = schema_leaf(own, node->first_leaf + node->leaves - 1);
    const bool is_list = node->leaves == 1 && leaf->repeats == 1 && is_number_type(leaf->type) &&
                         (node == leaf || node->is_list);
    return (schema_field){node, leaf,
                          is_list                              ? SHAPE_LIST
                          : node == leaf && leaf->repeats == 0 ? SHAPE_PLAIN
                          : is_spark_vector(own, node)         ? SHAPE_SPARSE
                                                               : SHAPE_OTHER};
}

bool schema_parse(schema *own, span elements, size_t count)
{
    /* No element is shorter than this, so a count cannot ask for memory on its word alone. */
    enum { LEAST_BYTES = 4 };
    *own = (schema){0};
    if (count > elements.length / LEAST_BYTES ||
        !(own->nodes = allocate_zeros(count, sizeof *own->nodes)) ||
        !(own->leaves = allocate_zeros(count, sizeof *own->leaves)) ||
        !parse_node(own, &(cursor){elements}, count, 0, 0) ||
        !(own->fields = allocate_zeros(own->nodes->children, sizeof *own->fields)))
        return false;
    for (size_t at = 1; at < own->node_count; at = own->nodes[at].end)
        own->fields[own->field_count++] = field_of(own, &own->nodes[at]);
    return true;
}

void schema_free(schema *own)
{
    free(own->nodes);
    free(own->leaves);
    free(own->fields);
}

unsigned element_level(const schema *own, const schema_node *leaf)
{
    while (leaf != own->nodes && leaf->repetition != NODE_REPEATED)
        leaf = &own->nodes[leaf->parent];
    return leaf->defined;
}

const schema_field *schema_find(const schema *own, span name, size_t likely)
{
    if (likely < own->field_count && span_equals(own->fields[likely].node->name, name))
        return &own->fields[likely];
    for (size_t f = 0; f < own->field_count; f++)
        if (span_equals(own->fields[f].node->name, name))
            return &own->fields[f];
    return NULL;
}

void schema_copy_field(schema_draft *to, const schema *from, const schema_field *field)
{
    for (const schema_node *node = field->node; node < from->nodes + field->node->end;
         node++, to->node_count++)
        put_bytes(&to->elements, node->element);
    to->field_count++;
}

/* A number below 0 is left out. */
static void put_element(schema_draft *to, span name, int stored, int repetition, int64_t children,
                        int converted)
{
    draft *out = &to->elements;
    if (stored >= 0)
        thrift_put_integer(out, TYPE, THRIFT_I32, stored);
    if (repetition >= 0)
        thrift_put_integer(out, REPETITION, THRIFT_I32, repetition);
    thrift_put_string(out, NAME, name);
    if (children >= 0)
        thrift_put_integer(out, CHILDREN, THRIFT_I32, children);
    if (converted >= 0)
        thrift_put_integer(out, CONVERTED, THRIFT_I32, converted);
    thrift_end(out);
    to->node_count++;
}

void schema_add_field(schema_draft *to, span name, new_type type, bool is_list)
{
    static const struct {
        int stored, converted;
    } types[] = {[NEW_BYTE] = {STORED_INT32, OLD_UINT_8},
                 [NEW_INTEGER] = {STORED_INT64, -1},
                 [NEW_FLOAT] = {STORED_FLOAT, -1},
                 [NEW_DOUBLE] = {STORED_DOUBLE, -1},
                 [NEW_TEXT] = {STORED_BYTES, OLD_UTF8}};
    if (is_list) {
        put_element(to, name, -1, NODE_OPTIONAL, 1, OLD_LIST);
        put_element(to, span_of("list"), -1, NODE_REPEATED, 1, -1);
    }
    put_element(to, is_list ? span_of("element") : name, types[type].stored, NODE_OPTIONAL, -1,
                types[type].converted);
    to->field_count++;
}

bool schema_finish(schema_draft *made, schema *own)
{
    const draft fields = made->elements;
    made->elements = (draft){.failed = fields.failed};
    put_element(made, span_of("schema"), -1, -1, (int64_t)made->field_count, -1);
    put_bytes(&made->elements, draft_span(&fields));
    free(fields.bytes.data);
    *own = (schema){0};
    return !made->elements.failed &&
           schema_parse(own, draft_span(&made->elements), made->node_count);
}
