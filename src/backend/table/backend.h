/* The table of operations that a back end fills, and their arguments. `sums` is the fast one: for
 * each set, with m the distance from a ground row to its nearest member, it takes three weighted
 * sums in the working precision, or hands back each m. `lists` and `scan` have headers of their
 * own. The others are exact, and decide every answer. */
#ifndef EXM_BACKEND_TABLE_BACKEND_H
#define EXM_BACKEND_TABLE_BACKEND_H

#include "backend/table/lists.h"
#include "backend/table/scan.h"
#include "base/host_memory.h"
#include "base/note.h"
#include "base/progress.h"
#include "base/sizes.h"

typedef struct {
    double gain;       /* of max(0, cap - m) */
    double loss;       /* of m */
    double gain_error; /* of m's error, where m may be below the cap: how far `gain` can be off */
} exm_sums;

enum { EXM_SUMS = 3, EXM_ID_BYTES = 24, EXM_NAME_BYTES = 160, EXM_OTHER_KERNELS_BYTES = 256 };

typedef struct {
    const exm_ground *ground; /* outlives the back end */
    exm_scaling scaling;
    exemplar_kernel kernel;
    unsigned threads;
    size_t memory_limit; /* the budget on the device; 0: none */
    exm_ledger *ledger;  /* of the host's memory */
    exm_notes notes;
    exemplar_profile *profile; /* a device adds its share; may be NULL */
    char *other_kernels;       /* a device adds the names of those that it runs; may be NULL */
    struct {
        exm_form fastest_form;
        size_t batch;
        bool on_host;
        exm_scan_room room;
    } common; /* with ranks: those fields of exm_backend, for the devices of all ranks together */
} exm_setup;

/* A custom metric in FP32 shares its device's budget with its twin in FP64. */
static inline size_t exm_fp32_share(size_t budget)
{
    return budget / 3;
}

/* Beside the ground set, an exact selection holds up to this much for each row. */
enum { EXM_BOOKKEEPING_BYTES = 256 };

/* What this rank's host holds, with room for the bookkeeping that is still to come. */
static inline size_t exm_held_bytes(const exm_setup *setup)
{
    const size_t rows = max_size(setup->ground->rows, exm_choices(setup->ground) / 2);
    const exm_ledger *ledger = setup->ledger;
    return plus(minus(ledger->used, ledger->spill.room ? ledger->paged : 0),
                times(rows, EXM_BOOKKEEPING_BYTES));
}

/* What the budget leaves beside that. */
static inline size_t exm_spare_bytes(const exm_setup *setup)
{
    return minus(exm_ledger_budget(setup->ledger), exm_held_bytes(setup));
}

/* How many of so many members a table of their distances from all ground rows holds in `room`
 * bytes. The least table counts as bookkeeping, and one beyond the largest is no faster. */
static inline size_t exm_table_members(const exm_setup *setup, size_t wanted, size_t room)
{
    enum { LEAST = 8 };
    const size_t bytes =
        setup->ground->most_rows * exm_type_size(exm_sum_type(setup->scaling.precision));
    return clamp_size(wanted, 1, min_size(max_size(room / bytes, LEAST), 32 * EXM_MIB / bytes));
}

typedef struct {
    exm_form form;
    exm_terms terms;
    const exm_sets *sets;
    const size_t *chosen; /* the numbers of the sets to take, none empty; NULL: the first `count` */
    size_t count;
    exm_progress *progress;
    exm_sums *sums; /* out: at each chosen set's number, in the units of the scaling */
    /* out, in place of `sums` if it is not NULL: for each set the distances from all ground rows,
     * in the scaling's units and sum type. All sets are then chosen, in order, and have one member.
     */
    void *distances;
    size_t first_row; /* the distances from the rows before it may be left out */
    size_t chunks;    /* out */
} exm_job;

