/* Splits lines into fields. A quoted field may span lines. */
#ifndef CLI_RECORDS_H
#define CLI_RECORDS_H

#include "cli/read/lines.h"

#include <csv.h>

typedef struct {
    span text; /* as in the input */
    const span *fields;
    size_t count;
    size_t filled; /* the fields up to the last that is not empty */
    bool marked;   /* it starts like a comment */
} record;

typedef struct {
    char separator; /* a space stands for any run of spaces and tabs */
    struct csv_parser parser;
    array fields, unquoted, text;
    bool open, ended, failed;
} splitter;

void splitter_init(splitter *own, char separator);
void splitter_free(splitter *own);

typedef enum { RECORD_WHOLE, RECORD_OPEN, RECORD_TOO_LONG, RECORD_FAILED } split_state;

/* A whole record lasts until the next call. Fields lose their quotes and the spaces around them. */
split_state split_line(splitter *own, span line, record *whole);

/* The length of the mark with which a comment starts, or 0. */
size_t comment_mark(span line);

#endif
