/* All the sieves of a stream. A batch is first bounded against every sieve, on all threads. Its
 * rows then come one at a time, and only those that a bound lets through are measured exactly. Caps
 * only fall, so the bounds hold for the whole batch, and the picks are those of the plain
 * algorithm. */
#include "optimize/stream/bank.h"

#include "core/memory.h"
#include "core/parallel.h"

#include <limits.h>
#include <stdlib.h>

const exm_sieve *exm_bank_best(const exm_bank *bank)
{
    const exm_sieve *best = bank->retired;
    for (size_t j = 0; j < bank->count; j++) {
        const double value = bank->sieves[j]->value;
        if (!best || value > best->value)
            best = bank->sieves[j];
    }
    return best;
}

static exemplar_status open_sieve(exm_bank *bank, long step, unsigned rule)
{
    exm_sieve **sieves =
        exm_grow((void *)bank->sieves, &bank->room, bank->count + 1, sizeof(exm_sieve *));
    if (!sieves)
        return EXEMPLAR_ERROR_MEMORY;
    bank->sieves = sieves;
    sieves[bank->count] = exm_sieve_new(&bank->judge, exm_place_at(&bank->rules, step, rule));
    if (!sieves[bank->count])
        return EXEMPLAR_ERROR_MEMORY;
    bank->count++;
    return EXEMPLAR_OK;
}

static void drop_below(exm_bank *bank, long lowest)
{
    size_t kept = 0;
    for (size_t j = 0; j < bank->count; j++) {
        exm_sieve *sieve = bank->sieves[j];
        if (sieve->place.step >= lowest) {
            bank->sieves[kept++] = sieve;
        } else if (bank->retired && bank->retired->value >= sieve->value) {
            exm_sieve_free(sieve);
        } else {
            exm_sieve_free(bank->retired);
            bank->retired = sieve;
        }
    }
    bank->count = kept;
}

static bool has_sieve(const exm_bank *bank, long step, unsigned rule)
{
    for (size_t j = 0; j < bank->count; j++)
        if (bank->sieves[j]->place.step == step && bank->sieves[j]->place.rule == rule)
            return true;
    return false;
}

static exemplar_status follow_grid(exm_bank *bank)
{
    const exm_sieve *best = exm_bank_best(bank);
    const exm_grid old = bank->grid;
    const exm_grid grid = exm_grid_of(&bank->rules, bank->single_value, best ? best->value : 0);
    if (bank->rules.optimizer == EXEMPLAR_STREAM_THREE_SIEVES) {
        if (bank->count == 0)
            EXM_TRY(open_sieve(bank, grid.highest, 0));
    } else {
        drop_below(bank, grid.lowest);
        for (long step = grid.lowest; step <= grid.highest; step++) {
            const bool known = old.rules > 0 && step >= old.lowest && step <= old.highest;
            for (unsigned rule = 0; !known && rule < grid.rules; rule++)
                if (!has_sieve(bank, step, rule))
                    EXM_TRY(open_sieve(bank, step, rule));
        }
    }
    bank->grid = grid;
    bank->grid_is_stale = false;
    return EXEMPLAR_OK;
}

static exemplar_status copy_sieves(exm_bank *bank, const exm_bank *old)
{
    if (old->retired) {
        EXM_TRY(open_sieve(bank, 0, 0));
        drop_below(bank, LONG_MAX);
    }
    for (size_t j = 0; j < old->count; j++)
        EXM_TRY(open_sieve(bank, old->sieves[j]->place.step, old->sieves[j]->place.rule));
    bank->rejections = old->rejections;
    EXM_TRY(exm_bank_replay(bank, old));
    bank->grid_is_stale = bank->single_value > 0;
    return EXEMPLAR_OK;
}

exemplar_status exm_bank_new(exm_bank **bank, exemplar_problem *problem, exm_rules rules,
                             const exm_bank *old)
{
    exm_bank *made = *bank = exm_allocate_zeros(1, sizeof *made);
    if (!made) {
        exemplar_problem_free(problem);
        return EXEMPLAR_ERROR_MEMORY;
    }
    made->rules = rules;
    made->rules.exponent = problem->ground.metric.exponent;
    EXM_TRY(exm_judge_init(&made->judge, problem));
    EXM_TRY(exm_cover_init(&made->empty, &made->judge));
    return old ? copy_sieves(made, old) : EXEMPLAR_OK;
}

void exm_bank_free(exm_bank *bank)
{
    if (!bank)
        return;
    drop_below(bank, LONG_MAX);
    exm_sieve_free(bank->retired);
    exm_held_release(bank->single);
    exm_cover_free(&bank->empty);
    exm_judge_free(&bank->judge);
    free((void *)bank->sieves);
    free((void *)bank->covers);
    free(bank->bounds);
    free(bank);
}

