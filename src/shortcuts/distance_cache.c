/* Fills and reads the distance cache. Where every row is a candidate, it computes half of the
 * distances and mirrors them. */
#include "shortcuts/distance_cache.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "shortcuts/codes.h"

/* So many codes fill a cache line. */
enum { LINE = 32 };

typedef struct {
    exm_shortcut base;
    exm_coding coding;
    size_t stride;
    uint16_t *codes; /* for each candidate, those of all ground rows */
    uint32_t *slots; /* each candidate's place among them */
} distance_cache;

static const uint16_t *codes_of(const distance_cache *cache, size_t row)
{
    return cache->codes + cache->slots[row] * cache->stride;
}

/* Whether every ground row gets a slot, so that half of the codes can be mirrored. */
static bool is_square(const exm_ground *ground, const exm_pool *pool)
{
    return ground->whole == ground && !ground->ranks && !ground->has_zero_rows &&
           pool->count > ground->rows / 4 * 3;
}

static size_t count_slots(const exm_ground *ground, const exm_pool *pool)
{
    return is_square(ground, pool) ? ground->rows : pool->count + pool->initial_count;
}

size_t exm_cache_bytes(const exm_ground *ground, const exm_pool *pool)
{
    const size_t codes = times(count_slots(ground, pool), round_up(ground->rows, LINE));
    return plus(times(codes, sizeof(uint16_t)),
                ground->rows * (4 * sizeof(float) + sizeof(size_t)) +
                    exm_choices(ground) * sizeof(uint32_t));
}

typedef struct {
    distance_cache *cache;
    size_t first, count; /* the slots that the table holds */
} filling;

static void code_member(void *context, size_t member, unsigned thread)
{
    (void)thread;
    const filling *work = context;
    const distance_cache *cache = work->cache;
    exm_code_member(&cache->coding, member, cache->codes + (work->first + member) * cache->stride);
}

/* Copies the table's codes for LINE later rows into the slots of those rows. */
static void mirror_rows(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const filling *work = context;
    uint16_t *codes = work->cache->codes;
    const size_t stride = work->cache->stride, end = work->first + work->count;
    const size_t top = end + task * LINE;
    const size_t bottom = min_size(top + LINE, work->cache->coding.table.rows);
    for (size_t left = work->first; left < end; left += LINE)
        for (size_t row = top; row < bottom; row++)
            for (size_t slot = left; slot < min_size(left + LINE, end); slot++)
                codes[row * stride + slot] = codes[slot * stride + row];
}

static exemplar_status fill(distance_cache *cache, const exm_sets *members, bool square)
{
    exm_distance_table *table = &cache->coding.table;
    const exemplar_problem *problem = table->problem;
    const size_t all = members->count;
    const size_t step =
        table->capacity < LINE ? table->capacity : round_down(table->capacity, LINE);
    for (filling work = {cache}; work.first < all; work.first += work.count) {
        work.count = min_size(step, all - work.first);
        table->first_row = square ? work.first : 0;
        const size_t later = all - work.first - work.count;
        const double left = (double)later / (double)all;
        exm_progress_aim(problem->progress, 1 - (square ? left * left : left));
        EXM_TRY(exm_distance_table_fill(table, members, work.first, work.count));
        exm_parallel(problem->setup.threads, work.count, code_member, &work);
        if (square)
            exm_parallel(problem->setup.threads, divide_up(later, LINE), mirror_rows, &work);
    }
    return EXEMPLAR_OK;
}

typedef struct {
    const distance_cache *cache;
    const exm_caps *caps;
    const size_t *rows;
    double *bounds;
} bounding;

static void bound_one(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const bounding *work = context;
    const exm_coding *coding = &work->cache->coding;
    work->bounds[task] = exm_coded_bound(
        coding, work->caps,
        coding->kernels->add_codes(codes_of(work->cache, work->rows[task]), coding->limits,
                                   coding->weights, coding->table.rows));
}

static exemplar_status bound_from_codes(exm_shortcut *shortcut, const exm_caps *caps,
                                        const size_t *rows, size_t count, double *bounds)
{
    distance_cache *cache = (distance_cache *)shortcut;
    exm_coding_set_caps(&cache->coding, caps);
    exm_parallel(cache->coding.problem->setup.threads, count, bound_one,
                 &(bounding){cache, caps, rows, bounds});
    return exm_ranks_add(cache->coding.problem->ground.ranks, bounds, count);
}

static void set_caps(exm_shortcut *shortcut, const exm_caps *caps)
{
    exm_coding_set_caps(&((distance_cache *)shortcut)->coding, caps);
}

static size_t find(const exm_shortcut *shortcut, size_t candidate, uint32_t *rows, double *least)
{
    const distance_cache *cache = (const distance_cache *)shortcut;
    const exm_coding *coding = &cache->coding;
    const uint16_t *codes = codes_of(cache, candidate);
    const size_t count =
        coding->kernels->find_codes(codes, coding->limits, coding->table.rows, rows);
    for (size_t j = 0; least && j < count; j++)
        least[j] = exm_code_distance(coding, codes[rows[j]]);
    return count;
}

exemplar_status exm_cache_open(exemplar_problem *problem, const exm_pool *pool,
                               exm_shortcut **shortcut)
{
    const exm_ground *ground = &problem->ground;
    const bool square = is_square(ground, pool);
    const exm_sets members =
        exm_sets_of_rows(ground, square ? NULL : pool->rows, count_slots(ground, pool));
    EXM_TRY(exm_shortcut_new(shortcut, problem, sizeof(distance_cache), bound_from_codes));
    distance_cache *cache = (distance_cache *)*shortcut;
    exm_arena *arena = &cache->base.arena;
    cache->stride = round_up(ground->rows, LINE);
    cache->codes = exm_take(arena, members.count, cache->stride * sizeof(uint16_t));
    if (!exm_ranks_all(ground->ranks, cache->codes))
        return exm_shortcut_drop(shortcut);
    EXM_SCRATCH(scratch);
    cache->base.set_caps = set_caps;
    cache->base.find = find;
    cache->slots = exm_take(arena, exm_choices(ground), sizeof(uint32_t));
    EXM_TRY(exm_coding_open(&cache->coding, problem, members.count, arena, &scratch));
    for (uint32_t slot = 0; slot < members.count; slot++)
        cache->slots[exm_listed_row(&members.members, slot)] = slot;
    return fill(cache, &members, square);
}
