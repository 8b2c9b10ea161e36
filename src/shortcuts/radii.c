/* Sets each row's radius at its fourth nearest exemplar, and follows which rows have left theirs.
 * Few do, since a swap mostly puts the new exemplar close to the old. */
#include "shortcuts/radii.h"

#include "objective/distances/lists.h"
#include "objective/problem/exact.h"

enum { WITHIN = 4, BATCH = 2048 };

static exemplar_status find_radii(exm_radii *radii, const exm_two_nearest *nearest,
                                  const exm_sets *exemplars)
{
    exemplar_problem *problem = nearest->problem;
    const exm_ground *ground = &problem->ground;
    const double unit = exm_entry_unit(ground), reach = 2 * exm_ground_reach(ground);
    EXM_SCRATCH(scratch);
    exm_entry *lists = exm_take(&scratch, ground->rows, WITHIN * sizeof *lists);
    EXM_TRY(scratch.status);
    const exm_form form = exm_can_list_all(problem, exemplars) ? EXM_FORM_DIRECT : EXM_FORM_HOST;
    EXM_TRY(exm_list_all(problem, exemplars, exm_all_rows(problem), form, WITHIN, lists));
    for (size_t i = 0; i < ground->rows; i++)
        radii->caps.values[i] =
            fmax(fmin(exm_entry_distance(lists[(i + 1) * WITHIN - 1]) / unit, reach),
                 nearest->seconds.values[i]);
    exm_caps_changed(problem, &radii->caps);
    return EXEMPLAR_OK;
}

exemplar_status exm_radii_init(exm_radii *radii, const exm_two_nearest *nearest,
                               const exm_pool *pool, exm_shortcut *shortcut, exm_arena *arena)
{
    exemplar_problem *problem = nearest->problem;
    const size_t rows = problem->ground.rows, members = max_size(nearest->count / WITHIN, 1);
    const exm_sets exemplars =
        exm_sets_of_rows(&problem->ground, nearest->exemplars, nearest->count);
    *radii = (exm_radii){.caps.members = members};
    if (members < shortcut->least_swap_members)
        return EXEMPLAR_OK;
    radii->caps.values = exm_take(arena, rows, sizeof(double));
    radii->is_open = exm_take_zeros(arena, rows, sizeof(bool));
    radii->open = exm_take(arena, rows, sizeof(size_t));
    double *gains = exm_take(arena, BATCH, sizeof *gains);
    EXM_TRY(arena->status);
    EXM_TRY(find_radii(radii, nearest, &exemplars));
    for (size_t first = 0; first < pool->count; first += BATCH) {
        const size_t count = min_size(BATCH, pool->count - first);
        exm_progress_aim(problem->progress, 0.5 * (double)(first + count) / (double)pool->count);
        EXM_TRY(shortcut->loose(shortcut, &radii->caps, pool->rows + first, count, gains));
    }
    return EXEMPLAR_OK;
}

void exm_radii_update(exm_radii *radii, const exm_two_nearest *nearest)
{
    const exm_caps *seconds = &nearest->seconds;
    for (size_t j = 0; radii->caps.values && j < seconds->changed.count; j++) {
        const size_t row = exm_listed_row(&seconds->changed, j);
        if (seconds->values[row] > radii->caps.values[row] && !radii->is_open[row]) {
            radii->is_open[row] = true;
            radii->open[radii->count++] = row;
        }
    }
}

exemplar_status exm_radii_discount(const exm_radii *radii, const exm_two_nearest *nearest,
                                   double *unseen, double *costs)
{
    const exm_ground *ground = &nearest->problem->ground;
    const size_t count = nearest->count;
    if (!radii->caps.values)
        return EXEMPLAR_OK;
    memset(unseen, 0, (count + 1) * sizeof *unseen);
    for (const size_t *row = radii->open; row < radii->open + radii->count; row++) {
        const exm_pair *pair = &nearest->pairs[*row];
        const double radius = radii->caps.values[*row], weight = exm_weight(ground, *row);
        unseen[pair->first_at] += weight * fmax(pair->second - fmax(radius, pair->first), 0);
        unseen[count] += weight * fmax(pair->first - radius, 0);
    }
    EXM_TRY(exm_ranks_add(ground->ranks, unseen, count + 1));
    for (size_t place = 0; place < count; place++)
        costs[place] -= (unseen[place] + unseen[count]) * (1 + 0x1p-20);
    return EXEMPLAR_OK;
}

size_t exm_radii_add_open(const exm_radii *radii, size_t *rows, size_t count)
{
    if (radii->count == 0)
        return count;
    size_t closed = 0;
    for (size_t j = 0; j < count; j++)
        if (!radii->is_open[rows[j]])
            rows[closed++] = rows[j];
    memcpy(rows + closed, radii->open, radii->count * sizeof *rows);
    return closed + radii->count;
}
