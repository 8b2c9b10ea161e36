/* The commands and their flags: one table serves the parser and the help. */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

#include <stddef.h>
#include <stdio.h>

typedef enum { SELECT, STREAM, EVALUATE, ASSIGN, DEVICES, COMMANDS } command_id;

typedef enum {
    FLAG_K,
    FLAG_OPTIMIZER,
    FLAG_SIEVE,
    FLAG_REFINE,
    FLAG_CERTIFY,
    FLAG_PASSES,
    FLAG_SAMPLE,
    FLAG_EPSILON,
    FLAG_RESERVOIR,
    FLAG_GRID,
    FLAG_LENGTH,
    FLAG_PATIENCE,
    FLAG_SEED,
    FLAG_INITIAL,
    FLAG_CANDIDATES,
    FLAG_SETS,
    FLAG_VECTORS,
    FLAG_EXEMPLARS,
    FLAG_CHECK,
    FLAG_METRIC,
    FLAG_GAMMA,
    FLAG_DEGREE,
    FLAG_COEF0,
    FLAG_E0,
    FLAG_WEIGHTS,
    FLAG_COLUMNS,
    FLAG_IGNORE,
    FLAG_DROP,
    FLAG_STANDARDIZE,
    FLAG_FORMAT,
    FLAG_SEPARATOR,
    FLAG_DECIMAL,
    FLAG_HEADER,
    FLAG_COMMENTS,
    FLAG_SKIP,
    FLAG_LABELS,
    FLAG_OUTPUT,
    FLAG_REPORT,
    FLAG_IMAGE,
    FLAG_DEVICE,
    FLAG_PRECISION,
    FLAG_KERNEL,
    FLAG_MEMORY,
    FLAG_THREADS,
    FLAG_JSON,
    FLAG_QUIET,
    FLAG_HELP,
    FLAGS
} flag_id;

typedef struct {
    const char *name; /* with its dashes */
    const char
        *value; /* what to call its value, or the choices with | between; NULL: it has none */
    unsigned commands, required; /* a bit for each command */
    const char *help;
} flag;

typedef struct {
    const char *name, *usage, *summary;
    const char *examples[4]; /* what follows the command's name */
} command;

extern const flag flags[FLAGS];
extern const command commands[COMMANDS];

void print_overview(FILE *to);
void print_help(command_id id);

#endif