/* The exact operations. Each uses only the fields of exm_pass that its comment names. */
typedef enum {
    /* Writes `distances` to the one member or, with `starts`, from each member's own rows. If
     * `distances` is NULL, it only checks them. */
    EXM_DISTANCES,
    /* Adds each member's gain over `caps` to its place in `totals`; without caps, minus its loss.
     * For one member it can write `distances` too. */
    EXM_GAINS,
    /* Lowers `caps` to the nearest member and, unless they are NULL, sets those rows' `labels`.
     * Unless `totals` is NULL, it adds to each member's place there what that member has taken off
     * the caps. */
    EXM_LOWER,
    /* Brings the members into `pairs`. */
    EXM_NEAREST,
    /* For one candidate, writes `distances`. It adds to `totals`, for each exemplar of `pairs`, how
     * much of the cost of its removal the candidate would save, and last the candidate's gain. */
    EXM_SWAP_SUMS,
    EXM_EXACT_OPERATIONS
} exm_operation;

/* The arguments of an exact operation. It meets each member of `sets` by itself, in order. */
typedef struct {
    exm_operation operation;
    const exm_sets *sets;
    exm_row_list rows;    /* the ground rows to take; the list starts at 0 */
    double *distances;    /* one for each listed row */
    const size_t *starts; /* member m meets the listed rows from starts[m] up to starts[m + 1] */
    double *caps;         /* one for each ground row, as are the next two */
    size_t *labels;
    exm_pair *pairs;
    exm_total *totals; /* they start at 0, and are sums over the ground rows */
    size_t total_count;
    size_t first_label; /* that of the call's first member */
    size_t before, all; /* the call's members that came before `sets`, and all of them */
    exm_progress *progress;
} exm_pass;

/* About what the host's threads take while they make lists: such a set, and a tile of distances. */
static inline size_t exm_list_scratch_bytes(const exm_setup *setup)
{
    const size_t members = EXM_DENSE_SET * sizeof(float) * min_size(setup->ground->columns, 1024);
    return setup->threads * (members + EXM_MIB / 2);
}

typedef struct exm_backend exm_backend;

/* It works in double precision, and gives the same bits on every device. It refuses a distance that
 * is negative or not finite, and can be cancelled only between members. */
typedef exemplar_status exm_exact_operation(exm_backend *backend, const exm_pass *pass);

typedef struct {
    exemplar_status (*sums)(exm_backend *backend, exm_job *job);
    exemplar_status (*lists)(exm_backend *backend, const exm_list_job *job);
    exm_exact_operation *exact[EXM_EXACT_OPERATIONS];
    void (*close)(exm_backend *backend); /* releases what its arena does not hold; may be NULL */
    exemplar_status (*scan)(exm_backend *backend, const exm_scan *job); /* NULL on "cpu" */
} exm_operations;

/* Each back end's own struct starts with this. */
struct exm_backend {
    const exm_operations *operations;
    const exm_setup *setup;
    exm_form fastest_form; /* EXM_FORM_HOST if it is exact itself */
    size_t batch;          /* the fewest one-member sets that keep the device busy */
    char id[EXM_ID_BYTES], name[EXM_NAME_BYTES], kernel[EXM_NAME_BYTES];
    bool on_host; /* whether it computes on the host's own cores */
    exm_scan_room room;
    size_t
        reserved; /* the host memory that its sums will take, beyond what the ledger has counted */
    exm_arena arena;
};

static inline void exm_backend_free(exm_backend *backend)
{
    if (backend && backend->operations->close)
        backend->operations->close(backend);
    if (backend)
        exm_arena_free(&backend->arena);
    free(backend);
}

static inline size_t exm_chosen(const exm_job *job, size_t i)
{
    return job->chosen ? job->chosen[i] : i;
}

/* Readies the job's sums for adding to, and returns how many members its sets have in all. */
static inline size_t exm_job_start(exm_job *job)
{
    size_t members = 0;
    for (size_t i = 0; i < job->count; i++) {
        if (!job->distances)
            job->sums[exm_chosen(job, i)] = (exm_sums){0};
        members += exm_set_size(job->sets, exm_chosen(job, i));
    }
    job->chunks = 0;
    return members;
}

typedef struct {
    enum { EXM_BEST_GPU, EXM_CPU, EXM_BEST_OPENCL, EXM_NUMBERED_OPENCL } kind;
    size_t number; /* for the best: which of several such devices, counting round from 0 */
    bool is_auto;  /* the user has named none, so the next best may take its place */
} exm_device_request;

/* A device's description, with room for its text. */
typedef struct {
    exemplar_device device;
    char id[EXM_ID_BYTES], name[EXM_NAME_BYTES], driver[EXM_NAME_BYTES];
} exm_device_entry;

#endif
