/* All the sieves of a stream. A batch is first bounded against every sieve, on all threads. Its
 * rows then come one at a time, and only those that a bound lets through are measured exactly. Caps
 * only fall, so the bounds hold for the whole batch, and the picks are those of the plain
 * algorithm. */
#include "optimize/stream/sieves.h"

#include "base/memory.h"

#include <limits.h>
#include <stdlib.h>

const exm_sieve *exm_sieves_best(const exm_sieves *sieves)
{
    const exm_sieve *best = sieves->retired;
    for (size_t j = 0; j < sieves->count; j++) {
        const double value = sieves->all[j]->value;
        if (!best || value > best->value)
            best = sieves->all[j];
    }
    return best;
}

static exemplar_status open_sieve(exm_sieves *sieves, long step, unsigned rule)
{
    exm_sieve **all =
        exm_grow((void *)sieves->all, &sieves->room, sieves->count + 1, sizeof(exm_sieve *));
    if (!all)
        return EXEMPLAR_ERROR_MEMORY;
    sieves->all = all;
    all[sieves->count] = exm_sieve_new(&sieves->gains, exm_place_at(&sieves->rules, step, rule));
    if (!all[sieves->count])
        return EXEMPLAR_ERROR_MEMORY;
    sieves->count++;
    return EXEMPLAR_OK;
}

static void drop_below(exm_sieves *sieves, long lowest)
{
    size_t retained = 0;
    for (size_t j = 0; j < sieves->count; j++) {
        exm_sieve *sieve = sieves->all[j];
        if (sieve->place.step >= lowest) {
            sieves->all[retained++] = sieve;
        } else if (sieves->retired && sieves->retired->value >= sieve->value) {
            exm_sieve_free(sieve);
        } else {
            exm_sieve_free(sieves->retired);
            sieves->retired = sieve;
        }
    }
    sieves->count = retained;
}

static bool has_sieve(const exm_sieves *sieves, long step, unsigned rule)
{
    for (size_t j = 0; j < sieves->count; j++)
        if (sieves->all[j]->place.step == step && sieves->all[j]->place.rule == rule)
            return true;
    return false;
}

static exemplar_status follow_grid(exm_sieves *sieves)
{
    const exm_sieve *best = exm_sieves_best(sieves);
    const exm_grid old = sieves->grid;
    const exm_grid grid = exm_grid_of(&sieves->rules, sieves->single_value, best ? best->value : 0);
    if (sieves->rules.optimizer == EXEMPLAR_STREAM_THREE_SIEVES) {
        if (sieves->count == 0)
            EXM_TRY(open_sieve(sieves, grid.highest, 0));
    } else {
        drop_below(sieves, grid.lowest);
        for (long step = grid.lowest; step <= grid.highest; step++) {
            const bool known = old.rules > 0 && step >= old.lowest && step <= old.highest;
            for (unsigned rule = 0; !known && rule < grid.rules; rule++)
                if (!has_sieve(sieves, step, rule))
                    EXM_TRY(open_sieve(sieves, step, rule));
        }
    }
    sieves->grid = grid;
    sieves->grid_is_stale = false;
    return EXEMPLAR_OK;
}

static exemplar_status copy_sieves(exm_sieves *sieves, const exm_sieves *old)
{
    if (old->retired) {
        EXM_TRY(open_sieve(sieves, 0, 0));
        drop_below(sieves, LONG_MAX);
    }
    for (size_t j = 0; j < old->count; j++)
        EXM_TRY(open_sieve(sieves, old->all[j]->place.step, old->all[j]->place.rule));
    sieves->rejections = old->rejections;
    EXM_TRY(exm_sieves_replay(sieves, old));
    sieves->grid_is_stale = sieves->single_value > 0;
    return EXEMPLAR_OK;
}

exemplar_status exm_sieves_new(exm_sieves **sieves, exemplar_problem *problem, exm_rules rules,
                               const exm_sieves *old)
{
    exm_sieves *made = *sieves = exm_allocate_zeros(1, sizeof *made);
    if (!made) {
        exemplar_problem_free(problem);
        return EXEMPLAR_ERROR_MEMORY;
    }
    made->rules = rules;
    made->rules.exponent = problem->ground.metric.exponent;
    EXM_TRY(exm_sample_gains_init(&made->gains, problem));
    EXM_TRY(exm_sieve_caps_init(&made->empty, &made->gains, &made->gains.arena));
    return old ? copy_sieves(made, old) : EXEMPLAR_OK;
}

void exm_sieves_free(exm_sieves *sieves)
{
    if (!sieves)
        return;
    drop_below(sieves, LONG_MAX);
    exm_sieve_free(sieves->retired);
    exm_held_release(sieves->single);
    exm_sample_gains_free(&sieves->gains);
    free((void *)sieves->all);
    free((void *)sieves->all_caps);
    free(sieves->bounds);
    free(sieves);
}

