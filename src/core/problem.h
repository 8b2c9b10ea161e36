/* The inside of an exemplar_problem. */
#ifndef EXM_PROBLEM_H
#define EXM_PROBLEM_H

#include "core/devices.h"

#include <pthread.h>
#include <stdatomic.h>

/* For each ground row, its distance to the nearest of e0 and the exemplars so far. */
typedef struct {
    double *values; /* NULL while there is neither */
    double mean;
    uint64_t stamp; /* changes with the values, so that a device need not load them twice */
} exm_caps;

struct exemplar_problem {
    exm_team *team; /* that of `ground`, if the problem owns it */
    exm_ground ground;
    exm_setup setup;
    exm_caps e0_caps;
    uint64_t last_stamp;
    exm_backend *backend;   /* NULL while a sample has the budget */
    exm_backend *host;      /* for EXM_FORM_HOST; made when first needed */
    exm_progress *progress; /* its own, or that of the problem of which it is a sample */
    exm_progress own_progress;
    exemplar_info info;
    char id[EXM_ID_BYTES], name[EXM_NAME_BYTES], kernel[EXM_NAME_BYTES];
    char note[EXM_MESSAGE_BYTES];
    pthread_mutex_t lock;  /* its summaries are distinct handles, which threads may use at once */
    _Atomic pid_t process; /* the one in which the lock is known to work */
};

/* Every public call on a problem runs between these two. exm_problem_leave() returns `status`. */
exemplar_status exm_problem_enter(exemplar_problem *problem);
exemplar_status exm_problem_leave(exemplar_problem *problem, exemplar_status status);

/* Opens the first back end of a new problem. */
exemplar_status exm_problem_open(exemplar_problem *problem, exm_device_request request);

/* These close the back ends, so that another problem can have their memory, and open them again. */
void exm_problem_rest(exemplar_problem *problem);
exemplar_status exm_problem_wake(exemplar_problem *problem);
exemplar_status exm_problem_wake_host(exemplar_problem *problem);

/* A problem on the same device that sums over some rows alone; see exm_ground_sample(). It is part
 * of a call on `whole`, and takes over its budget. Free it whether or not this succeeds. */
exemplar_status exm_problem_sample(exemplar_problem **sample, exemplar_problem *whole,
                                   const size_t *rows, const double *weights, size_t count);

/* Call after changing caps->values. */
void exm_caps_changed(exemplar_problem *problem, exm_caps *caps);

/* A new array of the caps. Where `caps` is NULL or has no values, they are infinite. */
double *exm_caps_copy(const exm_ground *ground, const exm_caps *caps);

#endif
