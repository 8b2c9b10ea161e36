/* Projects the ground rows, and bounds gains from their coordinates.
 *
 * Let y be a centred row's coordinates, and r what they leave of it. The squared distance from v to
 * a candidate c is |v|^2 + |c|^2 - 2 y(v).y(c) - e, where e = 2 v.r(c). No single e is known, but
 * the mean of e^2 over all v follows from their second moments. For any t > 0, e is at most
 * t + e^2 / 4t. So the gain is at most that with t in place of each e, plus that mean over 4t. */
#include "shortcuts/projection.h"

#include "base/parallel.h"
#include "base/sizes.h"
#include "shortcuts/axes.h"

#include <string.h>

/* With fewer columns a bound saves too little, and with fewer candidates the axes cost too much. */
enum { LEAST_COLUMNS = 192, CANDIDATES_PER_COLUMN = 16 };
enum { COLUMNS_PER_AXIS = 24, FEWEST_AXES = 16, MOST_AXES = 64, STEEPNESS = 4 };

/* A run of panels is added up in single precision, and stays in the cache for a task's members. */
enum { RUN = 32, MEMBERS_PER_TASK = 4 * EXM_LEFT_ROWS, PANELS_PER_REPORT = 256 };
#define SUMMING_MARGIN 0x1p-14

/* Weights and variances are raised to this, which outweighs all that underflows. */
#define FLOOR 0x1p-50

static size_t count_axes(const exm_ground *ground)
{
    return clamp_size(round_down(ground->columns / COLUMNS_PER_AXIS, EXM_LEFT_ROWS), FEWEST_AXES,
                      MOST_AXES);
}

size_t exm_projection_bytes(const exm_ground *ground)
{
    return times(ground->rows + EXM_WIDEST_PANEL, (count_axes(ground) + 4) * sizeof(float));
}

bool exm_projection_suits(const exm_ground *ground, size_t candidates, size_t bytes)
{
    const exm_formula formula = ground->metric.traits->formula;
    return formula.term == EXM_SQUARES &&
           (formula.finish == EXM_AS_IS || formula.finish == EXM_ROOT) && !ground->ranks &&
           ground->whole == ground && !ground->has_zero_rows && ground->columns >= LEAST_COLUMNS &&
           candidates / CANDIDATES_PER_COLUMN >= ground->columns &&
           exm_projection_bytes(ground) <= bytes / 4 && exm_axes_bytes(ground) <= bytes / 4 * 3;
}

typedef struct {
    const exm_projection *own;
    const exm_axes *axes;
    size_t first;  /* panel */
    float *panels; /* for each thread, one with all columns */
} projecting;

static void project_panel(void *context, size_t task, unsigned thread)
{
    const projecting *work = context;
    const exm_projection *own = work->own;
    const exm_axes *axes = work->axes;
    const exm_ground *ground = &own->problem->ground;
    const size_t lanes = own->kernels->panel_rows, first = (work->first + task) * lanes;
    const size_t count = min_size(lanes, ground->rows - first), width = axes->width;
    float *rest = work->panels + thread * width * lanes, *y = own->panels + first * own->axes;
    float tile[EXM_LEFT_ROWS * EXM_WIDEST_PANEL];
    memset(rest, 0, width * lanes * sizeof *rest);
    axes->pack(&axes->scaling, &ground->matrix, (exm_row_list){NULL, first, count},
               (exm_packed){rest, EXEMPLAR_FP32, lanes, own->norms + first});
    for (size_t a = 0; a < own->axes; a += EXM_LEFT_ROWS)
        own->kernels->multiply(axes->forward + a * width, width, width, rest, y + a * lanes);

    /* The moments' own rounding errors are within this, times a squared length. */
    const double error = (double)(EXM_MOMENT_ROWS + width + 8) * 0x1p-23 * axes->trace;
    double squares[EXM_WIDEST_PANEL] = {0};
    for (size_t c = 0; c < width; c += EXM_LEFT_ROWS) {
        float *part = rest + c * lanes;
        own->kernels->multiply(axes->back + c * own->axes, own->axes, own->axes, y, tile);
#pragma omp simd
        for (size_t at = 0; at < EXM_LEFT_ROWS * lanes; at++)
            part[at] -= tile[at];
        own->kernels->multiply(axes->moments + c * width, width, c + EXM_LEFT_ROWS, rest, tile);
        for (size_t at = 0; at < EXM_LEFT_ROWS * lanes; at += lanes)
#pragma omp simd
            for (size_t i = 0; i < lanes; i++)
                squares[i] += part[at + i] * (tile[at + i] + error * part[at + i]);
    }
    for (size_t i = 0; i < count; i++) {
        const double weight = exm_weight(ground, first + i);
        own->norms[first + i] *= (float)(1 - own->margin);
        own->variances[first + i] = (float)(4 * fmax(squares[i], 0) + FLOOR);
        own->weights[first + i] = weight > 0 ? (float)fmax(weight, FLOOR) : 0;
    }
}

