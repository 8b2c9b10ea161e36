/* What the command says of a selection within a radius. */
#ifndef CLI_WRITE_COVER_H
#define CLI_WRITE_COVER_H

#include "cli/job/job.h"

#include <jansson.h>

typedef struct {
    char text[256];
} cover_text;

/* How much is covered, and what the bound is. */
cover_text cover_summary(const arguments *parsed, const exemplar_result *result);

/* Adds its keys to the object, which it takes over. It returns NULL if there is no memory. */
json_t *json_add_cover(json_t *object, const job *work, const exemplar_result *result);

/* Names the rows that no candidate can cover, if there are any. */
void note_uncoverable(const job *work, const exemplar_result *result);

#endif
