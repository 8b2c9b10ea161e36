/* The report's page. Every part has a limit, which keeps the whole under 5 MB. */
#include "cli/write/report/report.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/base/output.h"
#include "cli/write/cover.h"
#include "cli/write/report/charts.h"
#include "cli/write/report/picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 1000, MOST_SHOWN_COLUMNS = 8, LONGEST_NAME = 120, PICTURE_BYTES = 2500000 };

#define STYLE                                                                                      \
    "body{font:15px/1.45 system-ui,sans-serif;color:#1c2330;background:#fff;max-width:1120px;"     \
    "margin:24px auto;padding:0 20px}h1{font-size:24px;margin:0;overflow-wrap:anywhere}"           \
    "h2{font-size:16px;margin:18px 0 2px}p{margin:2px 0;color:#556}"                               \
    ".charts{display:flex;flex-wrap:wrap;gap:0 28px}.charts>*{flex:2 1 300px}"                     \
    ".charts>:first-child{flex:3 1 440px}svg{width:100%;display:block}"                            \
    "text{font-size:11px;fill:#556}.grid{stroke:#dde}rect{fill:currentColor}"                      \
    ".curve{fill:none;stroke:#2166ac;stroke-width:2.5;stroke-linecap:round}"                       \
    ".rows{stroke:currentColor;stroke-linecap:round;opacity:.55}"                                  \
    ".mark{fill:currentColor;stroke:#fff;stroke-width:1.5}"                                        \
    ".rank{fill:#fff;font-size:8.5px;font-weight:600;text-anchor:middle;pointer-events:none}"      \
    ".pictures{display:flex;flex-wrap:wrap;gap:8px;margin-top:8px}figure{margin:0;width:84px}"     \
    "img{width:84px;display:block;image-rendering:pixelated;border-bottom:4px solid}"              \
    "figcaption{font-size:11px;color:#556;overflow-wrap:anywhere}.table{overflow-x:auto}"          \
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}"                            \
    "td,th{padding:3px 10px;text-align:right;border-bottom:1px solid #dde}.name{text-align:left}"

typedef struct {
    FILE *to;
    const picks *own;
    const double *vectors;
    size_t columns;
} page;

static void write_name(FILE *to, const char *name)
{
    char start[LONGEST_NAME + 1];
    size_t length = strnlen(name, LONGEST_NAME);
    while (length > 0 && ((unsigned char)name[length] & 0xc0) == 0x80)
        length--;
    snprintf(start, sizeof start, "%.*s", (int)length, name);
    fputs("<bdi>", to);
    name_to_html(to, start);
    fputs(name[length] ? "&#8230;</bdi>" : "</bdi>", to);
}

static bool write_start(const page *own)
{
    const job *work = own->own->work;
    const exemplar_result *result = &own->own->result;
    const char *path = input_name(work->arguments->data), *slash = strrchr(path, '/');
    path = slash ? slash + 1 : path;
    char *name = name_as_utf8(path, strlen(path));
    if (!name)
        return false;
    fputs("<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>"
          "<meta name='viewport' content='width=device-width'>"
          "<meta http-equiv='Content-Security-Policy' "
          "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
          "<title>Exemplars of ",
          own->to);
    name_to_html(own->to, name);
    fprintf(own->to, "</title>\n<style>%s", STYLE);
    write_colours(own->to);
    fprintf(own->to, "</style></head>\n<body><h1>%zu exemplar%s of ", result->count,
            plural(result->count));
    write_name(own->to, name);
    free(name);
    const cover_text covered =
        result->coverage ? cover_summary(work->arguments, result) : (cover_text){""};
    const verdict said = result->coverage ? (verdict){""} : picks_verdict(own->own);
    const bool is_max = work->arguments->selection.objective == EXEMPLAR_OBJECTIVE_MAX;
    const char *metric = work->arguments->given[FLAG_METRIC];
    fprintf(own->to,
            "</h1><p>%zu row%s of %zu %scolumn%s. %s %.8g by the %s dissimilarity%s%s.%s%s%s</p>\n",
            work->info->rows, plural(work->info->rows), own->columns,
            work->scale.columns ? "standardised " : "", plural(own->columns),
            is_max ? "Radius" : "Loss", is_max ? result->radius : result->loss,
            work->source ? "custom"
            : metric     ? metric
                         : "sqeuclidean",
            *said.text ? ": " : "", said.text, *covered.text ? " " : "", covered.text,
            *covered.text ? "." : "");
    return true;
}

/* A precomputed exemplar has no row, so it is shown at the middle of its cluster. */
static void place_exemplars(const page *own, const projection *view, const scatter *points,
                            point *exemplars)
{
    for (size_t j = 0; j < points->exemplar_count; j++) {
        point sum = {0, 0};
        double count = 0;
        for (size_t i = 0; !own->vectors && i < points->row_count; i++)
            if (points->labels[i] == j) {
                sum = (point){sum.x + points->rows[i].x, sum.y + points->rows[i].y};
                count++;
            }
        exemplars[j] = own->vectors ? project(view, own->vectors + j * own->columns)
                       : count > 0  ? (point){sum.x / count, sum.y / count}
                                    : (point){NAN, NAN};
    }
}

static bool write_map(const page *own, const preview *some)
{
    const job *work = own->own->work;
    const exemplar_matrix rows = preview_matrix(some);
    const size_t count = own->own->result.count;
    point *places = allocate_zeros(rows.rows + count, sizeof *places);
    projection view;
    const bool done = projection_init(&view, &rows, work->arguments->options.metric) && places;
    if (done) {
        const scatter points = {places, places + rows.rows, some->labels, rows.rows,
                                count,  own->columns > 2};
        for (size_t i = 0; i < rows.rows; i++)
            places[i] = project(&view, (const double *)rows.data + i * rows.columns);
        place_exemplars(own, &view, &points, places + rows.rows);
        fprintf(own->to, "<section><h2>Clusters</h2><p>%s%zu rows, ",
                rows.rows < work->info->rows ? "A sample of " : "", rows.rows);
        if (own->columns > 2)
            fprintf(own->to, "on two principal components with %.0f%% of the variance.",
                    100 * view.variance);
        else
            fputs(work->reading.has_places ? "with the longitude across and the latitude upwards."
                  : own->columns > 1       ? "with the first column across and the second upwards."
                                           : "along their one column.",
                  own->to);
        fputs(" Circles mark the exemplars.</p>", own->to);
        chart_scatter(own->to, &points);
        fputs("</section>\n", own->to);
    }
    projection_free(&view);
    free(places);
    return done;
}

static double input_value(const page *own, size_t exemplar, size_t c)
{
    return standardization_undo(&own->own->work->scale, c,
                                own->vectors[exemplar * own->columns + c]);
}

/* Gives in *count how many it wrote. */
static bool write_pictures(const page *own, image_shape shape, size_t *count)
{
    const picks *all = own->own;
    double *row = allocate_zeros(own->columns, sizeof *row), low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < *count * own->columns; i++) {
        low = fmin(low, input_value(own, i / own->columns, i % own->columns));
        high = fmax(high, input_value(own, i / own->columns, i % own->columns));
    }
    bool done = row != NULL;
    size_t j = 0;
    fputs("<div class='pictures'>\n", own->to);
    for (size_t bytes = 0; done && j < *count && bytes < PICTURE_BYTES; j++) {
        for (size_t c = 0; c < own->columns; c++)
            row[c] = input_value(own, j, c);
        fprintf(own->to, "<figure><img class='c%zu' alt='Row %zu' src='", j % COLOURS,
                all->numbers[j]);
        const size_t more = write_picture(own->to, row, shape, low, high);
        fprintf(own->to, "'><figcaption><b>%zu</b> row %zu<br>size %.6g", j, all->numbers[j],
                all->result.sizes[j]);
        if (all->names) {
            fputs("<br>", own->to);
            write_name(own->to, all->names[j]);
        }
        fputs("</figcaption></figure>\n", own->to);
        bytes += more;
        done = more > 0;
    }
    fputs("</div>", own->to);
    free(row);
    *count = j;
    return done;
}

