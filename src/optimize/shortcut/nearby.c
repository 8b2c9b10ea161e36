/* Lists the ground rows that are near each candidate. A list is made when the device measures the
 * candidate, if it is short enough, and loses the rows that no longer count each time it is read.
 */
#include "optimize/shortcut/nearby.h"

#include "core/bounds.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"
#include "optimize/shortcut/coding.h"

#include <stdlib.h>

/* Many lists are short and all shrink, so one may take this many times its share of the room. */
enum { SHARES = 3 };

/* A list holds a row at least this often, whether it counts or not. */
enum { LONGEST_STEP = UINT16_MAX };

typedef struct {
    uint16_t step, code; /* the step is from the entry before, or from row 0 */
} entry;

typedef struct {
    size_t start;
    uint32_t length;
    bool exists;
} list;

typedef struct {
    exm_shortcut base;
    exm_coding coding;
    entry *entries;
    size_t room, used, longest; /* in entries */
    list *lists;                /* for each row that a member may be */
    uint32_t *owners;           /* the rows that have lists, in the order of those */
    size_t owner_count;
    uint64_t tidied; /* the stamp of the caps for which the lists were last moved together */

    /* For each member of the table: its row, its place in the request, and its codes. */
    size_t *missing, *asked;
    uint16_t *codes;
    double *refusals; /* how many ranks have no room for its list */
    uint32_t *found;  /* room for a number for each ground row, for each thread */
} nearby;

typedef struct {
    nearby *own;
    const exm_caps *caps;
    const size_t *rows;
    double *bounds;
} request;

size_t exm_nearby_bytes(const exm_ground *ground, size_t pairs)
{
    return plus(times(pairs, sizeof(entry)),
                ground->rows * 3 * sizeof(float) +
                    exm_choices(ground) * (sizeof(list) + sizeof(uint32_t)));
}

/* Returns the list's summed gain, and shortens it. */
static double read_list(const nearby *own, list *held)
{
    const float *limits = own->coding.limits, *weights = own->coding.weights;
    entry *entries = own->entries + held->start;
    double gain = 0;
    uint32_t kept = 0;
    for (size_t j = 0, row = 0, last = 0, length = held->length; j < length; j++) {
        const entry next = entries[j];
        row += next.step;
        const float lower = limits[row] - exm_decode(next.code);
        const bool bridges = j + 1 < length && row + entries[j + 1].step - last > LONGEST_STEP;
        const bool stays = (lower > 0) | bridges;
        gain += weights[row] * (lower > 0 ? lower : 0);
        entries[kept] = (entry){(uint16_t)(row - last), next.code};
        kept += stays;
        last = stays ? row : last;
    }
    held->length = kept;
    return gain;
}

static void recall_one(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const request *work = context;
    list *held = &work->own->lists[work->rows[task]];
    if (held->exists)
        work->bounds[task] = exm_coded_bound(&work->own->coding, work->caps,
                                             (exm_code_sums){.gain = read_list(work->own, held)});
}

static void shorten_one(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const nearby *own = context;
    read_list(own, &own->lists[own->owners[task]]);
}

/* Shortens all lists, and closes the gaps between them. */
static void tidy(nearby *own)
{
    exm_parallel(own->coding.problem->setup.threads, own->owner_count, shorten_one, own);
    own->used = 0;
    for (size_t j = 0; j < own->owner_count; j++) {
        list *held = &own->lists[own->owners[j]];
        memmove(own->entries + own->used, own->entries + held->start, held->length * sizeof(entry));
        held->start = own->used;
        own->used += held->length;
    }
    own->tidied = own->coding.stamp;
}

static size_t find_rows(const nearby *own, size_t member, unsigned thread, uint32_t **found)
{
    const size_t rows = own->coding.table.rows;
    *found = own->found + thread * rows;
    return own->coding.kernels->find_codes(own->codes + member * rows, own->coding.limits, rows,
                                           *found);
}

/* Gives the bound of a member of the table, and the most that its list would take. */
static void measure_one(void *context, size_t member, unsigned thread)
{
    const request *work = context;
    const nearby *own = work->own;
    const exm_coding *coding = &own->coding;
    const size_t rows = coding->table.rows;
    uint16_t *codes = own->codes + member * rows;
    uint32_t *found;
    exm_code_member(coding, member, 0, codes);
    work->bounds[own->asked[member]] =
        exm_coded_bound(coding, work->caps,
                        coding->kernels->add_codes(codes, coding->limits, coding->weights, rows));
    own->lists[own->missing[member]].length =
        (uint32_t)(find_rows(own, member, thread, &found) + rows / LONGEST_STEP);
}

static void write_list(void *context, size_t member, unsigned thread)
{
    const nearby *own = context;
    list *held = &own->lists[own->missing[member]];
    if (!held->exists)
        return;
    const uint16_t *codes = own->codes + member * own->coding.table.rows;
    entry *entries = own->entries + held->start;
    uint32_t *found, length = 0;
    for (size_t j = 0, row = 0, count = find_rows(own, member, thread, &found); j < count;) {
        const size_t step = min_size(found[j] - row, LONGEST_STEP);
        row += step;
        entries[length++] = (entry){(uint16_t)step, codes[row]};
        j += row == found[j];
    }
    held->length = length;
}

