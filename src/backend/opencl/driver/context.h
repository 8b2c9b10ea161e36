/* What all problems on one device share: its context, its built programs and the probe's findings.
 * They last until the process ends, so that only the first problem waits for a compiler. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_CONTEXT_H
#define EXM_BACKEND_OPENCL_DRIVER_CONTEXT_H

#include "backend/opencl/driver/device.h"
#include "backend/opencl/plan/variant.h"

#include <pthread.h>

typedef struct {
    const exm_shape *shape; /* NULL until it is chosen */
    bool half_arithmetic;
    const exm_list_shape *list_shape; /* NULL: the one that goes with `shape` */
} exm_tuning;

/* What a probe has found of a variant for scans or lists. */
typedef struct exm_finding {
    struct exm_finding *next;
    char options[EXM_OPTIONS_BYTES];
    bool works;
    exm_products products; /* the form to use, for coded lists */
} exm_finding;

typedef struct exm_program exm_program;

typedef struct {
    exm_cl_device device;
    cl_context context;
    size_t users;
    pthread_mutex_t programs_lock, tunings_lock;
    exm_program *programs;
    exm_tuning tunings[EXEMPLAR_FP16 + 1][2]; /* by precision and exm_needs_room() */
    exm_finding *findings;                    /* the lock of the tunings guards these too */
} exm_context;

exemplar_status exm_context_acquire(const exm_cl_device *device, exm_context **context);

/* Counts one more user, and returns `context`. */
exm_context *exm_context_share(exm_context *context);
void exm_context_release(exm_context *context);

/* After a driver's failure the context may be dead, so later problems get a new one. */
void exm_context_retire(exm_context *context);

/* Builds the program if need be. It belongs to the context. Sets *refused if the compiler has
 * turned it down. */
exemplar_status exm_context_program(exm_context *context, const exm_variant *variant,
                                    cl_program *program, bool *refused);

#endif
