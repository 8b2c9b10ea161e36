/* A clock for measuring how long something takes. It never goes back, whatever happens to the
 * date. */
#ifndef EXM_BASE_CLOCK_H
#define EXM_BASE_CLOCK_H

#include "exemplar.h"

#include <time.h>

static inline double exm_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A clock that stands still while the host waits for a device. */
static inline double exm_host_seconds(const exemplar_profile *profile)
{
    return exm_seconds() - profile->wait_seconds;
}

#endif
