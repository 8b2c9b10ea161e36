/* Takes bytes and integers off a run of untrusted bytes. Once it has run past the end it gives only
 * zeros, so a caller need only ask at the last whether it has failed. */
#ifndef CLI_PARQUET_CURSOR_H
#define CLI_PARQUET_CURSOR_H

#include "cli/base/span.h"

#include <stdint.h>

typedef struct {
    span rest;
    bool failed;
} cursor;

static inline span take_bytes(cursor *own, uint64_t count)
{
    if (count > own->rest.length)
        *own = (cursor){{own->rest.text, 0}, true};
    const span taken = {own->rest.text, own->failed ? 0 : (size_t)count};
    if (taken.length > 0)
        own->rest = (span){taken.text + taken.length, own->rest.length - taken.length};
    return taken;
}

/* Up to eight bytes, the lowest first. */
static inline uint64_t take_fixed(cursor *own, size_t count)
{
    const span bytes = take_bytes(own, count);
    uint64_t number = 0;
    for (size_t i = 0; i < bytes.length; i++)
        number |= (uint64_t)(unsigned char)bytes.text[i] << 8 * i;
    return number;
}

/* Seven bits a byte, the lowest first. The top bit says that more follow. */
static inline uint64_t take_varint(cursor *own)
{
    uint64_t number = 0, byte = 0x80;
    for (unsigned shift = 0; byte & 0x80 && shift < 64; shift += 7) {
        byte = take_fixed(own, 1);
        number |= (byte & 0x7f) << shift;
    }
    return number;
}

/* The same with the sign in the lowest bit. */
static inline int64_t take_signed(cursor *own)
{
    const uint64_t bits = take_varint(own);
    return (int64_t)(bits >> 1) ^ -(int64_t)(bits & 1);
}

#endif
