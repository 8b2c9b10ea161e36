/* Takes a fingerprint of each row that may be a member. Each rank hashes its own rows, and only the
 * fingerprints are exchanged. */
#include "ground/fingerprint.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"

#include <string.h>

enum { COLUMNS_AT_ONCE = 1024 };

typedef struct {
    exm_matrix rows;
    exm_fingerprint *prints;
    size_t per_word; /* the numbers that are hashed at once */
} hashing;

typedef union {
    uint64_t words[EXM_STRIP];
    double doubles[EXM_STRIP];
    float floats[2 * EXM_STRIP];
} strip;

/* Adding 0 turns a negative zero into the zero that it equals. */
static void read_words(const hashing *work, size_t row, size_t first, size_t width, strip *own)
{
    const exemplar_matrix *view = &work->rows.view;
    const size_t at = row * (size_t)view->row_stride + first;
    own->words[(width - 1) / work->per_word] = 0;
    if (work->per_word == 1) {
        exm_matrix_read(&work->rows, row, first, width, own->doubles);
#pragma omp simd
        for (size_t c = 0; c < width; c++)
            own->doubles[c] += 0.0;
    } else if (view->type == EXEMPLAR_FP32) {
#pragma omp simd
        for (size_t c = 0; c < width; c++)
            own->floats[c] = ((const float *)view->data)[at + c] + 0.0F;
    } else {
        const size_t size = exm_type_size(view->type);
        memcpy(own, (const char *)view->data + at * size, width * size);
    }
}

/* Several words are mixed side by side, so that none waits for the one before. */
static void hash_rows(void *context, size_t task, unsigned thread)
{
    enum { LANES = 4 };
    (void)thread;
    const hashing *work = context;
    const size_t columns = exm_matrix_columns(&work->rows), step = exm_rows_per_task(columns + 1);
    for (size_t row = task * step; row < min_size((task + 1) * step, work->rows.view.rows); row++) {
        uint64_t lanes[LANES] = {0};
        for (size_t first = 0, width; first < columns; first += width) {
            strip own;
            width = min_size(EXM_STRIP * work->per_word, columns - first);
            read_words(work, row, first, width, &own);
            const size_t words = divide_up(width, work->per_word);
            for (size_t w = 0; w < words; w += LANES)
#pragma GCC unroll 4
                for (size_t lane = 0; lane < LANES; lane++)
                    if (w + lane < words)
                        lanes[lane] = exm_mix(lanes[lane] ^ own.words[w + lane]);
        }
        work->prints[row] = exm_fingerprint_of(lanes, sizeof lanes);
    }
}

/* Every rank has a part of each column, so a column's print is that of its parts' prints. */
static exemplar_status join_parts(exm_ranks *ranks, exm_fingerprint *prints, size_t count)
{
    const exm_link *link = exm_ranks_link(ranks);
    EXM_SCRATCH(scratch);
    exm_fingerprint *parts = exm_take(&scratch, link->size, COLUMNS_AT_ONCE * sizeof *parts);
    EXM_TRY(scratch.status);
    for (size_t step; count > 0; count -= step, prints += step) {
        step = min_size(count, COLUMNS_AT_ONCE);
        memcpy(parts + link->rank * step, prints, step * sizeof *prints);
        EXM_TRY(exm_ranks_gather(ranks, parts, step * sizeof *parts, 1));
        memcpy(prints, parts, step * sizeof *prints);
        for (size_t at = step; at < link->size * step; at++) {
            const exm_fingerprint both[] = {prints[at % step], parts[at]};
            prints[at % step] = exm_fingerprint_of(both, sizeof both);
        }
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_fingerprint_choices(const exm_ground *ground, unsigned threads,
                                        exm_fingerprint *prints)
{
    const bool lookup = exm_is_lookup(ground);
    hashing work = {exm_choice_matrix(ground), prints + (lookup ? 0 : ground->first_row), 1};
    /* Ranks may hold equal rows in different types, and a direction is not stored at all. */
    if (!ground->ranks && !work.rows.lengths && work.rows.view.column_stride == 1)
        work.per_word = sizeof(uint64_t) / exm_type_size(work.rows.view.type);
    const size_t own = work.rows.view.rows;
    exm_parallel(threads, divide_up(own, exm_rows_per_task(exm_matrix_columns(&work.rows) + 1)),
                 hash_rows, &work);
    if (!lookup)
        return exm_ranks_gather(ground->ranks, prints, sizeof *prints, own);
    return join_parts(ground->ranks, prints, own);
}

static exm_fingerprint print_of_metric(const exm_ground *ground)
{
    const exm_metric *metric = &ground->metric;
    const double numbers[] = {
        metric->kind,     metric->degree,           metric->gamma,
        metric->coef0,    (double)ground->columns,  ground->exponent,
        metric->exponent, ground->matrix.view.type, (double)metric->input_columns};
    exm_fingerprint print = exm_fingerprint_of(numbers, sizeof numbers);
    for (size_t c = 0; metric->mixed && c < metric->input_columns; c++)
        print = exm_fingerprint_on(print, &metric->mixed[c].weight, sizeof(double));
    return exm_fingerprint_on(print, metric->source, metric->source ? strlen(metric->source) : 0);
}

exemplar_status exm_fingerprint_ground(const exm_ground *ground, const double *numbers,
                                       exm_fingerprint *print)
{
    const exm_link *link = exm_ranks_link(ground->ranks);
    const size_t bytes = ground->rows * sizeof(double);
    EXM_SCRATCH(scratch);
    exm_fingerprint *all = exm_take(&scratch, link->size, sizeof *all);
    EXM_TRY(scratch.status);
    exm_fingerprint own = exm_fingerprint_on(print_of_metric(ground), ground->matrix.view.data,
                                             ground->rows * exm_row_bytes(ground));
    own = exm_fingerprint_on(own, ground->weights, ground->weights ? bytes : 0);
    all[link->rank] = exm_fingerprint_on(own, numbers, numbers ? bytes : 0);
    EXM_TRY(exm_ranks_gather(ground->ranks, all, sizeof *all, 1));
    *print = exm_fingerprint_of(all, link->size * sizeof *all);
    return EXEMPLAR_OK;
}
