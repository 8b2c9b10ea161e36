/* Guards CLBlast's cache of programs. One lock covers every call, and the cache is emptied before a
 * context is released or the process ends. */
#include "backend/opencl/driver/clblast_cache.h"

#include "backend/opencl/driver/device.h"

#include <clblast_c.h>
#include <pthread.h>
#include <stdlib.h>

/* CLBlast's first call on a device fills caches that it does not guard well. */
static pthread_mutex_t clblast_lock = PTHREAD_MUTEX_INITIALIZER;
static bool cache_filled;

void exm_clblast_forget(void)
{
    pthread_mutex_lock(&clblast_lock);
    if (cache_filled)
        CLBlastClearCache();
    cache_filled = false;
    pthread_mutex_unlock(&clblast_lock);
}

static void *forget_in_thread(void *unused)
{
    exm_clblast_forget();
    return unused;
}

/* Left to itself, CLBlast releases its programs after the driver has shut down, which crashes some.
 * By the time this runs, the exiting thread has lost the driver's thread-local state too, so a new
 * thread does the work. */
static void forget_at_exit(void)
{
    pthread_t helper;
    if (!exm_cl_forked() && pthread_create(&helper, NULL, forget_in_thread, NULL) == 0)
        pthread_join(helper, NULL);
}

void exm_clblast_enter(void)
{
    pthread_mutex_lock(&clblast_lock);
}

void exm_clblast_leave(void)
{
    static bool forgets_at_exit;
    cache_filled = true;
    /* Handlers run in reverse order, so one that is added this late runs before the driver's. */
    if (!forgets_at_exit)
        forgets_at_exit = atexit(forget_at_exit) == 0;
    pthread_mutex_unlock(&clblast_lock);
}
