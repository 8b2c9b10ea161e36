/* Turns a back end's distances into 16-bit codes. Each is first lowered by its error bound, and
 * then rounded down. */
#include "shortcuts/codes.h"

#include "base/memory.h"
#include "objective/distances/gain_bounds.h"

/* More than single precision loses in making a code, and in adding codes up. */
#define CODING_MARGIN 0x1p-20
#define SUMMING_MARGIN 0x1p-14

/* Weights are raised to this, so that no product underflows. */
#define LEAST_WEIGHT 0x1p-80

/* The largest distance between usual rows gets about the largest code. That is low enough for any
 * distance beyond it too. */
static double find_scale(const exm_ground *ground, double factor)
{
    const double reach = exm_usual_reach(ground);
    /* The kernel multiplies by a float. */
    return ldexp(1, 30 - ilogb(fmin(fmax(reach / factor, 0x1p-90), 0x1p120))) / factor;
}

/* But for EXM_LAW_ROOT an error is concave, so it lies under e + e * distance / typical, where e is
 * the error at any typical distance. */
static void find_errors(exm_coding *coding, double typical)
{
    const exm_ground *ground = &coding->problem->ground;
    const exm_error_bound *error_bound = &coding->table.error_bound;
    const bool rooted = error_bound->law == EXM_LAW_ROOT;
    typical = fmax(typical, 1 / coding->scale);
    coding->task = (exm_coding_task){
        .scale = coding->scale * coding->table.factor,
        .growth = rooted ? 0 : (float)(1 / (typical * coding->scale)),
        .relative_error = (float)(CODING_MARGIN + (rooted ? error_bound->of_distance : 0)),
        .rooted = rooted};
    for (size_t i = 0; i < ground->rows; i++) {
        const double error =
            exm_distance_error(error_bound, ground->norms[i], rooted ? 0 : typical);
        const double weight = exm_weight(ground, i);
        coding->distance_errors[i] =
            (float)fmin(error * coding->scale * (1 + CODING_MARGIN) + 0x1p-30, 0x1p60);
        coding->weights[i] = weight > 0 ? (float)fmax(weight, LEAST_WEIGHT) : 0;
    }
}

exemplar_status exm_coding_open(exm_coding *coding, exemplar_problem *problem, size_t members,
                                exm_arena *arena, exm_arena *table_arena)
{
    const exm_ground *ground = &problem->ground;
    *coding = (exm_coding){problem};
    coding->distance_errors = exm_take(arena, ground->rows, sizeof(float));
    coding->weights = exm_take(arena, ground->rows, sizeof(float));
    coding->limits = exm_take_zeros(arena, ground->rows, sizeof(float));
    EXM_TRY(arena->status);
    const exm_isa *isa;
    EXM_TRY(exm_choose_isa(&isa));
    coding->kernels = exm_codes(isa);
    const exm_sets all = exm_sets_of_rows(ground, NULL, exm_choices(ground));
    const double typical = exm_typical_distance(ground, &(exm_caps){0});
    exm_form form;
    EXM_TRY(exm_bounding_form(problem, &all, typical, &form));
    EXM_TRY(exm_distance_table_open(&coding->table, problem, form, members, table_arena));
    coding->scale = find_scale(ground, coding->table.factor);
    find_errors(coding, typical);
    return EXEMPLAR_OK;
}

void exm_code_member(const exm_coding *coding, size_t member, uint16_t *codes)
{
    const exm_distance_table *table = &coding->table;
    const size_t first_row = table->first_row;
    exm_coding_task task = coding->task;
    task.distances = (const char *)table->numbers +
                     (member * table->rows + first_row) * exm_type_size(table->type);
    task.distance_errors = coding->distance_errors + first_row;
    task.count = table->rows - first_row;
    task.codes = codes + first_row;
    (table->type == EXEMPLAR_FP64 ? coding->kernels->code_doubles
                                  : coding->kernels->code_floats)(&task);
}

void exm_coding_set_caps(exm_coding *coding, const exm_caps *caps)
{
    if (!caps->values || caps->stamp == coding->stamp)
        return;
    const exm_row_list news = exm_caps_news(caps, coding->stamp, coding->problem->ground.rows);
    for (size_t j = 0; j < news.count; j++) {
        const size_t i = exm_listed_row(&news, j);
        coding->limits[i] = exm_code_limit(coding, caps->values[i]);
    }
    coding->stamp = caps->stamp;
}

double exm_coded_bound(const exm_coding *coding, const exm_caps *caps, exm_code_sums sums)
{
    const exm_ground *ground = &coding->problem->ground;
    const double sum = caps->values ? sums.gain * (1 + SUMMING_MARGIN)
                                    : ground->own_weight - sums.loss * (1 - SUMMING_MARGIN);
    return isfinite(sum) ? sum / ground->total_weight / coding->scale : INFINITY;
}
