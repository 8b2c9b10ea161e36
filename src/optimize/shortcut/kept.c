/* Keeps a code for every distance. */
#include "optimize/shortcut/kept.h"

#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"

#include <stdlib.h>

/* So many codes fill a cache line. */
enum { LINE = 32 };

/* Whether every ground row gets a slot, so that half of the codes can be mirrored. */
static bool is_square(const exm_ground *ground, const exm_pool *pool)
{
    return ground->whole == ground && !ground->team && !ground->has_blanks &&
           pool->count > ground->rows / 4 * 3;
}

static size_t count_slots(const exm_ground *ground, const exm_pool *pool)
{
    return is_square(ground, pool) ? ground->rows : pool->count + pool->initial_count;
}

size_t exm_kept_bytes(const exm_ground *ground, const exm_pool *pool)
{
    const size_t codes = times(count_slots(ground, pool), round_up(ground->rows, LINE));
    return plus(times(codes, sizeof(uint16_t)),
                ground->rows * 3 * sizeof(float) + exm_choices(ground) * sizeof(uint32_t));
}

typedef struct {
    exm_kept *kept;
    size_t first, count; /* the slots that the table holds */
    size_t first_row;
} filling;

static void code_member(void *context, size_t member, unsigned thread)
{
    (void)thread;
    const filling *work = context;
    const exm_kept *kept = work->kept;
    exm_code_member(&kept->coding, member, work->first_row,
                    kept->codes + (work->first + member) * kept->stride);
}

/* Copies the table's codes for LINE later rows into the slots of those rows. */
static void mirror_rows(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const filling *work = context;
    uint16_t *codes = work->kept->codes;
    const size_t stride = work->kept->stride, end = work->first + work->count;
    const size_t top = end + task * LINE;
    const size_t bottom = min_size(top + LINE, work->kept->coding.table.rows);
    for (size_t left = work->first; left < end; left += LINE)
        for (size_t row = top; row < bottom; row++)
            for (size_t slot = left; slot < min_size(left + LINE, end); slot++)
                codes[row * stride + slot] = codes[slot * stride + row];
}

static exemplar_status fill(exm_kept *kept, const exm_sets *members, bool square)
{
    exm_table *table = &kept->coding.table;
    const exemplar_problem *problem = table->problem;
    const size_t all = members->count;
    const size_t step =
        table->capacity < LINE ? table->capacity : round_down(table->capacity, LINE);
    for (filling work = {kept}; work.first < all; work.first += work.count) {
        work.count = min_size(step, all - work.first);
        work.first_row = square ? work.first : 0;
        const size_t later = all - work.first - work.count;
        const double left = (double)later / (double)all;
        exm_progress_aim(problem->progress, 1 - (square ? left * left : left));
        EXM_TRY(exm_table_fill_from(table, members, work.first, work.count, work.first_row));
        exm_parallel(problem->setup.threads, work.count, code_member, &work);
        if (square)
            exm_parallel(problem->setup.threads, divide_up(later, LINE), mirror_rows, &work);
    }
    exm_table_close(table);
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_kept *kept;
    const exm_caps *caps;
    const size_t *rows;
    double *bounds;
} recalling;

static void recall_one(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const recalling *work = context;
    const exm_coding *coding = &work->kept->coding;
    work->bounds[task] = exm_coded_bound(
        coding, work->caps,
        coding->kernels->add_codes(exm_kept_codes(work->kept, work->rows[task]), coding->limits,
                                   coding->weights, coding->table.rows));
}

static exemplar_status recall(exm_shortcut *shortcut, const exm_caps *caps, const size_t *rows,
                              size_t count, double *bounds)
{
    exm_kept *kept = (exm_kept *)shortcut;
    exm_coding_turn(&kept->coding, caps);
    exm_parallel(kept->coding.problem->setup.threads, count, recall_one,
                 &(recalling){kept, caps, rows, bounds});
    return exm_team_add(kept->coding.problem->ground.team, bounds, count);
}

static void free_kept(exm_shortcut *shortcut)
{
    exm_kept *kept = (exm_kept *)shortcut;
    exm_coding_close(&kept->coding);
    free(kept->codes);
    free(kept->slots);
    free(kept);
}

const exm_kept *exm_kept_of(const exm_shortcut *shortcut)
{
    return shortcut && shortcut->rough == recall ? (const exm_kept *)shortcut : NULL;
}

static exemplar_status prepare(exm_kept *kept, exemplar_problem *problem, const exm_pool *pool)
{
    const exm_ground *ground = &problem->ground;
    const bool square = is_square(ground, pool);
    const exm_sets members =
        exm_sets_of_rows(ground, square ? NULL : pool->rows, count_slots(ground, pool));
    kept->slots = exm_allocate(exm_choices(ground), sizeof(uint32_t));
    if (!kept->slots)
        return EXEMPLAR_ERROR_MEMORY;
    for (uint32_t slot = 0; slot < members.count; slot++)
        kept->slots[exm_listed_row(&members.members, slot)] = slot;
    EXM_TRY(exm_coding_open(&kept->coding, problem, members.count));
    return fill(kept, &members, square);
}

exemplar_status exm_kept_open(exemplar_problem *problem, const exm_pool *pool,
                              exm_shortcut **shortcut)
{
    exm_kept *kept = exm_allocate(1, sizeof *kept);
    if (!kept)
        return EXEMPLAR_ERROR_MEMORY;
    const size_t stride = round_up(problem->ground.rows, LINE);
    *kept = (exm_kept){
        {.rough = recall, .free = free_kept},
        .stride = stride,
        .codes = exm_allocate(count_slots(&problem->ground, pool), stride * sizeof(uint16_t))};
    const bool has_room = exm_team_all(problem->ground.team, kept->codes);
    const exemplar_status status = has_room ? prepare(kept, problem, pool) : EXEMPLAR_OK;
    *shortcut = has_room && status == EXEMPLAR_OK ? &kept->base : NULL;
    if (!*shortcut)
        free_kept(&kept->base);
    return status;
}
