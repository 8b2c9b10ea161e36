/* Gathers pairs, numbers their sites, and lays them out row by row. A pair without a line cannot be
 * reached. But where one set of sites has each pair in one direction alone, that stands for both.
 */
#include "cli/read/matrix/pairs.h"

#include "cli/base/names.h"

#include <math.h>
#include <stdlib.h>

#define NO_PLACE SIZE_MAX

enum { ORIGIN, DESTINATION };

typedef struct {
    size_t ends[2]; /* among the sites, and later among the rows and the columns */
    double cost;
    size_t group;
    double sides[SIDE_GROUPS];
} pair;

bool pairs_take(void *list, const batch *rows)
{
    pair_list *own = list;
    const layout *columns = own->columns;
    if (!columns->has_pairs)
        return own->sink.take(own->sink.context, rows);
    size_t used[3];
    for (size_t j = 0; j < 3; j++)
        used[j] = count_in_run(columns, (column_run){0, columns->pair_columns[j]}, ROLE_USED);
    for (size_t i = 0; i < rows->numbers.rows; i++) {
        const double cost = table_at(&rows->numbers, i, used[2]);
        pair made = {.cost = isnan(cost) ? INFINITY : cost, rows->origins[i].group};
        memcpy(made.sides, rows->origins[i].sides, sizeof made.sides);
        for (size_t end = ORIGIN; end <= DESTINATION; end++) {
            const double site = table_at(&rows->numbers, i, used[end]);
            if (columns->fields)
                made.ends[end] = (size_t)site;
            else if (!number_as_word(&own->sites, site, &made.ends[end]))
                return false;
        }
        if (!array_append(&own->pairs, &made, sizeof made))
            return false;
    }
    return true;
}

typedef struct {
    const char *name;
    size_t number;
} site;

static int compare_sites(const void *left, const void *right)
{
    return compare_naturally(((const site *)left)->name, ((const site *)right)->name);
}

static int compare_pairs(const void *left, const void *right)
{
    const size_t *a = ((const pair *)left)->ends, *b = ((const pair *)right)->ends;
    const size_t end = a[ORIGIN] == b[ORIGIN] ? DESTINATION : ORIGIN;
    return (a[end] > b[end]) - (a[end] < b[end]);
}

typedef struct {
    site *sorted;
    size_t *places[2]; /* of each site among the rows and among the columns, or NO_PLACE */
    size_t counts[2];
    bool is_mirrored;
} site_order;

/* All but the first and the last site of a triangle are both origins and destinations. */
static bool is_one_way(pair_list *own, const site_order *order)
{
    const pair *all = own->pairs.data;
    size_t both = 0;
    for (size_t s = 0; s < own->sites.words.count; s++)
        both += order->places[ORIGIN][s] != NO_PLACE && order->places[DESTINATION][s] != NO_PLACE;
    qsort(own->pairs.data, own->pairs.count, sizeof *all, compare_pairs);
    for (const pair *at = all; at < all + own->pairs.count; at++)
        if (at->ends[ORIGIN] != at->ends[DESTINATION] &&
            bsearch(&(pair){{at->ends[DESTINATION], at->ends[ORIGIN]}}, all, own->pairs.count,
                    sizeof *all, compare_pairs))
            return false;
    return both > 0 && both + 2 >= own->sites.words.count;
}

static bool order_sites(pair_list *own, site_order *order)
{
    const size_t count = own->sites.words.count;
    order->sorted = allocate_zeros(count, sizeof *order->sorted);
    order->places[ORIGIN] = allocate_zeros(2 * count, sizeof(size_t));
    if (!order->sorted || !order->places[ORIGIN])
        return false;
    order->places[DESTINATION] = order->places[ORIGIN] + count;
    for (size_t s = 0; s < count; s++) {
        order->sorted[s] = (site){vocabulary_word(&own->sites, s), s};
        order->places[ORIGIN][s] = order->places[DESTINATION][s] = NO_PLACE;
    }
    qsort(order->sorted, count, sizeof *order->sorted, compare_sites);
    for (size_t i = 0; i < 2 * own->pairs.count; i++)
        order->places[i % 2][((const pair *)own->pairs.data)[i / 2].ends[i % 2]] = 0;
    order->is_mirrored = is_one_way(own, order);
    for (size_t i = 0; i < 2 * count; i++) {
        size_t *place = &order->places[i % 2][order->sorted[i / 2].number];
        *place = order->is_mirrored || *place != NO_PLACE ? order->counts[i % 2]++ : NO_PLACE;
    }
    return true;
}

