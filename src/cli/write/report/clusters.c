/* Shows the rows that are served worst, and each exemplar with a few of its members. A row is
 * shown by its picture, or by its text and those of its values that a reader can take in. */
#include "cli/write/report/page.h"

#include "cli/base/message.h"
#include "cli/write/report/charts.h"
#include "cli/write/report/picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* So many exemplars are listed, and the first few hundred with so many members. */
enum { MOST_LISTED = 1000, MOST_WITH_MEMBERS = 200, MEMBERS = 5, WORST = 20 };

/* More columns than this are a vector, whose numbers tell a reader nothing. */
enum { MOST_SHOWN_COLUMNS = 16, MOST_BYTES = 2500000 };

typedef struct {
    double distance;
    size_t label, place; /* the second is among the served rows */
} member;

typedef struct {
    const page *own;
    served_rows served;
    array shown; /* of members: cluster by cluster, and then the worst */
    size_t worst;
    double *vectors; /* theirs */
    image_shape shape;
    double low, high, *pixels;
    size_t columns; /* those that are shown */
} listing_of_rows;

static size_t row_at(const served_rows *served, size_t place)
{
    return served->rows ? served->rows[place] : place;
}

static int compare_members(const void *left, const void *right)
{
    const member *a = left, *b = right;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    return a->distance != b->distance ? (a->distance < b->distance ? -1 : 1)
                                      : (a->place > b->place) - (a->place < b->place);
}

/* Takes each cluster's nearest and farthest row, and some evenly between. */
static bool choose_members(listing_of_rows *work)
{
    const picks *all = work->own->own;
    const served_rows *served = &work->served;
    const bool are_own_rows = work->own->vectors && !work->own->work->pool;
    array found = {0};
    bool done = true;
    for (size_t i = 0; done && i < served->count; i++) {
        const size_t label = served->labels[i];
        if (label < MOST_WITH_MEMBERS && label < all->result.count &&
            !(are_own_rows && all->result.rows[label] == row_at(served, i)))
            done = array_append(&found, &(member){served->distances[i], label, i}, sizeof(member));
    }
    const member *members = found.data;
    if (found.count > 0)
        qsort(found.data, found.count, sizeof(member), compare_members);
    for (size_t first = 0, end = 0; done && first < found.count; first = end) {
        while (end < found.count && members[end].label == members[first].label)
            end++;
        const size_t size = end - first;
        for (size_t j = 0; done && j < MEMBERS && j < size; j++)
            done = array_append(
                &work->shown,
                &members[first + (size > MEMBERS ? j * (size - 1) / (MEMBERS - 1) : j)],
                sizeof(member));
    }
    free(found.data);
    return done;
}

static bool choose_worst(listing_of_rows *work)
{
    const served_rows *served = &work->served;
    const double *weights =
        served->rows ? NULL : work->own->work->numbers[SIDE_WEIGHTS].values.data;
    member worst[WORST + 1];
    for (size_t i = 0; i < served->count; i++) {
        size_t at = work->worst;
        if (!(served->distances[i] > 0) || (weights && weights[i] == 0))
            continue;
        for (; at > 0 && worst[at - 1].distance < served->distances[i]; at--)
            worst[at] = worst[at - 1];
        worst[at] = (member){served->distances[i], served->labels[i], i};
        work->worst += work->worst < WORST;
    }
    return array_extend(&work->shown, worst, work->worst, sizeof(member));
}

static bool fetch_shown(listing_of_rows *work)
{
    const page *own = work->own;
    const size_t count = own->vectors ? work->shown.count : 0;
    size_t *places = allocate_zeros(count, sizeof *places);
    work->vectors = allocate_zeros(count * own->columns, sizeof(double));
    for (size_t j = 0; places && j < count; j++)
        places[j] = ((const member *)work->shown.data)[j].place;
    const bool done =
        places && work->vectors && (count == 0 || fetch_served(own, places, count, work->vectors));
    free(places);
    return done;
}

static double input_value(const page *own, const double *vector, size_t c)
{
    return vector ? standardization_undo(&own->work->scale, c, vector[c]) : NAN;
}

