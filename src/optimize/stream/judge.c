/* The sample on a device, against which arriving rows are measured. */
#include "optimize/stream/judge.h"

#include "core/bounds.h"
#include "core/exact.h"
#include "core/measure.h"
#include "core/memory.h"
#include "core/request.h"
#include "core/sizes.h"
#include "core/total.h"

#include <stdlib.h>

enum { BATCH_ROWS = 512 };

/* A lighter row is taken for this heavy in a bound, so that its products do not underflow. */
#define LEAST_WEIGHT 0x1p-40

exemplar_status exm_judge_init(exm_judge *judge, exemplar_problem *problem)
{
    const exm_ground *ground = &problem->ground;
    const exm_sets own = exm_sets_of_rows(ground, NULL, ground->rows);
    *judge = (exm_judge){.problem = problem,
                         .weights = exm_allocate(ground->rows, sizeof(double)),
                         .near = exm_allocate(ground->rows, sizeof(size_t)),
                         .distances = exm_allocate(ground->rows, sizeof(double)),
                         .wanted = exm_allocate(ground->rows, sizeof(size_t)),
                         .measured = exm_allocate(ground->rows, sizeof(double))};
    if (!judge->weights || !judge->near || !judge->distances || !judge->wanted || !judge->measured)
        return EXEMPLAR_ERROR_MEMORY;
    exm_form form;
    /* Caps fall as the sieves fill. */
    EXM_TRY(exm_bounding_form(problem, &own, problem->e0_caps.mean / 2, &form));
    EXM_TRY(exm_table_open(&judge->table, problem, form, BATCH_ROWS));
    for (size_t i = 0; i < ground->rows; i++)
        exm_store_real(judge->weights, judge->table.type, i,
                       fmax(exm_weight(ground, i), LEAST_WEIGHT));
    return EXEMPLAR_OK;
}

void exm_judge_free(exm_judge *judge)
{
    exm_sets_close(&judge->batch);
    exm_table_close(&judge->table);
    exemplar_problem_free(judge->problem);
    free(judge->weights);
    free(judge->near);
    free(judge->distances);
    free(judge->wanted);
    free(judge->measured);
}

static void set_cap(const exm_judge *judge, exm_cover *cover, size_t row, double cap)
{
    const exm_table *table = &judge->table;
    const double norm = judge->problem->ground.norms[row];
    const double slack = fmax(exm_distance_error(&table->rounding, norm, 0),
                              exm_distance_error(&table->rounding, norm, cap)) +
                         table->rounding.of_distance * cap;
    /* Storing it may round it down. */
    const double upwards = table->type == EXEMPLAR_FP64 ? 1 + 0x1p-51 : 1 + 0x1p-22;
    cover->caps[row] = cap;
    exm_store_real(cover->limits, table->type, row,
                   cap > 0 ? (cap + slack) * upwards / table->factor : 0);
}

exemplar_status exm_cover_init(exm_cover *cover, const exm_judge *judge)
{
    const size_t rows = judge->table.rows;
    *cover = (exm_cover){exm_allocate(rows, sizeof(double)),
                         exm_allocate(rows, exm_type_size(judge->table.type))};
    if (!cover->caps || !cover->limits)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t i = 0; i < rows; i++)
        set_cap(judge, cover, i, judge->problem->e0_caps.values[i]);
    return EXEMPLAR_OK;
}

void exm_cover_free(exm_cover *cover)
{
    free(cover->caps);
    free(cover->limits);
}

static exemplar_status measure(exm_judge *judge, size_t row, exm_row_list sample)
{
    const exm_sets member = exm_sets_apart(&judge->batch, row, 1);
    return exm_exact_distances(judge->problem, &member, sample, judge->measured);
}

/* A bound would pass over what a custom metric must not give. The exact pass refuses it. */
static exemplar_status check_table(exm_judge *judge)
{
    const exm_table *table = &judge->table;
    for (size_t m = 0; m < judge->batch.count; m++)
        for (size_t i = 0; i < table->rows; i++)
            if (!exm_is_distance(exm_table_at(table, m, i)))
                return measure(judge, m, (exm_row_list){.count = table->rows});
    return EXEMPLAR_OK;
}

