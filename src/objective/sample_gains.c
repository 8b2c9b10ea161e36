/* Computes the gains of arriving rows on a stream's sample. A batch's distances bound all gains,
 * and tell which few of the sample's rows an exact gain must measure. */
#include "objective/sample_gains.h"

#include "backend/cpu/micro_kernel.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "base/total.h"
#include "ground/measure.h"
#include "objective/distances/gain_bounds.h"
#include "objective/problem/exact.h"
#include "objective/problem/request.h"

#include <stdlib.h>

/* A lighter row is taken for this heavy in a bound, so that its products do not underflow. */
#define LEAST_WEIGHT 0x1p-40

exemplar_status exm_sample_gains_init(exm_sample_gains *gains, exemplar_problem *problem)
{
    const exm_ground *ground = &problem->ground;
    const exm_sets own = exm_sets_of_rows(ground, NULL, ground->rows);
    exm_arena *arena = &gains->arena;
    *gains = (exm_sample_gains){problem};
    gains->weights = exm_take(arena, ground->rows, sizeof(double));
    gains->near = exm_take(arena, ground->rows, sizeof(size_t));
    gains->distances = exm_take(arena, ground->rows, sizeof(double));
    gains->wanted = exm_take(arena, ground->rows, sizeof(size_t));
    gains->measured = exm_take(arena, ground->rows, sizeof(double));
    EXM_TRY(arena->status);
    exm_form form;
    /* Caps fall as the sieves fill. */
    EXM_TRY(exm_bounding_form(problem, &own, problem->e0_caps.mean / 2, &form));
    EXM_TRY(exm_distance_table_open(&gains->table, problem, form, EXM_BATCH_ROWS, arena));
    gains->scans = exm_scans(problem, form) && gains->table.type == EXEMPLAR_FP32;
    for (size_t i = 0; i < ground->rows; i++)
        exm_store_real(gains->weights, gains->table.type, i,
                       fmax(exm_weight(ground, i), LEAST_WEIGHT));
    return EXEMPLAR_OK;
}

void exm_sample_gains_free(exm_sample_gains *gains)
{
    exemplar_problem_free(gains->problem);
    exm_arena_free(&gains->arena);
    exm_arena_free(&gains->batch_arena);
}

static void set_cap(const exm_sample_gains *gains, exm_sieve_caps *caps, size_t row, double cap)
{
    const exm_distance_table *table = &gains->table;
    /* Storing it may round it down. */
    const double upwards = table->type == EXEMPLAR_FP64 ? 1 + 0x1p-51 : 1 + 0x1p-22;
    caps->values[row] = cap;
    exm_store_real(caps->limits, table->type, row,
                   exm_distance_table_limit(table, row, cap) * upwards);
}

exemplar_status exm_sieve_caps_init(exm_sieve_caps *caps, const exm_sample_gains *gains,
                                    exm_arena *arena)
{
    const size_t rows = gains->table.rows;
    caps->values = exm_take(arena, rows, sizeof(double));
    caps->limits = exm_take(arena, rows, exm_type_size(gains->table.type));
    EXM_TRY(arena->status);
    for (size_t i = 0; i < rows; i++)
        set_cap(gains, caps, i, gains->problem->e0_caps.values[i]);
    return EXEMPLAR_OK;
}

static exemplar_status measure(exm_sample_gains *gains, size_t row, exm_row_list sample)
{
    const exm_sets member = exm_sets_apart(&gains->batch, row, 1);
    return exm_run_exact(gains->problem,
                         (exm_pass){EXM_DISTANCES, &member, sample, gains->measured});
}

/* A bound would pass over what a custom metric must not give. The exact pass refuses it. */
static exemplar_status check_table(exm_sample_gains *gains)
{
    const exm_distance_table *table = &gains->table;
    for (size_t m = 0; m < gains->batch.count; m++)
        for (size_t i = 0; i < table->rows; i++)
            if (!exm_is_distance(exm_distance_table_at(table, m, i)))
                return measure(gains, m, (exm_row_list){.count = table->rows});
    return EXEMPLAR_OK;
}