static void bound_row(void *context, size_t row, unsigned thread)
{
    (void)thread;
    const exm_bank *bank = context;
    exm_judge_bounds(&bank->judge, row, bank->covers, bank->columns,
                     bank->bounds + row * bank->columns);
}

exemplar_status exm_bank_load(exm_bank *bank, const exm_matrix *rows, size_t first, size_t *count)
{
    EXM_TRY(exm_judge_load(&bank->judge, rows, first, count));
    const exm_cover **covers =
        exm_grow((void *)bank->covers, &bank->covers_room, bank->count + 1, sizeof(exm_cover *));
    if (!covers)
        return EXEMPLAR_ERROR_MEMORY;
    bank->covers = covers;
    covers[0] = &bank->empty;
    bank->columns = 1;
    for (size_t j = 0; j < bank->count; j++) {
        exm_sieve *sieve = bank->sieves[j];
        sieve->column = sieve->count > 0 && sieve->count < bank->rules.k ? bank->columns++ : 0;
        covers[sieve->column] = sieve->column ? &sieve->cover : &bank->empty;
    }
    double *bounds =
        exm_grow(bank->bounds, &bank->bounds_room, *count * bank->columns, sizeof(double));
    if (!bounds)
        return EXEMPLAR_ERROR_MEMORY;
    bank->bounds = bounds;
    exm_parallel(bank->judge.problem->setup.threads, *count, bound_row, bank);
    return EXEMPLAR_OK;
}

/* A row on its way through the sieves. */
typedef struct {
    size_t row, position;
    const double *bounds;
    exm_held *held; /* once something wants it */
} arrival;

static exemplar_status hold(const exm_bank *bank, arrival *row)
{
    const exm_matrix raw = {.view = bank->judge.batch.source.view, .factor = 1};
    if (!row->held)
        row->held = exm_held_new(&raw, row->row, row->position);
    return row->held ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

static exemplar_status try_single(exm_bank *bank, arrival *row)
{
    double value = 0;
    if (!(row->bounds[0] <= bank->single_value))
        EXM_TRY(exm_judge_gain(&bank->judge, row->row, &bank->empty, &value));
    if (value <= bank->single_value)
        return EXEMPLAR_OK;
    EXM_TRY(hold(bank, row));
    exm_held_release(bank->single);
    bank->single = row->held;
    bank->single->users++;
    bank->single_value = value;
    bank->grid_is_stale = true;
    /* Its one sieve started from too low a guess, and starts again. */
    if (bank->rules.optimizer == EXEMPLAR_STREAM_THREE_SIEVES) {
        drop_below(bank, LONG_MAX);
        bank->rejections = 0;
    }
    return EXEMPLAR_OK;
}

/* A bound may be NaN, which rules nothing out. */
static bool falls_short(double gain, double threshold)
{
    return gain < threshold || gain <= 0;
}

static exemplar_status try_sieve(exm_bank *bank, exm_sieve *sieve, arrival *row)
{
    const exm_cover *cover = &sieve->cover;
    const double threshold =
        exm_threshold(&bank->rules, sieve->place, sieve->value, sieve->count, row->position);
    double gain = row->bounds[sieve->column];
    /* The sieve may have grown since the batch was bounded. */
    if (!falls_short(gain, threshold))
        exm_judge_bounds(&bank->judge, row->row, &cover, 1, &gain);
    if (!falls_short(gain, threshold))
        EXM_TRY(exm_judge_gain(&bank->judge, row->row, cover, &gain));
    if (!falls_short(gain, threshold)) {
        EXM_TRY(hold(bank, row));
        bank->rejections = 0;
        bank->grid_is_stale = bank->single_value > 0;
        return exm_sieve_add(sieve, &bank->judge, row->held, gain);
    }
    if (bank->rules.optimizer == EXEMPLAR_STREAM_THREE_SIEVES &&
        ++bank->rejections >= bank->rules.patience) {
        bank->rejections = 0;
        if (sieve->place.step > bank->grid.lowest)
            sieve->place = exm_place_at(&bank->rules, sieve->place.step - 1, 0);
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_bank_offer(exm_bank *bank, size_t row, size_t position)
{
    arrival own = {row, position, bank->bounds + row * bank->columns, NULL};
    exemplar_status status = try_single(bank, &own);
    if (status == EXEMPLAR_OK && bank->grid_is_stale)
        status = follow_grid(bank);
    for (size_t j = 0; status == EXEMPLAR_OK && j < bank->count; j++)
        if (bank->sieves[j]->count < bank->rules.k)
            status = try_sieve(bank, bank->sieves[j], &own);
    exm_held_release(own.held);
    return status;
}