/* One row, whichever file it is from. */
typedef struct {
    size_t number;
    const char *name; /* or NULL */
    const double *vector;
    size_t label;
    double distance; /* NaN for an exemplar */
} shown_row;

static void write_rank(const page *own, size_t label)
{
    if (label < own->own->result.count)
        fprintf(own->to, "%zu <span class='c%zu'>&#9679;</span>", label, label % COLOURS);
    else if (label == EXEMPLAR_UNSERVED)
        fputs("none", own->to);
    else
        fprintf(own->to, "given %zu", label - own->own->result.count);
}

/* What an exemplar's cluster holds. */
static void write_cluster(const page *own, size_t label)
{
    const picks *all = own->own;
    const double *capacities = all->source->numbers[SIDE_CAPACITIES].values.data,
                 capacity = capacities ? capacities[all->result.rows[label]]
                                       : own->work->arguments->selection.capacity;
    fprintf(own->to, "size %.6g", all->result.sizes[label]);
    if (all->result.loads)
        fprintf(own->to, capacity > 0 ? ", load %.6g of %.6g" : ", load %.6g",
                all->result.loads[label], capacity);
    if (all->groups) {
        fputs(", group ", own->to);
        write_name(own->to, all->groups[label]);
    }
}

static void write_distance(FILE *to, double distance)
{
    fprintf(to, isfinite(distance) ? "%.4g" : "unserved", distance);
}

static bool write_figure(const listing_of_rows *work, shown_row row, bool has_rank)
{
    const page *own = work->own;
    for (size_t c = 0; c < own->columns; c++)
        work->pixels[c] = input_value(own, row.vector, c);
    fprintf(own->to, "<figure%s><img class='c%zu' alt='Row %zu' src='",
            isnan(row.distance) ? " class='exemplar'" : "", row.label % COLOURS, row.number);
    const bool done = write_picture(own->to, work->pixels, work->shape, work->low, work->high) > 0;
    fputs("'><figcaption>", own->to);
    if (has_rank)
        write_rank(own, row.label);
    fprintf(own->to, " row %zu<br>", row.number);
    if (isnan(row.distance))
        write_cluster(own, row.label);
    else
        write_distance(own->to, row.distance);
    if (row.name) {
        fputs("<br>", own->to);
        write_name(own->to, row.name);
    }
    fputs("</figcaption></figure>\n", own->to);
    return done;
}

static bool has_names(const page *own)
{
    return own->own->names || dataset_has_names(&own->work->data, false);
}

static bool write_row(const listing_of_rows *work, shown_row row, bool has_rank)
{
    const page *own = work->own;
    if (work->pixels)
        return write_figure(work, row, has_rank);
    fputs(isnan(row.distance) ? "\n<tr class='exemplar'><td>" : "\n<tr><td>", own->to);
    if (has_rank)
        write_rank(own, row.label);
    fprintf(own->to, "<td>%zu", row.number);
    fputs(has_names(own) ? "<td class='name text'>" : "", own->to);
    if (row.name)
        write_name(own->to, row.name);
    for (size_t c = 0; c < work->columns; c++) {
        const double x = input_value(own, row.vector, c);
        const char *word = job_word(own->work, c, x, &(date_text){""});
        fputs("<td>", own->to);
        if (word)
            write_name(own->to, word);
        else if (!isnan(x))
            fprintf(own->to, "%.10g",
                    fabs(x) < 1e-12 * fabs(standardization_undo(&own->work->scale, c, 0)) ? 0 : x);
    }
    fputs("<td>", own->to);
    if (isnan(row.distance))
        write_cluster(own, row.label);
    else
        write_distance(own->to, row.distance);
    return true;
}

static bool write_member(const listing_of_rows *work, size_t j, bool has_rank)
{
    const dataset *data = &work->own->work->data;
    const member *own = (const member *)work->shown.data + j;
    const size_t row = row_at(&work->served, own->place);
    const bool is_named = dataset_has_names(data, false);
    char *name = is_named ? dataset_name(data, false, row) : NULL;
    const bool done =
        (name || !is_named) &&
        write_row(work,
                  (shown_row){input_number(&data->dropped, row), name,
                              work->own->vectors ? work->vectors + j * work->own->columns : NULL,
                              own->label, own->distance},
                  has_rank);
    free(name);
    return done;
}