static bool place_pairs(pair_list *own, const site_order *order)
{
    for (size_t i = 0, count = own->pairs.count; i < count; i++) {
        pair *at = (pair *)own->pairs.data + i;
        at->ends[ORIGIN] = order->places[ORIGIN][at->ends[ORIGIN]];
        at->ends[DESTINATION] = order->places[DESTINATION][at->ends[DESTINATION]];
        const pair back = {{at->ends[DESTINATION], at->ends[ORIGIN]}, at->cost};
        if (order->is_mirrored && !array_append(&own->pairs, &back, sizeof back))
            return false;
    }
    qsort(own->pairs.data, own->pairs.count, sizeof(pair), compare_pairs);
    return true;
}

static bool make_layout(const pair_list *own, const site_order *order, const char *file)
{
    layout *columns = own->columns;
    bool has_sides = false;
    for (row_side side = 0; side < SIDES; side++)
        has_sides = has_sides || columns->sides[side];
    if (has_sides && order->is_mirrored)
        return FAIL(
            "%s: its pairs go one way, so a column cannot give a value to each site (use a file)",
            file);
    if (order->counts[DESTINATION] >= MOST_COLUMNS)
        return FAIL("%s: there are more than %zu destinations, which is the limit", file,
                    MOST_COLUMNS);
    layout_free(columns);
    bool done = layout_init(columns, order->counts[DESTINATION] + 1) &&
                layout_init_names(columns) && (columns->names[0] = copy_text("", 0));
    for (const site *at = order->sorted; done && at < order->sorted + own->sites.words.count;
         at++) {
        const size_t place = order->places[DESTINATION][at->number];
        done = place == NO_PLACE ||
               (columns->names[place + 1] = copy_text(at->name, strlen(at->name)));
    }
    if (done)
        columns->roles[0] = ROLE_TEXT;
    columns->used = order->counts[DESTINATION];
    columns->type = EXEMPLAR_FP64;
    return done;
}

/* A site is at 0 from itself, unless a line says otherwise. */
static bool hand_over_rows(const pair_list *own, const site_order *order, double *costs,
                           const char *file)
{
    const size_t width = order->counts[DESTINATION];
    const pair *all = own->pairs.data, *end = all + own->pairs.count, *at = all;
    for (const site *origin = order->sorted; origin < order->sorted + own->sites.words.count;
         origin++) {
        const size_t row = order->places[ORIGIN][origin->number];
        if (row == NO_PLACE)
            continue;
        row_origin about = {row, span_of(origin->name), {"", 0}};
        for (size_t c = 0; c < width; c++)
            costs[c] = c == order->places[DESTINATION][origin->number] ? 0 : INFINITY;
        for (; at < end && at->ends[ORIGIN] == row; at++) {
            if (at > all && compare_pairs(at - 1, at) == 0 && at[-1].cost != at->cost)
                return FAIL("%s: the way from \"%s\" to %s has two costs, %g and %g", file,
                            quote(about.name.text, about.name.length).text,
                            label_of(own->columns, at->ends[DESTINATION] + 1).text, at[-1].cost,
                            at->cost);
            costs[at->ends[DESTINATION]] = at->cost;
            about.group = at->group;
            memcpy(about.sides, at->sides, sizeof about.sides);
        }
        if (!own->sink.take(own->sink.context,
                            &(batch){{costs, EXEMPLAR_FP64, 1, width}, &about, row + 1}))
            return false;
    }
    return true;
}

bool pairs_hand_over(pair_list *own, const char *file)
{
    if (own->pairs.count == 0)
        return true;
    site_order order = {0};
    const size_t count = own->pairs.count;
    double *costs = NULL;
    bool done = order_sites(own, &order) && place_pairs(own, &order) &&
                make_layout(own, &order, file) &&
                (costs = allocate_zeros(order.counts[DESTINATION], sizeof *costs));
    if (done)
        note("%s: its %zu lines are taken for the costs from %zu origins to %zu destinations%s "
             "(--format text reads it as a matrix)",
             file, count, order.counts[ORIGIN], order.counts[DESTINATION],
             order.is_mirrored ? ", and back" : "");
    done = done && hand_over_rows(own, &order, costs, file);
    free(order.sorted);
    free(order.places[ORIGIN]);
    free(costs);
    return done;
}

void pairs_free(pair_list *own)
{
    vocabulary_free(&own->sites);
    free(own->pairs.data);
}
