/* Telling the caller how far a call has come, and letting it cancel. */
#ifndef EXM_PROGRESS_H
#define EXM_PROGRESS_H

#include "core/error.h"

#include <math.h>

typedef struct {
    exemplar_progress callback;
    void *context;
    double from, to; /* the share of the whole call that the current piece of work covers */
    double reported;
} exm_progress;

/* The next piece of work starts where the last report left off, and ends at `to`. */
static inline void exm_progress_aim(exm_progress *progress, double to)
{
    progress->from = progress->reported;
    progress->to = to;
}

/* `done` is a share of the current piece. Reports never go back, even if work is repeated. */
static inline exemplar_status exm_progress_report(exm_progress *progress, double done)
{
    const double share = progress->from + done * (progress->to - progress->from);
    progress->reported = fmin(fmax(progress->reported, share), 1);
    if (progress->callback && progress->callback(progress->context, progress->reported) != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_CANCELLED, "cancelled by the progress callback");
    return EXEMPLAR_OK;
}

#endif