exemplar_status exm_sieves_load(exm_sieves *sieves, const exm_matrix *rows, size_t first,
                                size_t *count)
{
    EXM_TRY(exm_sample_gains_load(&sieves->gains, rows, first, count));
    const exm_sieve_caps **all_caps = exm_grow((void *)sieves->all_caps, &sieves->caps_room,
                                               sieves->count + 1, sizeof(exm_sieve_caps *));
    if (!all_caps)
        return EXEMPLAR_ERROR_MEMORY;
    sieves->all_caps = all_caps;
    all_caps[0] = &sieves->empty;
    sieves->columns = 1;
    for (size_t j = 0; j < sieves->count; j++) {
        exm_sieve *sieve = sieves->all[j];
        sieve->column = sieve->count > 0 && sieve->count < sieves->rules.k ? sieves->columns++ : 0;
        all_caps[sieve->column] = sieve->column ? &sieve->caps : &sieves->empty;
    }
    double *bounds =
        exm_grow(sieves->bounds, &sieves->bounds_room, *count * sieves->columns, sizeof(double));
    if (!bounds)
        return EXEMPLAR_ERROR_MEMORY;
    sieves->bounds = bounds;
    return exm_sample_gains_bound_batch(&sieves->gains, all_caps, sieves->columns, bounds);
}

/* A row on its way through the sieves. */
typedef struct {
    size_t row, position;
    const double *bounds;
    exm_held *held; /* once something wants it */
} arrival;

static exemplar_status hold(const exm_sieves *sieves, arrival *row)
{
    const exm_matrix raw = {.view = sieves->gains.given, .factor = 1};
    if (!row->held)
        row->held = exm_held_new(&raw, row->row, row->position);
    return row->held ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

/* A bound may be NaN, which rules nothing out. */
static bool falls_short(double gain, double threshold)
{
    return gain < threshold || gain <= 0;
}

static double threshold_of(const exm_sieves *sieves, const exm_sieve *sieve, const arrival *row)
{
    return exm_threshold(&sieves->rules, sieve->place, sieve->value, sieve->count, row->position);
}

/* Fetches the row's distances, and with them those of the later rows that look set to need theirs.
 */
static exemplar_status fetch(exm_sieves *sieves, const arrival *row)
{
    if (exm_is_fetched(&sieves->gains, row->row))
        return EXEMPLAR_OK;
    bool wanted[EXM_BATCH_ROWS] = {0};
    for (size_t j = 0; j < sieves->count; j++) {
        const exm_sieve *sieve = sieves->all[j];
        const double threshold = threshold_of(sieves, sieve, row);
        for (size_t later = row->row;
             sieve->count < sieves->rules.k && later < sieves->gains.batch.count; later++)
            wanted[later] |=
                !falls_short(sieves->bounds[later * sieves->columns + sieve->column], threshold);
    }
    wanted[row->row] = true;
    return exm_sample_gains_fetch(&sieves->gains, wanted);
}

static exemplar_status try_single(exm_sieves *sieves, arrival *row)
{
    double value = 0;
    if (!(row->bounds[0] <= sieves->single_value)) {
        EXM_TRY(fetch(sieves, row));
        EXM_TRY(exm_sample_gains_exact(&sieves->gains, row->row, &sieves->empty, &value));
    }
    if (value <= sieves->single_value)
        return EXEMPLAR_OK;
    EXM_TRY(hold(sieves, row));
    exm_held_release(sieves->single);
    sieves->single = row->held;
    sieves->single->users++;
    sieves->single_value = value;
    sieves->grid_is_stale = true;
    /* Its one sieve started from too low a guess, and starts again. */
    if (sieves->rules.optimizer == EXEMPLAR_STREAM_THREE_SIEVES) {
        drop_below(sieves, LONG_MAX);
        sieves->rejections = 0;
    }
    return EXEMPLAR_OK;
}

static exemplar_status try_sieve(exm_sieves *sieves, exm_sieve *sieve, arrival *row)
{
    const exm_sieve_caps *caps = &sieve->caps;
    const double threshold = threshold_of(sieves, sieve, row);
    double gain = row->bounds[sieve->column];
    /* The sieve may have grown since the batch was bounded. */
    if (!falls_short(gain, threshold)) {
        EXM_TRY(fetch(sieves, row));
        exm_sample_gains_bounds(&sieves->gains, row->row, &caps, 1, &gain);
    }
    if (!falls_short(gain, threshold))
        EXM_TRY(exm_sample_gains_exact(&sieves->gains, row->row, caps, &gain));
    if (!falls_short(gain, threshold)) {
        EXM_TRY(hold(sieves, row));
        sieves->rejections = 0;
        sieves->grid_is_stale = sieves->single_value > 0;
        return exm_sieve_add(sieve, &sieves->gains, row->held, gain);
    }
    if (sieves->rules.optimizer == EXEMPLAR_STREAM_THREE_SIEVES &&
        ++sieves->rejections >= sieves->rules.patience) {
        sieves->rejections = 0;
        if (sieve->place.step > sieves->grid.lowest)
            sieve->place = exm_place_at(&sieves->rules, sieve->place.step - 1, 0);
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_sieves_offer(exm_sieves *sieves, size_t row, size_t position)
{
    arrival own = {row, position, sieves->bounds + row * sieves->columns, NULL};
    exemplar_status status = try_single(sieves, &own);
    if (status == EXEMPLAR_OK && sieves->grid_is_stale)
        status = follow_grid(sieves);
    for (size_t j = 0; status == EXEMPLAR_OK && j < sieves->count; j++)
        if (sieves->all[j]->count < sieves->rules.k)
            status = try_sieve(sieves, sieves->all[j], &own);
    exm_held_release(own.held);
    return status;
}
