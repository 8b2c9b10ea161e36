/* The options of a reading: what the user has said of a file, and what the job needs of it. */
#ifndef CLI_READ_BATCH_OPTIONS_H
#define CLI_READ_BATCH_OPTIONS_H

#include "cli/read/batch/layout.h"
#include "cli/read/input/mapping.h"
#include "cli/read/input/number.h"

typedef enum { ANSWER_ANY, ANSWER_YES, ANSWER_NO } yes_or_no;

/* Zero means that the file itself must tell. */
typedef struct {
    file_format format;
    char separator, mark;
    yes_or_no header, comments;
    bool skips;
    size_t skip;                                               /* lines */
    const char *columns, *ignore, *named_categories, *missing; /* lists with commas */
    const char *array; /* the one to take from a file of several */
    const char *side_names[SIDES];
    const char *pool_sides[SIDES]; /* a pool's, which are no features of DATA if it has them too */
    vocabulary *categories; /* if not NULL, the table is mixed, and may have missing values */
    vocabulary *groups;
    vocabulary *sites; /* for the origins and destinations of a matrix that may come as pairs */
    bool has_places, has_bits, is_packed;
    bool has_distances; /* it is a precomputed matrix */
    bool has_pairs;     /* that is said to come as origins, destinations and costs */
    bool drop_incomplete;

    bool is_data;         /* it is DATA, and not a file beside it */
    const array *paths;   /* if there are several, all of DATA's files in place of the one named */
    size_t shared_path;   /* the length of the folder that they all lie in */
    bool surveys;         /* it stops once the layout has the fields and their facts */
    layout *surveyed;     /* those of all the files, which the first then takes over */
    const layout *like;   /* DATA's, for a file that holds more rows of the same kind */
    bool continues;       /* it is one of DATA's own, whose columns are settled */
    bool is_pool;         /* it is like DATA, but keeps its own names, and may be large */
    bool is_for_model;    /* what it is like is a saved model */
    bool takes_all_plain; /* it is read for the columns that are no vectors, whatever they hold */
    size_t *unknown_levels; /* if not NULL, it counts those of ordered categories, which are then
                               missing values */
    bool may_be_column;     /* one row of DATA's kind may be written as a column, as e0 may */

    int threads;      /* 0 counts as 1 */
    size_t most_held; /* the numbers, or the records, go to a file beyond so many bytes; 0: never */
    bool streams;     /* no more than a batch may be held */
    bool keep_records;  /* for as long as the data set lasts */
    bool shows_records; /* each batch has them, even if they are not kept */
    bool keep_numbers; /* they stay as they are read, so a binary row needs no record beside them */
    mapping *
        map; /* if not NULL, rows that need no change are mapped there, and batches point into it */
    size_t slice, slices; /* take only that part of the rows, and number them from 0 */
} read_options;

/* Whether the reader must gather facts, since none are known from elsewhere. */
static inline bool needs_facts(const read_options *options)
{
    return !options->continues && !options->surveyed;
}

static inline bool has_side_columns(const read_options *options)
{
    bool has_any = false;
    for (row_side side = 0; side < SIDES; side++)
        has_any = has_any || options->side_names[side];
    return has_any;
}

/* As classify(), but with --missing. A format that has missing values of its own needs no words for
 * them. */
field_kind classify_cell(const read_options *options, const layout *columns, span text, char mark,
                         double *number);

#endif
