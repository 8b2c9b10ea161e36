/* The inside of an exemplar_problem. It holds the ground set, e0's caps, and the back ends that
 * work on them. */
#ifndef EXM_OBJECTIVE_PROBLEM_PROBLEM_H
#define EXM_OBJECTIVE_PROBLEM_PROBLEM_H

#include "backend/devices.h"
#include "base/work.h"

#include <pthread.h>
#include <stdatomic.h>

/* For each ground row, its distance to the nearest of e0 and the exemplars so far. */
typedef struct {
    double *values; /* NULL while there is neither */
    double mean;
    uint64_t stamp; /* changes with the values, so that a device need not load them twice */
    /* Whoever has the values of that stamp need only read these rows again. 0 stands for none. */
    uint64_t earlier_stamp;
    exm_row_list changed;
    uint64_t highest_stamp; /* since the values of this stamp, none has risen */
    size_t
        members; /* about how many lie behind them, which tells how many rows are near one more */
} exm_caps;

/* The rows to read again, for one who has the values of that stamp. */
static inline exm_row_list exm_caps_news(const exm_caps *caps, uint64_t stamp, size_t rows)
{
    return stamp > 0 && stamp == caps->earlier_stamp ? caps->changed
                                                     : (exm_row_list){.count = rows};
}

/* What an exemplar_info points to. It outlives the back end that it describes. */
typedef struct {
    char id[EXM_ID_BYTES], name[EXM_NAME_BYTES], kernel[EXM_NAME_BYTES], note[EXM_MESSAGE_BYTES];
    char other_kernels[EXM_OTHER_KERNELS_BYTES];
} exm_info_text;

static inline exemplar_info exm_info_of(size_t rows, size_t columns, const exm_info_text *text,
                                        const exemplar_profile *profile)
{
    return (exemplar_info){rows,
                           columns,
                           text->id,
                           text->name,
                           text->kernel,
                           text->note[0] ? text->note : NULL,
                           .profile = profile,
                           .other_kernels = text->other_kernels};
}

struct exemplar_problem {
    exm_ranks *ranks; /* that of `ground`, if the problem owns it */
    exm_ground ground;
    exm_setup setup;
    exm_caps e0_caps;
    uint64_t last_stamp;
    size_t least_sample; /* of a graph, or 0 for the usual; tests lower it to sample small data */
    /* The ground set's codes, if their arena has any. They last for one call at the most. */
    exm_matrix codes;
    exm_arena code_arena;
    exm_work work; /* during a selection that has a work folder */

    exm_backend *backend;   /* NULL while a sample has the budget */
    exm_backend *host;      /* for EXM_FORM_HOST; made when first needed */
    exm_progress *progress; /* its own, or that of the problem of which it is a sample */
    exm_progress own_progress;
    exemplar_profile own_profile; /* unless setup.profile is that of a stream or of the whole */
    double entered;               /* by exm_host_seconds() */
    exm_ledger own_ledger;        /* likewise for setup.ledger */
    exm_ledger *outer_ledger;     /* the calling thread's, from before the call under way */
    exm_mapping input;            /* the caller's rows, if they are mapped from a file */
    exemplar_info info;
    exm_info_text text;
    pthread_mutex_t lock;  /* its summaries are distinct handles, which threads may use at once */
    _Atomic pid_t process; /* the one in which the lock is known to work */
};

/* Every public call on a problem runs between these two. exm_problem_leave() returns `status`. */
exemplar_status exm_problem_enter(exemplar_problem *problem);
exemplar_status exm_problem_leave(exemplar_problem *problem, exemplar_status status);

/* Opens the first back end of a new problem. */
exemplar_status exm_problem_open(exemplar_problem *problem, exm_device_request request);

/* These close the back ends, so that another problem can have their memory, and open them again. */
void exm_problem_yield_memory(exemplar_problem *problem);
exemplar_status exm_problem_reopen(exemplar_problem *problem);

/* Gives the back end that computes that form, and opens it if need be. */
exemplar_status exm_backend_for(exemplar_problem *problem, exm_form form, exm_backend **backend);

/* Gives the fewest candidates that are worth one request for their gains. */
exemplar_status exm_problem_batch(exemplar_problem *problem, size_t *batch);

/* What the budget leaves for an array that can do with less, on the rank that has least. The back
 * end keeps the room for its sums. */
size_t exm_problem_room(const exemplar_problem *problem);

/* The same for work that asks for no sums, which would have to make do with what it leaves. */
size_t exm_problem_spare(const exemplar_problem *problem);

/* Where the budget is for the host, and is below what the call under way has had to hold, a note
 * says so. */
void exm_note_overdraft(const exemplar_problem *problem);

/* Whether the deadline has passed. All ranks ask together, and get the same answer. */
static inline bool exm_is_late(const exemplar_problem *problem)
{
    exm_progress *progress = problem->progress;
    if (progress->deadline > 0 &&
        exm_ranks_any(problem->ground.ranks, exm_seconds() > progress->deadline))
        progress->is_late = true;
    return progress->is_late;
}

/* From now on, the deadline also ends work in its midst. Ranks go on to their next check, since
 * they can stop only where they agree to. */
static inline void exm_allow_interrupts(const exemplar_problem *problem)
{
    problem->progress->interrupts = problem->progress->deadline > 0 && !problem->ground.ranks;
}

static inline exemplar_status exm_check_time(const exemplar_problem *problem)
{
    return exm_is_late(problem) ? exm_progress_time_out(problem->progress) : EXEMPLAR_OK;
}

/* Ends work that gave `status` and returns that, or the failure of another rank. If the work was
 * cancelled, the ranks can go on afterwards. */
exemplar_status exm_agree_on_ending(const exemplar_problem *problem, exemplar_status status);

/* Whether its ranks may have been cancelled at different points of their work. They all look at a
 * deadline together. */
static inline bool exm_may_have_strayed(const exemplar_problem *problem)
{
    return problem->ground.ranks && !problem->progress->is_late;
}

/* Gives all ranks the first one's rows. Each has room for them. */
exemplar_status exm_share_first_rows(const exemplar_problem *problem, size_t *rows, size_t *count);

/* Call after changing caps->values. */
void exm_caps_changed(exemplar_problem *problem, exm_caps *caps);

/* The same, where only those rows have changed, and all have fallen. The caller keeps the mean up
 * to date. */
static inline void exm_caps_fell(exemplar_problem *problem, exm_caps *caps, exm_row_list changed)
{
    caps->changed = changed;
    caps->earlier_stamp = caps->stamp;
    caps->stamp = ++problem->last_stamp;
}

/* The same, where some of those rows may have risen. */
static inline void exm_caps_moved(exemplar_problem *problem, exm_caps *caps, exm_row_list changed)
{
    exm_caps_fell(problem, caps, changed);
    caps->highest_stamp = caps->stamp;
}

/* A copy of the caps in the arena, or NULL. Where `caps` is NULL or has no values, they are
 * infinite. */
double *exm_caps_copy(const exm_ground *ground, const exm_caps *caps, exm_arena *arena);

#endif