exemplar_status exm_projection_init(exm_projection *own, exemplar_problem *problem,
                                    exm_arena *arena)
{
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    exm_axes axes;
    exm_progress_aim(problem->progress,
                     fmin(2 * (double)ground->columns / (double)ground->rows, 1));
    EXM_TRY(exm_axes_find(&axes, problem, count_axes(ground), &scratch));
    const size_t lanes = axes.kernels->panel_rows, panels = divide_up(ground->rows, lanes);
    *own = (exm_projection){problem,
                            axes.kernels,
                            axes.count,
                            axes.scaling.unit,
                            sqrt(axes.trace),
                            (sqrt((double)axes.count) + 2) * (double)(axes.width + axes.count + 8) *
                                0x1p-23,
                            exm_take(arena, panels, lanes * axes.count * sizeof(float)),
                            exm_take_zeros(arena, panels, lanes * sizeof(float)),
                            exm_take_zeros(arena, panels, lanes * sizeof(float)),
                            exm_take_zeros(arena, panels, lanes * sizeof(float)),
                            exm_take_zeros(arena, panels, lanes * sizeof(float))};
    projecting work = {
        own, &axes, 0,
        exm_take(&scratch, problem->setup.threads, axes.width * lanes * sizeof(float))};
    EXM_TRY(arena->status ? arena->status : scratch.status);
    for (; work.first < panels; work.first += PANELS_PER_REPORT) {
        exm_parallel(problem->setup.threads, min_size(PANELS_PER_REPORT, panels - work.first),
                     project_panel, &work);
        EXM_TRY(
            exm_progress_report(problem->progress, (1 + (double)work.first / (double)panels) / 2));
    }
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_projection *own;
    const size_t *rows;
    size_t count;
    double *bounds;
    double offset;     /* what the caps add to each gain */
    float slope;       /* see exm_projected_gains */
    double deviations; /* t is so many times the root of the mean of e^2 */
} bounding;

static void bound_some(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const bounding *work = context;
    const exm_projection *own = work->own;
    const exm_ground *ground = &own->problem->ground;
    const size_t lanes = own->kernels->panel_rows, panels = divide_up(ground->rows, lanes);
    const size_t first = task * MEMBERS_PER_TASK, axes = own->axes;
    const size_t count = min_size(MEMBERS_PER_TASK, work->count - first);
    float members[MEMBERS_PER_TASK * MOST_AXES] = {0}, terms[MEMBERS_PER_TASK] = {0};
    double gains[MEMBERS_PER_TASK] = {0}, allowances[MEMBERS_PER_TASK];
    for (size_t j = 0; j < count; j++) {
        const size_t row = work->rows[first + j], lane = row % lanes;
        const double t = work->deviations * sqrt((double)own->variances[row]);
        for (size_t a = 0; a < axes; a++)
            members[j * axes + a] = -2 * own->panels[(row - lane) * axes + a * lanes + lane];
        terms[j] = (float)(own->norms[row] - t * (1 + own->margin));
        allowances[j] = (work->slope > 0 ? work->slope : 1) * (own->variances[row] / (4 * t));
    }
    for (size_t panel = 0, at = 0; panel < panels; panel += RUN, at += RUN * lanes)
        for (size_t j = 0; j < count; j += EXM_LEFT_ROWS)
            own->kernels->add_gains(
                &(exm_projected_gains){min_size(RUN, panels - panel), axes, own->panels + at * axes,
                                       own->norms + at, own->caps + at, own->weights + at,
                                       members + j * axes, terms + j, work->slope, gains + j});
    for (size_t j = 0; j < count; j++) {
        const double gain =
            (gains[j] / ground->total_weight + allowances[j]) * (1 + SUMMING_MARGIN);
        const double bound = (gain - work->offset) / own->unit;
        work->bounds[first + j] = isfinite(bound) ? bound : INFINITY;
    }
}

void exm_projection_bound(exm_projection *own, const exm_caps *caps, const size_t *rows,
                          size_t count, double *bounds)
{
    const exm_ground *ground = &own->problem->ground;
    /* Without caps, a gain over any common cap, less that cap, is at least minus the loss. */
    const double common = caps->values ? 0 : exm_ground_reach(ground) * own->unit;
    const uint64_t stamp = caps->values ? caps->stamp : UINT64_MAX;
    const exm_row_list news = exm_caps_news(caps, caps->values ? own->stamp : 0, ground->rows);
    for (size_t j = 0; stamp != own->stamp && j < news.count; j++) {
        const size_t i = exm_listed_row(&news, j);
        const double cap = (caps->values ? caps->values[i] * own->unit : common) * (1 + 0x1p-20);
        own->caps[i] = cap < 0x1p100 ? (float)cap : INFINITY;
    }
    own->stamp = stamp;

    /* A candidate is near a share p of the rows, about 1 / (4 members). Then t adds p t to a bound,
     * so the best t is 1 / (2 sqrt p) deviations. */
    bounding work = {own, rows, count, bounds, common};
    work.deviations = caps->values ? sqrt((double)clamp_size(caps->members, 1, 64)) : 0.5;
    /* A root is too steep near 0 for e to have a bounded effect, so a line takes its place there.
     * It is STEEPNESS times as steep as the root is at a typical distance. */
    if (ground->metric.traits->formula.finish == EXM_ROOT) {
        const double typical = caps->values ? caps->mean * own->unit : own->spread;
        work.slope = (float)(STEEPNESS / 2.0 / fmin(fmax(typical, FLOOR), 1 / FLOOR));
        work.deviations *= sqrt(STEEPNESS);
    }
    exm_parallel(own->problem->setup.threads, divide_up(count, MEMBERS_PER_TASK), bound_some,
                 &work);
}
