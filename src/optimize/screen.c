/* Rules out the candidates that no swap can use. A swap gains on the rows that come nearer, and
 * costs the removal of the exemplar less what the candidate spares its rows. Only rows nearer to
 * the candidate than to their second exemplar take part, and those are few. */
#include "optimize/screen.h"

#include "core/memory.h"
#include "core/parallel.h"

#include <stdlib.h>
#include <string.h>

/* The rooms lie a cache line apart. */
static size_t room_size(const exm_neighbours *neighbours)
{
    return neighbours->count + 9;
}

exemplar_status exm_screen_init(exm_screen *screen, const exm_neighbours *neighbours,
                                const exm_table *table, const exm_kept *kept, size_t fixed)
{
    const exemplar_problem *problem = neighbours->problem;
    const size_t rooms = problem->ground.team ? EXM_MOST_SCREENED : problem->setup.threads;
    *screen =
        (exm_screen){neighbours,
                     table,
                     fixed,
                     .limits = exm_allocate(problem->ground.rows, sizeof(double)),
                     .removals = exm_allocate(neighbours->count, sizeof(double)),
                     .spared = exm_allocate_zeros(room_size(neighbours), rooms * sizeof(double)),
                     .kept = kept,
                     .code_limits = exm_allocate(kept ? problem->ground.rows : 0, sizeof(float)),
                     .found = exm_allocate(kept ? problem->ground.rows : 0,
                                           problem->setup.threads * sizeof(uint32_t))};
    return screen->limits && screen->removals && screen->spared && screen->code_limits &&
                   screen->found
               ? EXEMPLAR_OK
               : EXEMPLAR_ERROR_MEMORY;
}

void exm_screen_free(exm_screen *screen)
{
    free(screen->limits);
    free(screen->removals);
    free(screen->spared);
    free(screen->code_limits);
    free(screen->found);
}

double exm_screen_update(exm_screen *screen)
{
    const exm_ground *ground = &screen->neighbours->problem->ground;
    const exm_table *table = screen->table;
    double loss = 0;
    memset(screen->removals, 0, screen->neighbours->count * sizeof(double));
    for (size_t i = 0; i < ground->rows; i++) {
        const exm_pair *pair = &screen->neighbours->pairs[i];
        if (screen->kept)
            screen->code_limits[i] = exm_code_limit(&screen->kept->coding, pair->second);
        else
            screen->limits[i] =
                (pair->second +
                 exm_distance_error(&table->rounding, ground->norms[i], pair->second)) /
                table->factor;
        screen->removals[pair->first_at] += exm_weight(ground, i) * (pair->second - pair->first);
        loss += exm_weight(ground, i) * pair->first;
    }
    exm_team_add(ground->team, screen->removals, screen->neighbours->count);
    return exm_team_sum(ground->team, (exm_total){loss});
}

/* Returns the row's share of the gain, if the member is no nearer than `least`. */
static double take_row(const exm_screen *screen, size_t row, double least, double *spared)
{
    const exm_pair *pair = &screen->neighbours->pairs[row];
    const double weight = exm_weight(&screen->neighbours->problem->ground, row);
    if (least < pair->second)
        spared[pair->first_at] +=
            weight * (pair->second - (least > pair->first ? least : pair->first));
    return least < pair->first ? weight * (pair->first - (least > 0 ? least : 0)) : 0;
}

static double take_from_table(const exm_screen *screen, size_t member, double *spared)
{
    const exm_table *table = screen->table;
    const double *limits = screen->limits, *norms = screen->neighbours->problem->ground.norms;
    double gain = 0;
    for (size_t row = 0, rows = table->rows; row < rows; row++) {
        const double number = exm_load_real(table->numbers, table->type, member * rows + row);
        if (number > limits[row])
            continue;
        const double rough = number * table->factor;
        if (!(rough >= 0))
            return INFINITY; /* for the exact pass to refuse */
        gain += take_row(screen, row,
                         rough - exm_distance_error(&table->rounding, norms[row], rough), spared);
    }
    return gain;
}

static double take_from_codes(const exm_screen *screen, size_t row, unsigned thread, double *spared)
{
    const exm_coding *coding = &screen->kept->coding;
    const uint16_t *codes = exm_kept_codes(screen->kept, row);
    const size_t rows = screen->table->rows;
    uint32_t *found = screen->found + thread * rows;
    const size_t count = coding->kernels->find_codes(codes, screen->code_limits, rows, found);
    double gain = 0;
    for (size_t j = 0; j < count; j++)
        gain += take_row(screen, found[j], exm_code_distance(coding, codes[found[j]]), spared);
    return gain;
}

typedef struct {
    const exm_screen *screen;
    exm_row_list members; /* those of the table or, if it has rows, kept candidates */
    double *hopes;
} screening;

static double find_hope(const exm_screen *screen, const double *spared)
{
    const size_t count = screen->neighbours->count;
    const double margin = 0x1p-51 * (double)(screen->neighbours->problem->ground.all_rows + 8);
    double best = -INFINITY;
    for (size_t place = screen->fixed; place < count; place++) {
        const double net = spared[place] - screen->removals[place] * (1 - margin);
        best = net > best ? net : best;
    }
    const double hope = spared[count] * (1 + margin) + best;
    return isnan(hope) ? INFINITY : hope;
}

static void screen_member(void *context, size_t task, unsigned thread)
{
    const screening *work = context;
    const exm_screen *screen = work->screen;
    const bool alone = !screen->neighbours->problem->ground.team;
    const size_t count = screen->neighbours->count, member = exm_listed_row(&work->members, task);
    double *spared = screen->spared + (alone ? thread : task) * room_size(screen->neighbours);
    memset(spared, 0, count * sizeof *spared);
    spared[count] = work->members.rows ? take_from_codes(screen, member, thread, spared)
                                       : take_from_table(screen, member, spared);
    if (alone)
        work->hopes[task] = find_hope(screen, spared);
}

static exemplar_status screen_all(screening work)
{
    const exm_screen *screen = work.screen;
    const exemplar_problem *problem = screen->neighbours->problem;
    const size_t count = work.members.count, room = room_size(screen->neighbours);
    exm_parallel(problem->setup.threads, count, screen_member, &work);
    EXM_TRY(exm_team_add(problem->ground.team, screen->spared, count * room));
    for (size_t j = 0; problem->ground.team && j < count; j++)
        work.hopes[j] = find_hope(screen, screen->spared + j * room);
    return EXEMPLAR_OK;
}

exemplar_status exm_screen_members(const exm_screen *screen, size_t first, size_t count,
                                   double *hopes)
{
    return screen_all((screening){screen, {NULL, first, count}, hopes});
}

exemplar_status exm_screen_kept(const exm_screen *screen, const size_t *rows, size_t count,
                                double *hopes)
{
    return screen_all((screening){screen, {rows, 0, count}, hopes});
}