/* Rows far outside the sample may overflow the working precision, or even a double. */
static exemplar_status open_batch(exm_sample_gains *gains, const exm_matrix *rows, size_t first,
                                  size_t count)
{
    const exemplar_problem *problem = gains->problem;
    const exemplar_matrix view = exm_matrix_rows(rows, first, count);
    gains->row = SIZE_MAX;
    gains->given = view;
    exm_arena_free(&gains->batch_arena);
    const exemplar_status status =
        exm_sets_of_vectors(&gains->batch, &view, "the stream", &problem->ground,
                            problem->setup.threads, &gains->batch_arena);
    gains->batch.source.numbered_from = rows->numbered_from + first;
    if (status != EXEMPLAR_OK)
        gains->kind = EXM_UNREACHABLE;
    else
        gains->kind =
            exm_form_suits(problem, &gains->batch, gains->table.form) ? EXM_TABLED : EXM_UNTABLED;
    return status == EXEMPLAR_ERROR_DATA ? EXEMPLAR_OK : status;
}

exemplar_status exm_sample_gains_load(exm_sample_gains *gains, const exm_matrix *rows, size_t first,
                                      size_t *count)
{
    for (*count = min_size(*count, gains->table.capacity);; *count /= 2) {
        EXM_TRY(open_batch(gains, rows, first, *count));
        if (gains->kind == EXM_TABLED)
            break;
        if (*count == 1)
            return EXEMPLAR_OK;
    }
    gains->fetched = 0;
    for (size_t row = 0; row < *count; row++)
        gains->places[row] = SIZE_MAX;
    if (!gains->scans)
        EXM_TRY(exm_sample_gains_fetch(gains, NULL));
    return exm_is_custom(gains->problem->ground.metric.traits) ? check_table(gains) : EXEMPLAR_OK;
}

exemplar_status exm_sample_gains_fetch(exm_sample_gains *gains, const bool *wanted)
{
    size_t rows[EXM_BATCH_ROWS];
    exm_sets members = gains->batch;
    exm_distance_table rest = gains->table;
    members.members = (exm_row_list){rows, 0, 0};
    rest.numbers = (char *)rest.numbers + gains->fetched * rest.rows * exm_type_size(rest.type);
    for (size_t row = 0; gains->kind == EXM_TABLED && row < gains->batch.count; row++)
        if (gains->places[row] == SIZE_MAX && (!wanted || wanted[row])) {
            gains->places[row] = gains->fetched++;
            rows[members.members.count++] = row;
        }
    return members.members.count > 0
               ? exm_distance_table_fill(&rest, &members, 0, members.members.count)
               : EXEMPLAR_OK;
}

static size_t place_of(const exm_sample_gains *gains, size_t row)
{
    return gains->kind == EXM_TABLED ? gains->places[row] : 0;
}

void exm_sample_gains_bounds(const exm_sample_gains *gains, size_t row,
                             const exm_sieve_caps *const *all_caps, size_t count, double *bounds)
{
    const exm_distance_table *table = &gains->table;
    const exm_isa *isa = exm_widest_isa();
    const exm_micro_kernel *kernel =
        table->type == EXEMPLAR_FP64 ? exm_fp64_kernel(isa) : exm_fp32_kernel(isa);
    const double factor =
        table->factor / gains->problem->ground.total_weight * (1 + exm_summing_error(table->type));
    exm_gain_task task = {table->rows,
                          (const char *)table->numbers +
                              place_of(gains, row) * table->rows * exm_type_size(table->type),
                          .weights = gains->weights};
    for (size_t first = 0; first < count; first += EXM_CAP_SETS) {
        for (size_t set = 0; set < EXM_CAP_SETS; set++) {
            task.caps[set] = all_caps[min_size(first + set, count - 1)]->limits;
            task.gains[set] = gains->kind == EXM_UNTABLED ? INFINITY : 0;
        }
        if (gains->kind == EXM_TABLED)
            kernel->gains(&task);
        for (size_t set = 0; set < min_size(EXM_CAP_SETS, count - first); set++)
            bounds[first + set] = task.gains[set] * factor;
    }
}

