/* Lists the ground rows that are near each candidate. A list is made when the device measures the
 * candidate, if it is short enough, and loses the rows that no longer count each time it is read.
 */
#include "shortcuts/neighbour_lists.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "objective/distances/gain_bounds.h"
#include "shortcuts/codes.h"
#include "shortcuts/projection.h"

/* Many lists are short and all shrink, so one may take this many times its share of the room. */
enum { SHARES = 3 };

/* Making an entry and reading it a few times takes about as long as so many multiply-adds. */
enum { ENTRY_COST = 256 };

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

    /* For each member of the table: its row, and its place in the request. */
    size_t *missing, *asked;
    double *refusals; /* how many ranks have no room for its list */
    uint16_t *codes;  /* these two have room for all ground rows, for each thread */
    uint32_t *found;

    /* The members behind the caps share the rows between them, so a list has about one's share.
     * From so many members on, that fits; and from so many on, lists are worth making. */
    size_t fitting_members, least_members;

    /* It stands in for the lists that are missing, until most of the candidates that it has lately
     * bounded must be measured all the same. */
    exm_projection projection;
    size_t projected, measured;
} neighbour_lists;

typedef struct {
    neighbour_lists *own;
    const exm_caps *caps;
    const size_t *rows;
    double *bounds;
} request;

size_t exm_lists_bytes(const exm_ground *ground, size_t pairs)
{
    return plus(times(pairs, sizeof(entry)),
                ground->rows * 3 * sizeof(float) +
                    exm_choices(ground) * (sizeof(list) + sizeof(uint32_t)));
}

/* Returns the list's summed gain, and shortens it. */
static double read_list(const neighbour_lists *own, list *held)
{
    const float *limits = own->coding.limits, *weights = own->coding.weights;
    entry *entries = own->entries + held->start;
    double gain = 0;
    uint32_t retained = 0;
    for (size_t j = 0, row = 0, last = 0, length = held->length; j < length; j++) {
        const entry next = entries[j];
        row += next.step;
        const float lower = limits[row] - exm_decode(next.code);
        const bool bridges = j + 1 < length && row + entries[j + 1].step - last > LONGEST_STEP;
        const bool stays = (lower > 0) | bridges;
        gain += weights[row] * (lower > 0 ? lower : 0);
        entries[retained] = (entry){(uint16_t)(row - last), next.code};
        retained += stays;
        last = stays ? row : last;
    }
    held->length = retained;
    return gain;
}

static void bound_one(void *context, size_t task, unsigned thread)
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
    const neighbour_lists *own = context;
    read_list(own, &own->lists[own->owners[task]]);
}

/* Shortens all lists, and closes the gaps between them. */
static void tidy(neighbour_lists *own)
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

/* A member's entries wait in the place of its distances, which they never outgrow. */
static entry *new_entries(const neighbour_lists *own, size_t member)
{
    const exm_distance_table *table = &own->coding.table;
    return (entry *)((char *)table->numbers + member * table->rows * exm_type_size(table->type));
}

/* Gives the bound of a member of the table, and makes its entries unless they are too many. */
static void measure_one(void *context, size_t member, unsigned thread)
{
    const request *work = context;
    const neighbour_lists *own = work->own;
    const exm_coding *coding = &own->coding;
    const size_t rows = coding->table.rows;
    uint16_t *codes = own->codes + thread * rows;
    uint32_t *found = own->found + thread * rows, length = 0;
    exm_code_member(coding, member, codes);
    const size_t count = coding->kernels->find_codes(codes, coding->limits, rows, found);
    entry *entries = new_entries(own, member);
    exm_code_sums sums = {0};
    if (count > own->longest) {
        sums = coding->kernels->add_codes(codes, coding->limits, coding->weights, rows);
        length = (uint32_t)count;
    }
    for (size_t j = 0, row = 0; count <= own->longest && j < count;) {
        const size_t step = min_size(found[j] - row, LONGEST_STEP);
        row += step;
        const float lower = coding->limits[row] - exm_decode(codes[row]);
        sums.gain += coding->weights[row] * (lower > 0 ? lower : 0);
        entries[length++] = (entry){(uint16_t)step, codes[row]};
        j += row == found[j];
    }
    work->bounds[own->asked[member]] = exm_coded_bound(coding, work->caps, sums);
    own->lists[own->missing[member]].length = length;
}

static void write_list(void *context, size_t member, unsigned thread)
{
    (void)thread;
    const neighbour_lists *own = context;
    const list *held = &own->lists[own->missing[member]];
    if (held->exists)
        memcpy(own->entries + held->start, new_entries(own, member), held->length * sizeof(entry));
}

