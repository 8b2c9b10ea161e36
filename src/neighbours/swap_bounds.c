/* Rules out the candidates that no swap can use. A swap gains on the rows that come nearer, and
 * costs the removal of the exemplar less what the candidate spares its rows. Only rows nearer to
 * the candidate than to their second exemplar take part, and those are few. */
#include "neighbours/swap_bounds.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "objective/gain_bounds.h"

#include <string.h>

/* The rooms lie a cache line apart. */
static size_t room_size(const exm_two_nearest *nearest)
{
    return nearest->count + 9;
}

exemplar_status exm_swap_bounds_init(exm_swap_bounds *own, const exm_two_nearest *nearest,
                                     const exm_pool *pool, const exm_shortcut *shortcut,
                                     double loss, exm_arena *arena)
{
    exemplar_problem *problem = nearest->problem;
    const exm_distance_cache *cache = exm_cache_of(shortcut);
    const size_t rooms = problem->ground.ranks ? EXM_SWAP_GROUP : problem->setup.threads;
    const size_t rows = problem->ground.rows, coded = cache ? rows : 0;
    *own = (exm_swap_bounds){nearest, pool, .cache = cache};
    own->limits = exm_take(arena, rows, sizeof(double));
    own->removals = exm_take(arena, nearest->count, sizeof(double));
    own->spared = exm_take_zeros(arena, room_size(nearest), rooms * sizeof(double));
    own->code_limits = exm_take(arena, coded, sizeof(float));
    own->found = exm_take(arena, coded, problem->setup.threads * sizeof(uint32_t));
    EXM_TRY(arena->status);
    const exm_sets candidates = exm_sets_of_rows(&problem->ground, pool->rows, pool->count);
    exm_form form;
    EXM_TRY(exm_bounding_form(problem, &candidates, loss, &form));
    return exm_distance_table_open(&own->table, problem, form, pool->count, arena);
}

double exm_swap_bounds_update(exm_swap_bounds *own)
{
    const exm_ground *ground = &own->nearest->problem->ground;
    const exm_distance_table *table = &own->table;
    double loss = 0;
    memset(own->removals, 0, own->nearest->count * sizeof(double));
    for (size_t i = 0; i < ground->rows; i++) {
        const exm_pair *pair = &own->nearest->pairs[i];
        if (own->cache)
            own->code_limits[i] = exm_code_limit(&own->cache->coding, pair->second);
        else
            own->limits[i] = (pair->second + exm_distance_error(&table->error_bound,
                                                                ground->norms[i], pair->second)) /
                             table->factor;
        own->removals[pair->first_at] += exm_weight(ground, i) * (pair->second - pair->first);
        loss += exm_weight(ground, i) * pair->first;
    }
    exm_ranks_add(ground->ranks, own->removals, own->nearest->count);
    return exm_ranks_sum(ground->ranks, (exm_total){loss});
}

/* Returns the row's share of the gain, if the member is no nearer than `least`. */
static double take_row(const exm_swap_bounds *own, size_t row, double least, double *spared)
{
    const exm_pair *pair = &own->nearest->pairs[row];
    const double weight = exm_weight(&own->nearest->problem->ground, row);
    if (least < pair->second)
        spared[pair->first_at] +=
            weight * (pair->second - (least > pair->first ? least : pair->first));
    return least < pair->first ? weight * (pair->first - (least > 0 ? least : 0)) : 0;
}

static double take_from_table(const exm_swap_bounds *own, size_t member, double *spared)
{
    const exm_distance_table *table = &own->table;
    const double *limits = own->limits, *norms = own->nearest->problem->ground.norms;
    double gain = 0;
    for (size_t row = 0, rows = table->rows; row < rows; row++) {
        const double number = exm_load_real(table->numbers, table->type, member * rows + row);
        if (number > limits[row])
            continue;
        const double computed = number * table->factor;
        if (!(computed >= 0))
            return INFINITY; /* for the exact pass to refuse */
        gain += take_row(own, row,
                         computed - exm_distance_error(&table->error_bound, norms[row], computed),
                         spared);
    }
    return gain;
}

