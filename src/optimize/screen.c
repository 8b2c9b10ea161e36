/* Rules out the candidates that no swap can use. A swap gains on the rows that come nearer, and
 * costs the removal of the exemplar less what the candidate spares its rows. Only rows nearer to
 * the candidate than to their second exemplar take part, and those are few. */
#include "optimize/screen.h"

#include "core/memory.h"
#include "core/parallel.h"

#include <stdlib.h>
#include <string.h>

exemplar_status exm_screen_init(exm_screen *screen, const exm_neighbours *neighbours,
                                const exm_table *table, size_t fixed)
{
    const exemplar_problem *problem = neighbours->problem;
    *screen = (exm_screen){
        neighbours,
        table,
        fixed,
        .limits = exm_allocate(problem->ground.rows, sizeof(double)),
        .removals = exm_allocate(neighbours->count, sizeof(double)),
        .spared = exm_allocate(neighbours->count + 8, problem->setup.threads * sizeof(double))};
    return screen->limits && screen->removals && screen->spared ? EXEMPLAR_OK
                                                                : EXEMPLAR_ERROR_MEMORY;
}

void exm_screen_free(exm_screen *screen)
{
    free(screen->limits);
    free(screen->removals);
    free(screen->spared);
}

double exm_screen_update(exm_screen *screen)
{
    const exm_ground *ground = &screen->neighbours->problem->ground;
    const exm_table *table = screen->table;
    double loss = 0;
    memset(screen->removals, 0, screen->neighbours->count * sizeof(double));
    for (size_t i = 0; i < ground->rows; i++) {
        const exm_pair *pair = &screen->neighbours->pairs[i];
        const double error = exm_distance_error(&table->rounding, ground->norms[i], pair->second);
        screen->limits[i] = (pair->second + error) / table->factor;
        screen->removals[pair->first_at] += exm_weight(ground, i) * (pair->second - pair->first);
        loss += exm_weight(ground, i) * pair->first;
    }
    return loss;
}

/* Returns the row's share of the gain, if the member is as near as its rough distance allows. */
static double take_row(const exm_screen *screen, size_t row, double rough, double *spared)
{
    const exm_ground *ground = &screen->neighbours->problem->ground;
    const exm_pair *pair = &screen->neighbours->pairs[row];
    if (!(rough >= 0))
        return INFINITY; /* for the exact pass to refuse */
    const double least =
        rough - exm_distance_error(&screen->table->rounding, ground->norms[row], rough);
    const double weight = exm_weight(ground, row);
    if (least < pair->second)
        spared[pair->first_at] +=
            weight * (pair->second - (least > pair->first ? least : pair->first));
    return least < pair->first ? weight * (pair->first - (least > 0 ? least : 0)) : 0;
}

typedef struct {
    const exm_screen *screen;
    size_t first;
    double *hopes;
} screening;

static void screen_member(void *context, size_t task, unsigned thread)
{
    const screening *work = context;
    const exm_screen *screen = work->screen;
    const exm_table *table = screen->table;
    const size_t count = screen->neighbours->count, start = (work->first + task) * table->rows;
    /* The threads' rooms lie a cache line apart. */
    double *spared = screen->spared + thread * (count + 8), gain = 0;
    const double *limits = screen->limits;
    memset(spared, 0, count * sizeof *spared);
    for (size_t row = 0, rows = table->rows; row < rows; row++) {
        const double rough = exm_load_real(table->numbers, table->type, start + row);
        if (!(rough > limits[row]))
            gain += take_row(screen, row, rough * table->factor, spared);
    }
    const double margin = 0x1p-51 * (double)(table->rows + 8);
    double best = -INFINITY;
    for (size_t place = screen->fixed; place < count; place++) {
        const double net = spared[place] - screen->removals[place] * (1 - margin);
        best = net > best ? net : best;
    }
    const double hope = gain * (1 + margin) + best;
    work->hopes[task] = isnan(hope) ? INFINITY : hope;
}

void exm_screen_members(const exm_screen *screen, size_t first, size_t count, double *hopes)
{
    exm_parallel(screen->neighbours->problem->setup.threads, count, screen_member,
                 &(screening){screen, first, hopes});
}
