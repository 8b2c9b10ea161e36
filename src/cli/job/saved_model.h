/* The model of assign --model, and how DATA is read to fit it. */
#ifndef EXM_CLI_JOB_SAVED_MODEL_H
#define EXM_CLI_JOB_SAVED_MODEL_H

#include "cli/job/job.h"

/* It starts as zeros. */
typedef struct {
    exemplar_model *model;
    arguments arguments; /* the user's, with the model's metric */
    layout columns;      /* as those of the file that it was made from */
    vocabulary *levels;  /* for each of the model's columns */
    size_t unknown_levels;
} saved_model;

/* Reads the model, and then DATA as job_read() does, in the model's columns. The job then points to
 * it. Call saved_model_free() after job_close(), whether or not this succeeds. */
bool saved_model_read(saved_model *own, job *work);
void saved_model_free(saved_model *own);

#endif