static void write_table(const page *own, size_t count)
{
    const picks *all = own->own;
    const size_t shown = !own->vectors                       ? 0
                         : own->columns < MOST_SHOWN_COLUMNS ? own->columns
                                                             : MOST_SHOWN_COLUMNS;
    fprintf(own->to, "<div class='table'><table><tr><th>rank<th>%s%s%s<th>size",
            numbered_noun(job_numbering(all->work)), all->names ? "<th class='name'>name" : "",
            all->groups ? "<th class='name'>group" : "");
    for (size_t c = 0; c < shown; c++) {
        const char *name = used_name(&all->work->data.columns, c);
        fputs("<th>", own->to);
        if (name)
            write_name(own->to, name);
        else
            fprintf(own->to, "column %zu", c);
    }
    for (size_t j = 0; j < count; j++) {
        fprintf(own->to, "\n<tr><td>%zu <span class='c%zu'>&#9679;</span><td>%zu", j, j % COLOURS,
                all->numbers[j]);
        if (all->names) {
            fputs("<td class='name'>", own->to);
            write_name(own->to, all->names[j]);
        }
        if (all->groups) {
            fputs("<td class='name'>", own->to);
            write_name(own->to, all->groups[j]);
        }
        fprintf(own->to, "<td>%.6g", all->result.sizes[j]);
        for (size_t c = 0; c < shown; c++) {
            const double x = input_value(own, j, c);
            const char *word = job_word(all->work, c, x, &(date_text){""});
            fputs("<td>", own->to);
            if (word)
                write_name(own->to, word);
            else if (!isnan(x))
                fprintf(own->to, "%.10g", x);
        }
        fputs(shown > 0 && shown < own->columns ? "<td>&#8230;" : "", own->to);
    }
    fputs("</table></div>", own->to);
}

