/* The commands and their flags. One table serves the parser and the help, so the two cannot
 * disagree. */
#ifndef CLI_OPTIONS_FLAGS_H
#define CLI_OPTIONS_FLAGS_H

#include <stdbool.h>

#include "cli/read/batch/layout.h"
#include <stdint.h>
#include <stdio.h>

typedef enum { SELECT, STREAM, EVALUATE, ASSIGN, DEVICES, COMMANDS } command_id;

typedef enum {
    FLAG_K,
    FLAG_OPTIMIZER,
    FLAG_SIEVE,
    FLAG_REFINE,
    FLAG_OBJECTIVE,
    FLAG_SEED,
    FLAG_RESERVOIR,
    FLAG_GRID,
    FLAG_LENGTH,
    FLAG_PATIENCE,
    FLAG_SETS,
    FLAG_VECTORS,
    FLAG_EXEMPLARS,
    FLAG_MODEL,
    FLAG_CHECK,
    FLAG_NEIGHBOURS,
    FLAG_WORK,
    FLAG_SAMPLE,
    FLAG_EPSILON,
    FLAG_RADIUS,
    FLAG_COVER,
    FLAG_APART,
    FLAG_CERTIFY,
    FLAG_PASSES,
    FLAG_GAP,
    FLAG_TIME_LIMIT,
    FLAG_FROM,
    FLAG_GIVEN,
    FLAG_INITIAL,
    FLAG_CANDIDATES,
    FLAG_ONLY_COMPLETE,
    FLAG_WEIGHTS,
    FLAG_GROUPS,
    FLAG_QUOTA,
    FLAG_SCORES,
    FLAG_SCORE_WEIGHT,
    FLAG_COSTS,
    FLAG_BUDGET,
    FLAG_OPENING_COSTS,
    FLAG_CAPACITY,
    FLAG_MIN_SIZE,
    FLAG_DEMANDS,
    FLAG_METRIC,
    FLAG_GAMMA,
    FLAG_DEGREE,
    FLAG_COEF0,
    FLAG_PACKED,
    FLAG_CATEGORIES,
    FLAG_COLUMN_WEIGHTS,
    FLAG_STANDARDIZE,
    FLAG_E0,
    FLAG_ARRAY,
    FLAG_COLUMNS,
    FLAG_IGNORE,
    FLAG_MISSING,
    FLAG_DROP,
    FLAG_FORMAT,
    FLAG_SEPARATOR,
    FLAG_DECIMAL,
    FLAG_HEADER,
    FLAG_COMMENTS,
    FLAG_SKIP,
    FLAG_LABELS,
    FLAG_OUTPUT,
    FLAG_CLUSTER_COLUMNS,
    FLAG_SAVE,
    FLAG_REPORT,
    FLAG_IMAGE,
    FLAG_DEVICE,
    FLAG_PRECISION,
    FLAG_KERNEL,
    FLAG_MEMORY,
    FLAG_THREADS,
    FLAG_PROFILE,
    FLAG_JSON,
    FLAG_QUIET,
    FLAG_HELP,
    FLAGS
} flag_id;

/* A word that a flag takes, and what it stands for. A list of them ends with one that has no name.
 * A name with a colon, such as custom:FILE, takes any text after that. */
typedef struct {
    const char *name;
    unsigned value;
} choice;

typedef enum {
    TAKES_TEXT, /* or nothing */
    TAKES_CHOICE,
    TAKES_CHARACTER,      /* a choice, or the character that it stands for */
    TAKES_COUNT,          /* from `least` to `most` */
    TAKES_COUNT_OR_SHARE, /* the same, a range of those, or a percentage, which becomes `number` */
    TAKES_FROM_ZERO,
    TAKES_ABOVE_ZERO,
    TAKES_FRACTION,
    TAKES_SHARE, /* from 0 to below 1, or the same as a percentage */
    TAKES_PART   /* likewise above 0 and up to 1 */
} value_kind;

typedef struct {
    const char *name;  /* with its dashes */
    const char *value; /* what the help calls its value, unless that lists the choices */
    unsigned commands; /* a bit for each command */
    const char *help;
    value_kind kind;
    uint64_t least, most;
    const choice *choices;
    bool is_required, may_be_empty;
} flag;

typedef struct {
    char text[256];
} value_text;

/* What the flag takes, such as "N" or "yes|no". It is empty if that is nothing. */
value_text value_of(flag_id id);

/* The word for one of the flag's choices. */
const char *choice_name(flag_id id, unsigned value);

typedef struct {
    const char *name, *usage, *summary;

} command;

extern const flag flags[FLAGS];
extern const command commands[COMMANDS];
extern const flag_id side_flags[SIDES];

/* These two are in help.c. */
void print_overview(FILE *to);
void print_help(command_id id);

#endif