/* Rows far outside the sample may overflow the working precision, or even a double. */
static exemplar_status open_batch(exm_judge *judge, const exm_matrix *rows, size_t first,
                                  size_t count)
{
    const exemplar_problem *problem = judge->problem;
    const exemplar_matrix view = exm_matrix_rows(rows, first, count);
    judge->row = SIZE_MAX;
    exm_sets_close(&judge->batch);
    const exemplar_status status = exm_sets_of_vectors(&judge->batch, &view, "the stream",
                                                       &problem->ground, problem->setup.threads);
    judge->batch.source.numbered_from = rows->numbered_from + first;
    if (status != EXEMPLAR_OK)
        judge->kind = EXM_UNREACHABLE;
    else
        judge->kind =
            exm_form_suits(problem, &judge->batch, judge->table.form) ? EXM_TABLED : EXM_UNTABLED;
    return status == EXEMPLAR_ERROR_DATA ? EXEMPLAR_OK : status;
}

exemplar_status exm_judge_load(exm_judge *judge, const exm_matrix *rows, size_t first,
                               size_t *count)
{
    for (*count = min_size(*count, judge->table.capacity);; *count /= 2) {
        EXM_TRY(open_batch(judge, rows, first, *count));
        if (judge->kind == EXM_TABLED)
            break;
        if (*count == 1)
            return EXEMPLAR_OK;
    }
    EXM_TRY(exm_table_fill(&judge->table, &judge->batch, 0, *count));
    return judge->problem->ground.metric.kind == EXEMPLAR_METRIC_CUSTOM ? check_table(judge)
                                                                        : EXEMPLAR_OK;
}

void exm_judge_bounds(const exm_judge *judge, size_t row, const exm_cover *const *covers,
                      size_t count, double *bounds)
{
    const exm_table *table = &judge->table;
    const exm_isa *isa = exm_widest_isa();
    const exm_micro_kernel *kernel = table->type == EXEMPLAR_FP64 ? isa->fp64 : isa->fp32;
    const double factor =
        table->factor / judge->problem->ground.total_weight * (1 + exm_summing_error(table->type));
    exm_gain_task task = {
        table->rows, (const char *)table->numbers + row * table->rows * exm_type_size(table->type),
        .weights = judge->weights};
    for (size_t first = 0; first < count; first += EXM_CAP_SETS) {
        for (size_t set = 0; set < EXM_CAP_SETS; set++) {
            task.caps[set] = covers[min_size(first + set, count - 1)]->limits;
            task.gains[set] = judge->kind == EXM_UNTABLED ? INFINITY : 0;
        }
        if (judge->kind == EXM_TABLED)
            kernel->gains(&task);
        for (size_t set = 0; set < min_size(EXM_CAP_SETS, count - first); set++)
            bounds[first + set] = task.gains[set] * factor;
    }
}

static exemplar_status measure_near(exm_judge *judge, size_t row)
{
    for (size_t i = 0; judge->row != row && i < judge->table.rows; i++)
        judge->distances[i] = NAN;
    judge->row = row;
    size_t count = 0;
    for (size_t j = 0; j < judge->near_count; j++) {
        judge->wanted[count] = judge->near[j];
        count += isnan(judge->distances[judge->near[j]]) != 0;
    }
    if (count > 0)
        EXM_TRY(measure(judge, row, (exm_row_list){judge->wanted, 0, count}));
    for (size_t j = 0; j < count; j++)
        judge->distances[judge->wanted[j]] = judge->measured[j];
    return EXEMPLAR_OK;
}

exemplar_status exm_judge_gain(exm_judge *judge, size_t row, const exm_cover *cover, double *gain)
{
    const exm_ground *ground = &judge->problem->ground;
    const exm_table *table = &judge->table;
    size_t count = 0;
    for (size_t i = 0; judge->kind != EXM_UNREACHABLE && i < ground->rows; i++) {
        judge->near[count] = i;
        count += judge->kind == EXM_UNTABLED ||
                 exm_load_real(table->numbers, table->type, row * table->rows + i) <
                     exm_load_real(cover->limits, table->type, i);
    }
    judge->near_count = count;
    EXM_TRY(measure_near(judge, row));
    exm_total total = {0};
    for (size_t j = 0; j < count; j++) {
        const size_t i = judge->near[j];
        if (judge->distances[i] < cover->caps[i]) {
            total_add_weighted(&total, exm_weight(ground, i), cover->caps[i]);
            total_add_weighted(&total, exm_weight(ground, i), -judge->distances[i]);
        }
    }
    *gain = total_value(total) / ground->total_weight;
    return EXEMPLAR_OK;
}

void exm_judge_accept(const exm_judge *judge, exm_cover *cover)
{
    for (const size_t *i = judge->near; i < judge->near + judge->near_count; i++)
        if (judge->distances[*i] < cover->caps[*i])
            set_cap(judge, cover, *i, judge->distances[*i]);
}