typedef struct {
    const exm_sample_gains *gains;
    const exm_sieve_caps *const *all_caps;
    size_t count;
    double *bounds;
} bounding;

static void bound_row(void *context, size_t row, unsigned thread)
{
    (void)thread;
    const bounding *work = context;
    exm_sample_gains_bounds(work->gains, row, work->all_caps, work->count,
                            work->bounds + row * work->count);
}

exemplar_status exm_sample_gains_bound_batch(exm_sample_gains *gains,
                                             const exm_sieve_caps *const *all_caps, size_t count,
                                             double *bounds)
{
    exemplar_problem *problem = gains->problem;
    if (!gains->scans || gains->kind != EXM_TABLED || count > problem->setup.common.room.places) {
        EXM_TRY(exm_sample_gains_fetch(gains, NULL));
        exm_parallel(problem->setup.threads, gains->batch.count, bound_row,
                     &(bounding){gains, all_caps, count, bounds});
        return EXEMPLAR_OK;
    }
    EXM_SCRATCH(scratch);
    const float **limits = exm_take(&scratch, count, sizeof *limits);
    EXM_TRY(scratch.status);
    for (size_t set = 0; set < count; set++)
        limits[set] = all_caps[set]->limits;
    EXM_TRY(
        exm_request_scan(problem, &problem->e0_caps,
                         (exm_scan){EXM_SCAN_SIEVES, gains->table.form, .members = &gains->batch,
                                    .count = count, .limits = limits, .sums = bounds}));
    for (size_t i = 0; i < gains->batch.count * count; i++)
        bounds[i] /= problem->ground.total_weight;
    return EXEMPLAR_OK;
}

static exemplar_status measure_near(exm_sample_gains *gains, size_t row)
{
    for (size_t i = 0; gains->row != row && i < gains->table.rows; i++)
        gains->distances[i] = NAN;
    gains->row = row;
    size_t count = 0;
    for (size_t j = 0; j < gains->near_count; j++) {
        gains->wanted[count] = gains->near[j];
        count += isnan(gains->distances[gains->near[j]]) != 0;
    }
    if (count > 0)
        EXM_TRY(measure(gains, row, (exm_row_list){gains->wanted, 0, count}));
    for (size_t j = 0; j < count; j++)
        gains->distances[gains->wanted[j]] = gains->measured[j];
    return EXEMPLAR_OK;
}

exemplar_status exm_sample_gains_exact(exm_sample_gains *gains, size_t row,
                                       const exm_sieve_caps *caps, double *gain)
{
    const exm_ground *ground = &gains->problem->ground;
    const exm_distance_table *table = &gains->table;
    size_t count = 0;
    for (size_t i = 0; gains->kind != EXM_UNREACHABLE && i < ground->rows; i++) {
        gains->near[count] = i;
        count +=
            gains->kind == EXM_UNTABLED ||
            exm_load_real(table->numbers, table->type, place_of(gains, row) * table->rows + i) <
                exm_load_real(caps->limits, table->type, i);
    }
    gains->near_count = count;
    EXM_TRY(measure_near(gains, row));
    exm_total total = {0};
    for (size_t j = 0; j < count; j++) {
        const size_t i = gains->near[j];
        if (gains->distances[i] < caps->values[i]) {
            total_add_difference(&total, exm_weight(ground, i), caps->values[i],
                                 gains->distances[i]);
        }
    }
    *gain = total_value(total) / ground->total_weight;
    return EXEMPLAR_OK;
}

void exm_sample_gains_accept(const exm_sample_gains *gains, exm_sieve_caps *caps)
{
    for (const size_t *i = gains->near; i < gains->near + gains->near_count; i++)
        if (gains->distances[*i] < caps->values[*i])
            set_cap(gains, caps, *i, gains->distances[*i]);
}
