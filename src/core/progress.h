/* Telling the caller how far a call has come, and letting it cancel. */
#ifndef EXM_PROGRESS_H
#define EXM_PROGRESS_H

#include "core/error.h"

#include <math.h>

typedef struct {
    exemplar_progress callback;
    void *context;
    double start, end; /* the share of the whole call that the current phase covers */
    double from, to;   /* the same for the current piece of work */
    double reported;
} exm_progress;

/* The next piece of work starts where the last report left off, and ends at that share of the
 * phase. */
static inline void exm_progress_aim(exm_progress *progress, double to)
{
    progress->from = progress->reported;
    progress->to = progress->start + to * (progress->end - progress->start);
}

/* The next phase takes that share of what is left of the call. */
static inline void exm_progress_phase(exm_progress *progress, double share)
{
    progress->start = progress->reported;
    progress->end = progress->start + share * (1 - progress->start);
    exm_progress_aim(progress, 1);
}

static inline void exm_progress_restart(exm_progress *progress)
{
    progress->reported = 0;
    exm_progress_phase(progress, 1);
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

/* The work is done, so it is too late to cancel. */
static inline void exm_progress_finish(const exm_progress *progress)
{
    if (progress->callback && progress->reported < 1)
        progress->callback(progress->context, 1);
}

#endif