static double take_from_codes(const exm_swap_bounds *own, size_t row, unsigned thread,
                              double *spared)
{
    const exm_coding *coding = &own->cache->coding;
    const uint16_t *codes = exm_cache_codes(own->cache, row);
    const size_t rows = own->table.rows;
    uint32_t *found = own->found + thread * rows;
    const size_t count = coding->kernels->find_codes(codes, own->code_limits, rows, found);
    double gain = 0;
    for (size_t j = 0; j < count; j++)
        gain += take_row(own, found[j], exm_code_distance(coding, codes[found[j]]), spared);
    return gain;
}

typedef struct {
    const exm_swap_bounds *own;
    exm_row_list members; /* those of the table or, if it has rows, candidates of the cache */
    double *bounds;
} request;

static double best_improvement(const exm_swap_bounds *own, const double *spared)
{
    const size_t count = own->nearest->count;
    const double margin = 0x1p-51 * (double)(own->nearest->problem->ground.all_rows + 8);
    double best = -INFINITY;
    for (size_t place = own->pool->initial_count; place < count; place++) {
        const double net = spared[place] - own->removals[place] * (1 - margin);
        best = net > best ? net : best;
    }
    const double bound = spared[count] * (1 + margin) + best;
    return isnan(bound) ? INFINITY : bound;
}

static void bound_member(void *context, size_t task, unsigned thread)
{
    const request *work = context;
    const exm_swap_bounds *own = work->own;
    const bool alone = !own->nearest->problem->ground.ranks;
    const size_t count = own->nearest->count, member = exm_listed_row(&work->members, task);
    double *spared = own->spared + (alone ? thread : task) * room_size(own->nearest);
    memset(spared, 0, count * sizeof *spared);
    spared[count] = work->members.rows ? take_from_codes(own, member, thread, spared)
                                       : take_from_table(own, member, spared);
    if (alone)
        work->bounds[task] = best_improvement(own, spared);
}

static exemplar_status bound_all(request work)
{
    const exm_swap_bounds *own = work.own;
    const exemplar_problem *problem = own->nearest->problem;
    const size_t count = work.members.count, room = room_size(own->nearest);
    exm_parallel(problem->setup.threads, count, bound_member, &work);
    EXM_TRY(exm_ranks_add(problem->ground.ranks, own->spared, count * room));
    for (size_t j = 0; problem->ground.ranks && j < count; j++)
        work.bounds[j] = best_improvement(own, own->spared + j * room);
    return EXEMPLAR_OK;
}

void exm_swap_bounds_tighten(exm_swap_bounds *own)
{
    if (!own->cache)
        return;
    own->cache = NULL;
    exm_swap_bounds_update(own);
}

exemplar_status exm_swap_bounds_find(exm_swap_bounds *own, size_t first, size_t end, size_t wanted,
                                     double *bounds)
{
    const exm_pool *pool = own->pool;
    if (own->cache)
        return bound_all((request){own, {pool->rows, first, end - first}, bounds});
    const exm_sets candidates =
        exm_sets_of_rows(&own->table.problem->ground, pool->rows, pool->count);
    const size_t room = own->table.capacity;
    const size_t most = min_size(room < EXM_SWAP_GROUP ? room : round_down(room, EXM_SWAP_GROUP),
                                 round_up(wanted, EXM_SWAP_GROUP));
    exm_row_list *held = &own->held;
    for (size_t at = first, count; at < end; at += count) {
        if (at < held->first || at >= held->first + held->count) {
            *held = (exm_row_list){NULL, at, min_size(most, pool->count - at)};
            EXM_TRY(exm_distance_table_fill(&own->table, &candidates, at, held->count));
        }
        count = min_size(end, held->first + held->count) - at;
        EXM_TRY(bound_all((request){own, {NULL, at - held->first, count}, bounds + (at - first)}));
    }
    return EXEMPLAR_OK;
}
