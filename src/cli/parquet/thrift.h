/* Thrift's compact protocol, in which Parquet describes its schema, its chunks and its pages. A
 * struct is read one level at a time, and nothing is allocated for it. */
#ifndef CLI_PARQUET_THRIFT_H
#define CLI_PARQUET_THRIFT_H

#include "cli/base/array.h"
#include "cli/parquet/cursor.h"

typedef struct {
    bool is_there;
    int64_t number; /* an integer, a truth value, or the length of a list */
    span bytes;     /* a string, or the elements of a list or of a struct */
} thrift_value;

enum { THRIFT_FIELDS = 20 };

/* Its fields by their numbers. Those with higher ones are passed over. */
typedef struct {
    thrift_value at[THRIFT_FIELDS];
} thrift_struct;

thrift_struct thrift_take(cursor *from);

static inline thrift_struct thrift_open(thrift_value value)
{
    return thrift_take(&(cursor){value.bytes});
}

typedef enum {
    THRIFT_TRUE = 1,
    THRIFT_FALSE,
    THRIFT_BYTE,
    THRIFT_I16,
    THRIFT_I32,
    THRIFT_I64,
    THRIFT_DOUBLE,
    THRIFT_STRING,
    THRIFT_LIST,
    THRIFT_SET,
    THRIFT_MAP,
    THRIFT_STRUCT
} thrift_type;

/* Bytes that are being written. It starts as zeros, and stays failed once memory has run out. */
typedef struct {
    array bytes;
    bool failed;
} draft;

static inline span draft_span(const draft *own)
{
    return (span){own->bytes.data, own->bytes.count};
}

void put_bytes(draft *to, span bytes);
void put_fixed(draft *to, uint64_t number, size_t count);
void put_varint(draft *to, uint64_t number);
void put_string(draft *to, span text);

/* Each of these starts a field. The elements of a list or a struct must follow, and a struct ends
 * with thrift_end(). */
void thrift_put_integer(draft *to, int id, thrift_type type, int64_t number);
void thrift_put_string(draft *to, int id, span text);
void thrift_put_list(draft *to, int id, thrift_type type, size_t count);
void thrift_put_struct(draft *to, int id);
void thrift_end(draft *to);

#endif