static bool write_exemplars(const page *own)
{
    const job *work = own->own->work;
    const layout *columns = &work->data.columns;
    const size_t all = own->own->result.count;
    const image_shape shape =
        work->arguments->image.channels ? work->arguments->image : columns->image;
    size_t count = all < MOST_LISTED ? all : MOST_LISTED;
    fputs("<h2>Exemplars</h2>", own->to);
    if (!own->vectors || shape.height * shape.width * shape.channels != own->columns)
        write_table(own, count);
    else if (!write_pictures(own, shape, &count))
        return false;
    if (count < all)
        fprintf(own->to, "<p>These are the first %zu of %zu.</p>", count, all);
    return true;
}

static void write_choices(const page *own)
{
    const exemplar_result *result = &own->own->result;
    fputs("<h2>The choice of k</h2><p>The highest medoid silhouette wins.</p>"
          "<table><tr><th>k<th>loss<th>silhouette<th>",
          own->to);
    for (size_t j = 0; j < result->choice_count && j < MOST_LISTED; j++) {
        const exemplar_choice *tried = &result->choices[j];
        fprintf(own->to,
                "\n<tr><td>%zu<td>%.8g<td>%.4f<td class='name'><meter value='%.4f'></meter>%s",
                tried->k, tried->loss, tried->silhouette, tried->silhouette,
                tried->k == result->count ? " chosen" : "");
    }
    fputs("</table>", own->to);
}

static void write_cover(const page *own)
{
    const exemplar_result *result = &own->own->result;
    const job *work = own->own->work;
    fputs("<h2>Distances to the nearest neighbour</h2><p>A row to the left of R has another within "
          "the "
          "radius. The last bar has all the farther rows too.</p>",
          own->to);
    chart_distances(own->to, result->neighbour_distances, work->info->rows,
                    *work->arguments->selection.radius);
    fputs("<h2>Share covered against k</h2><p>By the first k exemplars.</p>", own->to);
    chart_curve(own->to, "Share covered against k", result->coverage, result->count);
}

static bool write_page(const page *own, const preview *some)
{
    const exemplar_result *result = &own->own->result;
    if (!write_start(own))
        return false;
    fputs("<div class='charts'>", own->to);
    if (!write_map(own, some))
        return false;
    fputs("<section>", own->to);
    if (result->choices) {
        write_choices(own);
    } else if (result->coverage) {
        write_cover(own);
    } else if (result->labels_exact && !own->own->groups) {
        fprintf(own->to, "<h2>Loss against k</h2><p>Of the first k exemplars%s.</p>",
                own->own->work->arguments->command == STREAM ? ", on the stream's sample" : "");
        chart_curve(own->to, "Loss against k", result->losses, result->count);
    }
    fputs("<h2>Cluster sizes</h2>", own->to);
    chart_sizes(own->to, result->sizes, result->count);
    fputs("</section></div>\n", own->to);
    const bool done = write_exemplars(own);
    fputs("\n</body></html>\n", own->to);
    return done;
}

bool report_write(const picks *own, const preview *some, const double *vectors)
{
    output file;
    if (!output_open(&file, own->work->arguments->given[FLAG_REPORT]))
        return false;
    return output_close(&file, write_page(&(page){file.stream, own, vectors, some->columns}, some));
}
