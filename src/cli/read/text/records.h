/* Splits lines into fields. A quoted field may span lines. */
#ifndef CLI_READ_TEXT_RECORDS_H
#define CLI_READ_TEXT_RECORDS_H

#include "cli/read/batch/options.h"
#include "cli/read/input/lines.h"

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
    yes_or_no comments;
    size_t last_count; /* of the fields of the last record that was neither blank nor marked */
    struct csv_parser parser;
    array fields, unquoted, text;
    bool open, ended, failed;
} splitter;

void splitter_init(splitter *own, char separator, yes_or_no comments);
void splitter_free(splitter *own);

/* RECORD_PAST_ROWS is for a format whose rows end before its file does. */
typedef enum {
    RECORD_WHOLE,
    RECORD_OPEN,
    RECORD_TOO_LONG,
    RECORD_FAILED,
    RECORD_PAST_ROWS
} split_state;

/* A whole record lasts until the next call. Fields lose their quotes and the spaces around them. */
split_state split_line(splitter *own, span line, record *whole);

static inline span field_at(const record *whole, size_t column)
{
    return column < whole->count ? whole->fields[column] : (span){"", 0};
}

/* The length of the mark with which a comment starts, or 0. */
size_t comment_mark(span line);

#endif
