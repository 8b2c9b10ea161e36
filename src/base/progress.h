/* Tells the caller how far a call has come, and lets it cancel. A call is divided into stages,
 * those into phases, and those into pieces, each of which reports its own share. */
#ifndef EXM_BASE_PROGRESS_H
#define EXM_BASE_PROGRESS_H

#include "base/clock.h"
#include "base/error.h"
#include "base/note.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    exemplar_progress callback;
    void *context;
    double stage_end;  /* the share of the whole call at which the current stage ends */
    double start, end; /* the share of the whole call that the current phase covers */
    double from, to;   /* the same for the current piece of work */
    double reported;
    double interval, due; /* in seconds: between calls of the callback, and of the next */
    /* If the call looks set to take over a minute, one note gives the estimate and this advice. */
    const char *advice;
    exm_notes notes;
    double started;
    /* After the deadline, unless that is 0, the call is late. If it `interrupts`, reports then
     * cancel the work; else the work itself must look. */
    double deadline;
    bool interrupts, is_late;
    const char **name; /* where the caller reads what is being done, or NULL */
} exm_progress;

static inline exemplar_status exm_progress_init(exm_progress *progress,
                                                const exemplar_options *options)
{
    if (!(options->progress_interval >= 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "progress_interval is %g, but must be 0 or more",
                        options->progress_interval);
    *progress = (exm_progress){options->progress, options->progress_context,
                               .interval = options->progress_interval,
                               .notes = {options->note, options->note_context}};
    return EXEMPLAR_OK;
}

static inline bool exm_progress_is_due(exm_progress *progress)
{
    if (progress->interval == 0)
        return true;
    const double now = exm_seconds();
    if (now < progress->due)
        return false;
    progress->due = now + progress->interval;
    return true;
}

/* The next piece of work starts where the last report left off, and ends at that share of the whole
 * call. */
static inline void exm_progress_continue(exm_progress *progress, double to)
{
    progress->from = progress->reported;
    progress->to = to;
}

/* The same, for a share of the phase. */
static inline void exm_progress_aim(exm_progress *progress, double to)
{
    exm_progress_continue(progress, progress->start + to * (progress->end - progress->start));
}

/* The next phase takes that share of what is left of the stage. */
static inline void exm_progress_phase(exm_progress *progress, double share)
{
    progress->start = progress->reported;
    progress->end = progress->start + share * fmax(progress->stage_end - progress->start, 0);
    exm_progress_aim(progress, 1);
}

/* The next stage ends at that share of the whole call. */
static inline void exm_progress_stage(exm_progress *progress, double end)
{
    progress->stage_end = end;
    exm_progress_phase(progress, 1);
}

/* The name is a few plain words that last for ever, or NULL. */
static inline void exm_progress_name(const exm_progress *progress, const char *name)
{
    if (progress->name)
        *progress->name = name;
}

static inline void exm_progress_restart(exm_progress *progress)
{
    progress->reported = 0;
    progress->advice = NULL;
    progress->deadline = 0;
    progress->interrupts = progress->is_late = false;
    progress->started = exm_seconds();
    progress->due = progress->interval > 0 ? exm_seconds() + progress->interval : 0;
    exm_progress_stage(progress, 1);
}

/* The first seconds tell too little of the pace. */
static inline void exm_progress_advise(exm_progress *progress)
{
    const double elapsed = exm_seconds() - progress->started;
    if (elapsed < 3 || progress->reported == 0 || elapsed < 60 * progress->reported)
        return;
    const double minutes = elapsed / progress->reported / 60;
    exm_note(&progress->notes, "at this pace it will take about %.0f %s; %s",
             ceil(minutes < 120 ? minutes : minutes / 60), minutes < 120 ? "minutes" : "hours",
             progress->advice);
    progress->advice = NULL;
}

static inline exemplar_status exm_progress_time_out(exm_progress *progress)
{
    progress->is_late = true;
    return EXM_FAIL(EXEMPLAR_ERROR_CANCELLED, "the time limit has passed");
}

/* `done` is a share of the current piece. Reports never go back, even if work is repeated. */
static inline exemplar_status exm_progress_report(exm_progress *progress, double done)
{
    const double share = progress->from + done * (progress->to - progress->from);
    progress->reported = fmin(fmax(progress->reported, share), 1);
    if (progress->advice)
        exm_progress_advise(progress);
    if (progress->callback && exm_progress_is_due(progress) &&
        progress->callback(progress->context, progress->reported) != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_CANCELLED, "cancelled by the progress callback");
    return progress->interrupts && exm_seconds() > progress->deadline
               ? exm_progress_time_out(progress)
               : EXEMPLAR_OK;
}

/* Nothing cancels the work until the caller puts back what this returns. */
static inline exm_progress exm_progress_hold(exm_progress *progress)
{
    const exm_progress before = *progress;
    progress->callback = NULL;
    progress->interrupts = false;
    return before;
}

/* The work is done, so it is too late to cancel. */
static inline void exm_progress_finish(const exm_progress *progress)
{
    if (progress->callback && (progress->reported < 1 || progress->interval > 0))
        progress->callback(progress->context, 1);
}

#endif
