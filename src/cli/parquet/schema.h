/* Parquet's schema: a tree whose leaves hold the values. The children of its root are the fields
 * that users know as columns. */
#ifndef CLI_PARQUET_SCHEMA_H
#define CLI_PARQUET_SCHEMA_H

#include "cli/parquet/thrift.h"

/* These two have the numbers of the specification. */
typedef enum {
    STORED_BOOLEAN,
    STORED_INT32,
    STORED_INT64,
    STORED_INT96,
    STORED_FLOAT,
    STORED_DOUBLE,
    STORED_BYTES,
    STORED_FIXED_BYTES
} stored_type;

typedef enum { NODE_REQUIRED, NODE_OPTIONAL, NODE_REPEATED } node_repetition;

/* The numbers come first, and then the dates. */
typedef enum {
    MEANS_TRUTH,
    MEANS_SIGNED,
    MEANS_UNSIGNED,
    MEANS_FLOAT,
    MEANS_DECIMAL,
    MEANS_DATE,
    MEANS_TIMESTAMP,
    MEANS_TIME,
    MEANS_TEXT,
    MEANS_UUID,
    MEANS_BYTES,
    MEANS_NOTHING
} value_meaning;

typedef struct {
    stored_type stored;
    value_meaning meaning;
    size_t size;   /* bytes of a value, or 0 if they vary; a truth value gets one */
    unsigned bits; /* that an integer needs */
    int scale;     /* the decimal places of a decimal, or of the seconds of a time */
    bool is_utc;
} value_type;

typedef struct {
    span name, element; /* the second is the node as the file has it */
    node_repetition repetition;
    size_t parent, end; /* the second is the node after its last descendant */
    size_t children, first_leaf, leaves;
    bool is_list; /* it says that it is a list or a map */
    /* How many nodes may be absent, and how many repeat, from the root down to this one. */
    unsigned defined, repeats;
    value_type type; /* of a leaf */
} schema_node;

typedef enum {
    SHAPE_PLAIN,
    SHAPE_LIST,   /* of numbers */
    SHAPE_SPARSE, /* Spark's vector, whose leaves follow */
    SHAPE_OTHER
} field_shape;

enum { SPARSE_TYPE, SPARSE_SIZE, SPARSE_INDICES, SPARSE_VALUES, SPARSE_LEAVES };

typedef struct {
    const schema_node *node, *leaf; /* the second is its last */
    field_shape shape;
    bool is_index, is_category, is_ordered; /* as the writer's hints say */
} schema_field;

typedef struct {
    schema_node *nodes; /* the root, and then each node before its descendants */
    size_t *leaves;     /* their nodes */
    schema_field *fields;
    size_t node_count, leaf_count, field_count;
} schema;

/* It points into the elements, and says nothing unless memory runs out. Call schema_free() whether
 * or not this succeeds. */
bool schema_parse(schema *own, span elements, size_t count);
void schema_free(schema *own);

static inline const schema_node *schema_leaf(const schema *own, size_t leaf)
{
    return &own->nodes[own->leaves[leaf]];
}

static inline bool is_number_type(value_type type)
{
    return type.meaning <= MEANS_DECIMAL;
}

static inline bool is_date_type(value_type type)
{
    return type.meaning == MEANS_DATE || type.meaning == MEANS_TIMESTAMP;
}

/* The level from which an entry of that leaf is an element of its innermost list. */
unsigned element_level(const schema *own, const schema_node *leaf);

/* Gives `likely` if that field has the name, else the first that has, or else NULL. */
const schema_field *schema_find(const schema *own, span name, size_t likely);

/* The elements of a schema that is being made. It starts as zeros. */
typedef struct {
    draft elements;
    size_t node_count, field_count;
} schema_draft;

void schema_copy_field(schema_draft *to, const schema *from, const schema_field *field);

typedef enum { NEW_BYTE, NEW_INTEGER, NEW_FLOAT, NEW_DOUBLE, NEW_TEXT } new_type;

/* Its values may be missing, and so may a list and its elements. */
void schema_add_field(schema_draft *to, span name, new_type type, bool is_list);

/* Puts the root before the fields, and parses them all. The draft must outlive the schema. */
bool schema_finish(schema_draft *made, schema *own);

#endif
