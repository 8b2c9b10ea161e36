/* What the core asks of a device. A back end does one thing: for each set, with m the distance from
 * a ground row to the set's nearest member, it takes three weighted sums over the ground rows. Or,
 * for sets of one member, it hands back each m. */
#ifndef EXM_BACKEND_H
#define EXM_BACKEND_H

#include "core/layout.h"
#include "core/note.h"
#include "core/progress.h"
#include "core/sets.h"

typedef struct {
    double gain;  /* of max(0, cap - m) */
    double loss;  /* of m */
    double doubt; /* of m's error, where m may be below the cap: how far `gain` can be off */
} exm_sums;

enum { EXM_SUMS = 3, EXM_ID_BYTES = 24, EXM_NAME_BYTES = 160 };

typedef struct {
    const exm_ground *ground; /* outlives the back end */
    exm_frame frame;
    exemplar_kernel kernel;
    unsigned threads;
    size_t memory_limit; /* 0: none */
    exm_notes notes;
    struct {
        exm_form fastest_form;
        size_t batch;
        bool on_host;
    } common; /* in a team: those fields of exm_backend, for the devices of all ranks together */
} exm_setup;

/* A custom metric in FP32 shares its device's budget with its twin in FP64. */
static inline size_t exm_rough_share(size_t budget)
{
    return budget / 3;
}

typedef struct {
    exm_form form;
    exm_terms terms;
    const exm_sets *sets;
    const size_t *chosen; /* the numbers of the sets to take, none of them empty */
    size_t count;
    exm_progress *progress;
    exm_sums *sums; /* out: at each chosen set's number, in the units of the frame */
    /* out, in place of `sums` if it is not NULL: for each set the distances from all ground rows,
     * in the frame's units and sum type. All sets are then chosen, in order, and have one member.
     */
    void *distances;
    size_t first_row; /* the distances from the rows before it may be left out */
    size_t chunks;    /* out */
} exm_job;

typedef struct exm_backend exm_backend;

/* Each back end's own struct starts with this. */
struct exm_backend {
    exemplar_status (*run)(exm_backend *backend, exm_job *job);
    void (*free)(exm_backend *backend);
    exm_form fastest_form; /* EXM_FORM_HOST if it is exact itself */
    const exm_frame *frame;
    size_t batch; /* the fewest one-member sets that keep the device busy */
    char id[EXM_ID_BYTES], name[EXM_NAME_BYTES], kernel[EXM_NAME_BYTES];
    bool on_host; /* whether it computes on the host's own cores */
    size_t bytes; /* what it and the problem take of the budget */
};

/* Beside the ground set, a selection holds up to this much for each row. */
enum { EXM_BOOKKEEPING_BYTES = 152 };

static inline void exm_backend_free(exm_backend *backend)
{
    if (backend)
        backend->free(backend);
}

/* Readies the job's sums for adding to, and returns how many members its sets have in all. */
static inline size_t exm_job_start(exm_job *job)
{
    size_t members = 0;
    for (size_t i = 0; i < job->count; i++) {
        if (!job->distances)
            job->sums[job->chosen[i]] = (exm_sums){0};
        members += exm_set_size(job->sets, job->chosen[i]);
    }
    job->chunks = 0;
    return members;
}

/* A device's description, with room for its text. */
typedef struct {
    exemplar_device device;
    char id[EXM_ID_BYTES], name[EXM_NAME_BYTES], driver[EXM_NAME_BYTES];
} exm_device_entry;

#endif