static void open_list(const listing_of_rows *work, const char *first)
{
    const page *own = work->own;
    if (work->pixels) {
        fputs("<div class='pictures'>\n", own->to);
        return;
    }
    fprintf(own->to, "<div class='table'><table class='listed'><tr><th>%s<th>%s%s", first,
            own->vectors ? "row" : "number", has_names(own) ? "<th class='name'>name" : "");
    for (size_t c = 0; c < work->columns; c++) {
        const char *name = used_name(&own->work->data.columns, c);
        fputs("<th>", own->to);
        if (name)
            write_name(own->to, name);
        else
            fprintf(own->to, "column %zu", c);
    }
    fputs("<th>dissimilarity", own->to);
}

static void close_list(const listing_of_rows *work)
{
    fputs(work->pixels ? "</div>\n" : "</table></div>\n", work->own->to);
}

static bool write_exemplars(const listing_of_rows *work)
{
    const page *own = work->own;
    const picks *all = own->own;
    const member *shown = work->shown.data;
    const long start = ftell(own->to);
    fprintf(own->to,
            "<h2>Exemplars</h2><p>Each%s is followed by a few of its members, from the nearest to "
            "the farthest.</p>",
            all->result.count > MOST_WITH_MEMBERS ? " of the first" : "");
    open_list(work, "rank");
    bool done = true;
    size_t j = 0;
    for (size_t next = 0;
         done && j < all->result.count && j < MOST_LISTED && ftell(own->to) - start < MOST_BYTES;
         j++) {
        fputs(work->pixels ? "<div class='cluster'>" : "", own->to);
        done = write_row(work,
                         (shown_row){all->numbers[j], all->names ? all->names[j] : NULL,
                                     own->vectors ? own->vectors + j * own->columns : NULL, j, NAN},
                         true);
        for (; done && next + work->worst < work->shown.count && shown[next].label == j; next++)
            done = write_member(work, next, false);
        fputs(work->pixels ? "</div>" : "", own->to);
    }
    close_list(work);
    if (j < all->result.count)
        fprintf(own->to, "<p>These are the first %zu of %zu.</p>", j, all->result.count);
    return done;
}

static bool write_worst(const listing_of_rows *work)
{
    if (work->worst == 0)
        return true;
    fprintf(work->own->to,
            "<h2>Served worst</h2><p>The rows%s that are farthest from their exemplars.</p>",
            work->served.count < work->own->work->info->rows ? " of the sample" : "");
    open_list(work, "exemplar");
    bool done = true;
    for (size_t j = work->shown.count - work->worst; done && j < work->shown.count; j++)
        done = write_member(work, j, true);
    close_list(work);
    return done;
}

/* The shades of all pictures run from the lowest to the highest number of those that are shown. */
static bool prepare_pictures(listing_of_rows *work)
{
    const page *own = work->own;
    const image_shape shape = work->shape = own->work->arguments->image.channels
                                                ? own->work->arguments->image
                                                : own->work->data.columns.image;
    if (!own->vectors || shape.height * shape.width * shape.channels != own->columns)
        return true;
    for (size_t j = 0;
         j < work->shown.count + own->own->result.count && j < work->shown.count + MOST_LISTED;
         j++) {
        const double *vector = j < work->shown.count
                                   ? work->vectors + j * own->columns
                                   : own->vectors + (j - work->shown.count) * own->columns;
        for (size_t c = 0; c < own->columns; c++) {
            work->low = fmin(work->low, input_value(own, vector, c));
            work->high = fmax(work->high, input_value(own, vector, c));
        }
    }
    return (work->pixels = allocate_zeros(own->columns, sizeof(double))) != NULL;
}

bool write_clusters(const page *own)
{
    listing_of_rows work = {
        own, served_rows_of(own), .low = INFINITY, -INFINITY,
        .columns = own->vectors && own->columns <= MOST_SHOWN_COLUMNS ? own->columns : 0};
    const bool done = choose_members(&work) && choose_worst(&work) && fetch_shown(&work) &&
                      prepare_pictures(&work) && write_worst(&work) && write_exemplars(&work);
    free(work.shown.data);
    free(work.vectors);
    free(work.pixels);
    return done;
}