/* A member of the table gets a list on all ranks, or on none. */
static exemplar_status find_places(nearby *own, size_t count)
{
    for (size_t member = 0, used = own->used; member < count; member++) {
        const size_t length = own->lists[own->missing[member]].length;
        const bool fits = length <= min_size(own->longest, own->room - used);
        own->refusals[member] = !fits;
        used += fits ? length : 0;
    }
    EXM_TRY(exm_team_add(own->coding.problem->ground.team, own->refusals, count));
    for (size_t member = 0; member < count; member++) {
        list *held = &own->lists[own->missing[member]];
        held->exists = own->refusals[member] == 0;
        if (held->exists) {
            held->start = own->used;
            own->used += held->length;
            own->owners[own->owner_count++] = (uint32_t)own->missing[member];
        }
    }
    return EXEMPLAR_OK;
}

static exemplar_status measure(request *work, size_t count)
{
    nearby *own = work->own;
    const exemplar_problem *problem = own->coding.problem;
    const exm_sets members = exm_sets_of_rows(&problem->ground, own->missing, count);
    EXM_TRY(exm_table_fill(&own->coding.table, &members, 0, count));
    exm_parallel(problem->setup.threads, count, measure_one, work);
    if (own->room - own->used < count * own->longest && own->tidied != own->coding.stamp)
        tidy(own);
    EXM_TRY(find_places(own, count));
    exm_parallel(problem->setup.threads, count, write_list, own);
    return EXEMPLAR_OK;
}

static exemplar_status bound(exm_shortcut *shortcut, const exm_caps *caps, const size_t *rows,
                             size_t count, double *bounds)
{
    nearby *own = (nearby *)shortcut;
    exemplar_problem *problem = own->coding.problem;
    if (!caps->values)
        return exm_gain_bounds(problem, caps, rows, count, bounds);
    request work = {own, caps, rows, bounds};
    exm_coding_turn(&own->coding, caps);
    exm_parallel(problem->setup.threads, count, recall_one, &work);
    const double from = problem->progress->from, span = problem->progress->to - from;
    for (size_t j = 0, missing = 0; j < count; j++) {
        own->missing[missing] = rows[j];
        own->asked[missing] = j;
        missing += !own->lists[rows[j]].exists;
        if (missing == own->coding.table.capacity || (j + 1 == count && missing > 0)) {
            problem->progress->from = problem->progress->reported;
            problem->progress->to = from + span * (double)(j + 1) / (double)count;
            EXM_TRY(measure(&work, missing));
            missing = 0;
        }
    }
    return exm_team_add(problem->ground.team, bounds, count);
}

static void free_nearby(exm_shortcut *shortcut)
{
    nearby *own = (nearby *)shortcut;
    exm_coding_close(&own->coding);
    free(own->entries);
    free(own->lists);
    free(own->owners);
    free(own->missing);
    free(own->asked);
    free(own->codes);
    free(own->refusals);
    free(own->found);
    free(own);
}

static exemplar_status prepare(nearby *own, exemplar_problem *problem, const exm_pool *pool)
{
    const exm_ground *ground = &problem->ground;
    EXM_TRY(exm_coding_open(&own->coding, problem, pool->count));
    const size_t members = own->coding.table.capacity;
    own->longest = min_size(SHARES * own->room / max_size(pool->count, 1), own->room);
    own->lists = exm_allocate_zeros(exm_choices(ground), sizeof(list));
    own->owners = exm_allocate(exm_choices(ground), sizeof(uint32_t));
    own->missing = exm_allocate(members, sizeof(size_t));
    own->asked = exm_allocate(members, sizeof(size_t));
    own->codes = exm_allocate(members, ground->rows * sizeof(uint16_t));
    own->refusals = exm_allocate(members, sizeof(double));
    own->found = exm_allocate(problem->setup.threads, ground->rows * sizeof(uint32_t));
    return own->lists && own->owners && own->missing && own->asked && own->codes && own->refusals &&
                   own->found
               ? EXEMPLAR_OK
               : EXEMPLAR_ERROR_MEMORY;
}

exemplar_status exm_nearby_open(exemplar_problem *problem, const exm_pool *pool, size_t bytes,
                                exm_shortcut **shortcut)
{
    nearby *own = exm_allocate(1, sizeof *own);
    if (!own)
        return EXEMPLAR_ERROR_MEMORY;
    const size_t room = minus(bytes, exm_nearby_bytes(&problem->ground, 0)) / sizeof(entry);
    *own = (nearby){{.rough = bound, .free = free_nearby, .needs_falling_caps = true},
                    .entries = exm_allocate(room, sizeof(entry)),
                    .room = room};
    const bool has_room = exm_team_all(problem->ground.team, own->entries);
    const exemplar_status status = has_room ? prepare(own, problem, pool) : EXEMPLAR_OK;
    *shortcut = has_room && status == EXEMPLAR_OK ? &own->base : NULL;
    if (!*shortcut)
        free_nearby(&own->base);
    return status;
}