/* A member of the table gets a list on all ranks, or on none. */
static exemplar_status find_places(neighbour_lists *own, size_t count)
{
    for (size_t member = 0, used = own->used; member < count; member++) {
        const size_t length = own->lists[own->missing[member]].length;
        const bool fits = length <= min_size(own->longest, own->room - used);
        own->refusals[member] = !fits;
        used += fits ? length : 0;
    }
    EXM_TRY(exm_ranks_add(own->coding.problem->ground.ranks, own->refusals, count));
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
    neighbour_lists *own = work->own;
    const exemplar_problem *problem = own->coding.problem;
    const exm_sets members = exm_sets_of_rows(&problem->ground, own->missing, count);
    EXM_TRY(exm_distance_table_fill(&own->coding.table, &members, 0, count));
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
    neighbour_lists *own = (neighbour_lists *)shortcut;
    exemplar_problem *problem = shortcut->problem;
    exm_shortcut_follow(shortcut, caps);
    for (size_t j = 0; j < count; j++)
        own->measured += !own->lists[rows[j]].exists;
    if (!caps->values || caps->members < own->least_members)
        return exm_gain_bounds(problem, caps, rows, count, bounds);
    request work = {own, caps, rows, bounds};
    exm_coding_set_caps(&own->coding, caps);
    exm_parallel(problem->setup.threads, count, bound_one, &work);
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
    return exm_ranks_add(problem->ground.ranks, bounds, count);
}

static exemplar_status bound_roughly(exm_shortcut *shortcut, const exm_caps *caps,
                                     const size_t *rows, size_t count, double *bounds)
{
    neighbour_lists *own = (neighbour_lists *)shortcut;
    exm_shortcut_follow(shortcut, caps);
    EXM_SCRATCH(scratch);
    size_t *missing = exm_take(&scratch, count, sizeof *missing), lacking = 0;
    double *projected = exm_take(&scratch, count, sizeof *projected);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < count; j++) {
        missing[lacking] = rows[j];
        lacking += !own->lists[rows[j]].exists;
    }
    exm_projection_bound(&own->projection, caps, missing, lacking, projected);
    for (size_t j = 0, next = 0; j < count; j++)
        bounds[j] = own->lists[rows[j]].exists ? INFINITY : projected[next++];
    /* A long selection needs nearly every list in the end, so once they fit they may as well be
     * made. */
    if (own->measured > own->projected / 4 * 3 + own->coding.table.capacity ||
        (shortcut->picks > 2 * EXM_ROUGH_PICKS && caps->members >= 2 * own->fitting_members + 2))
        shortcut->rough = NULL;
    own->projected += lacking;
    if (own->projected > 2 * own->coding.table.rows) {
        own->projected /= 2;
        own->measured /= 2;
    }
    return EXEMPLAR_OK;
}

static void set_caps(exm_shortcut *shortcut, const exm_caps *caps)
{
    exm_shortcut_follow(shortcut, caps);
    exm_coding_set_caps(&((neighbour_lists *)shortcut)->coding, caps);
}

static size_t find(const exm_shortcut *shortcut, size_t candidate, uint32_t *rows, double *least)
{
    const neighbour_lists *own = (const neighbour_lists *)shortcut;
    const list *held = &own->lists[candidate];
    if (!held->exists)
        return SIZE_MAX;
    for (uint32_t j = 0, row = 0; j < held->length; j++) {
        const entry next = own->entries[held->start + j];
        rows[j] = row += next.step;
        if (least)
            least[j] = exm_code_distance(&own->coding, next.code);
    }
    return held->length;
}

static void forget(exm_shortcut *shortcut)
{
    neighbour_lists *own = (neighbour_lists *)shortcut;
    while (own->owner_count > 0)
        own->lists[own->owners[--own->owner_count]].exists = false;
    own->used = 0;
}

exemplar_status exm_lists_open(exemplar_problem *problem, const exm_pool *pool, size_t bytes,
                               exm_shortcut **shortcut)
{
    const exm_ground *ground = &problem->ground;
    EXM_TRY(exm_shortcut_new(shortcut, problem, sizeof(neighbour_lists), bound));
    neighbour_lists *own = (neighbour_lists *)*shortcut;
    exm_arena *arena = &own->base.arena;
    if (exm_projection_suits(ground, pool->count, bytes)) {
        EXM_TRY(exm_projection_init(&own->projection, problem, arena));
        own->base.rough = bound_roughly;
        bytes -= exm_projection_bytes(ground);
    }
    own->room = minus(bytes, exm_lists_bytes(ground, 0)) / sizeof(entry);
    own->entries = exm_take(arena, own->room, sizeof(entry));
    if (!exm_ranks_all(ground->ranks, own->entries))
        return exm_shortcut_drop(shortcut);
    EXM_TRY(exm_coding_open(&own->coding, problem, pool->count, arena, arena));
    const size_t members = own->coding.table.capacity;
    own->longest = min_size(SHARES * own->room / max_size(pool->count, 1), own->room);
    own->lists = exm_take_zeros(arena, exm_choices(ground), sizeof(list));
    own->owners = exm_take(arena, exm_choices(ground), sizeof(uint32_t));
    own->missing = exm_take(arena, members, sizeof(size_t));
    own->asked = exm_take(arena, members, sizeof(size_t));
    own->codes = exm_take(arena, problem->setup.threads, ground->rows * sizeof(uint16_t));
    own->base.set_caps = set_caps;
    own->base.find = find;
    own->base.forget = forget;
    own->fitting_members =
        (size_t)exm_ranks_max(ground->ranks, (double)ground->rows / (double)(own->longest + 1));
    own->least_members = max_size(own->fitting_members / 4, ENTRY_COST / exm_pair_work(ground));
    own->base.least_swap_members =
        max_size(own->least_members, (size_t)2 * SHARES * own->fitting_members);
    own->refusals = exm_take(arena, members, sizeof(double));
    own->found = exm_take(arena, problem->setup.threads, ground->rows * sizeof(uint32_t));
    return arena->status;
}
