/* Bounds gains by scans. While lists would be too long to keep, it asks for plain sums instead,
 * since those never write a distance to memory. */
#include "shortcuts/device_lists.h"

#include "objective/distances/gain_bounds.h"
#include "objective/distances/near_rows.h"
#include "objective/problem/exact.h"
#include "objective/problem/request.h"

/* Making an entry and reading it a few times takes a GPU about as long as so many multiply-adds. */
enum { ENTRY_COST = 256 };

typedef struct {
    exm_shortcut base;
    exm_form form;   /* of the distances in the lists */
    uint32_t *slots; /* for each row that a member may be */
    size_t slot_count;
    size_t least_members; /* behind the caps, for lists to be worth making */

    /* The candidates whose near rows were read last, for the caps of that stamp. */
    size_t held[EXM_EXACT_BATCH], held_count;
    uint32_t *bits;
    uint64_t stamp;
} device_lists;

exemplar_status exm_scan_candidates(exemplar_problem *problem, const exm_shortcut *shortcut,
                                    const exm_caps *caps, const size_t *rows, size_t count,
                                    exm_scan job)
{
    const device_lists *own = (const device_lists *)shortcut;
    const exm_sets members = exm_sets_of_rows(&problem->ground, rows, count);
    EXM_SCRATCH(scratch);
    job.members = &members;
    if (own) {
        uint32_t *slots = exm_take(&scratch, count, sizeof *slots);
        EXM_TRY(scratch.status);
        for (size_t j = 0; j < count; j++)
            slots[j] = own->slots[rows[j]];
        job.slots = slots;
        job.slot_count = own->slot_count;
        job.form = own->form;
    }
    return exm_request_scan(problem, caps, job);
}

static void forget(exm_shortcut *shortcut)
{
    exm_backend *backend = shortcut->problem->backend;
    if (backend)
        backend->operations->scan(backend, &(exm_scan){EXM_SCAN_FORGET});
}

/* As the caps fall they may need a more accurate form, and then new lists. */
static exemplar_status follow_form(device_lists *own, const exm_caps *caps)
{
    exemplar_problem *problem = own->base.problem;
    const exm_sets all = exm_sets_of_rows(&problem->ground, NULL, exm_choices(&problem->ground));
    exm_form form;
    EXM_TRY(exm_bounding_form(problem, &all, exm_typical_distance(&problem->ground, caps), &form));
    if (form > own->form) {
        forget(&own->base);
        own->form = form;
    }
    own->base.is_remote = exm_scans(problem, own->form);
    return EXEMPLAR_OK;
}

static exemplar_status bound(exm_shortcut *shortcut, const exm_caps *caps, const size_t *rows,
                             size_t count, double *bounds)
{
    device_lists *own = (device_lists *)shortcut;
    exemplar_problem *problem = shortcut->problem;
    exm_shortcut_follow(shortcut, caps);
    EXM_TRY(follow_form(own, caps));
    if (!caps->values || caps->members < own->least_members || !exm_scans(problem, own->form))
        return exm_gain_bounds(problem, caps, rows, count, bounds);
    EXM_TRY(exm_scan_candidates(problem, shortcut, caps, rows, count,
                                (exm_scan){EXM_SCAN_GAINS, .sums = bounds}));
    for (size_t j = 0; j < count; j++)
        bounds[j] /= problem->ground.total_weight;
    return EXEMPLAR_OK;
}

static exemplar_status find_near_rows(exm_shortcut *shortcut, const exm_caps *caps,
                                      const size_t *rows, size_t count, exm_row_list *near)
{
    device_lists *own = (device_lists *)shortcut;
    exemplar_problem *problem = shortcut->problem;
    const size_t all = problem->ground.rows, last = count - 1;
    *near = (exm_row_list){.count = all};
    if (!exm_scans(problem, own->form))
        return EXEMPLAR_OK;
    exm_shortcut_follow(shortcut, caps);
    if (own->stamp != caps->stamp || last >= own->held_count || own->held[last] != rows[last]) {
        own->held_count = 0;
        EXM_TRY(exm_scan_candidates(problem, shortcut, caps, rows, count,
                                    (exm_scan){EXM_SCAN_NEAR, .bits = own->bits}));
        memcpy(own->held, rows, count * sizeof *rows);
        own->held_count = count;
        own->stamp = caps->stamp;
    }
    *near = (exm_row_list){
        shortcut->near, 0,
        exm_rows_of_bits(own->bits + last * exm_bit_words(all), all, shortcut->near)};
    return EXEMPLAR_OK;
}

exemplar_status exm_device_lists_open(exemplar_problem *problem, const exm_pool *pool,
                                      exm_shortcut **shortcut)
{
    const exm_ground *ground = &problem->ground;
    EXM_TRY(exm_shortcut_new(shortcut, problem, sizeof(device_lists), bound));
    device_lists *own = (device_lists *)*shortcut;
    own->base.near_rows = find_near_rows;
    own->base.forget = forget;
    own->slot_count = pool->count + pool->initial_count;
    own->slots = exm_take(&own->base.arena, exm_choices(ground), sizeof(uint32_t));
    own->bits =
        exm_take(&own->base.arena, EXM_EXACT_BATCH, exm_bit_words(ground->rows) * sizeof(uint32_t));
    EXM_TRY(own->base.arena.status);
    for (uint32_t slot = 0; slot < own->slot_count; slot++)
        own->slots[pool->rows[slot]] = slot;
    /* The members behind the caps share the rows between them, so a list has about one's share. */
    const size_t longest = problem->setup.common.room.entries / max_size(own->slot_count, 1);
    own->least_members = longest == 0 ? SIZE_MAX
                                      : max_size(ground->most_rows / longest / 2,
                                                 ENTRY_COST / exm_pair_columns(ground));
    own->base.least_swap_members = own->least_members;
    return follow_form(own, &(exm_caps){0});
}
