/* The rows in the plane. Places lie on axes of longitude and latitude, and other rows on their
 * principal components. */
#include "cli/write/report/page.h"

#include "cli/write/report/charts.h"

#include <math.h>
#include <stdlib.h>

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

/* Places on both sides of the date line are drawn together, if that takes less room. */
static void place_on_earth(const page *own, const scatter *points, point *all)
{
    const size_t count = points->row_count + points->exemplar_count;
    double lows[] = {INFINITY, INFINITY}, highs[] = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        const double *place = i < points->row_count
                                  ? (const double *)own->some->numbers.data + 2 * i
                                  : own->vectors + 2 * (i - points->row_count);
        all[i] = (point){remainder(place[1], 360), place[0]};
        for (int is_turned = 0; is_turned < 2; is_turned++) {
            const double x = all[i].x + (is_turned && all[i].x < 0 ? 360 : 0);
            lows[is_turned] = fmin(lows[is_turned], x);
            highs[is_turned] = fmax(highs[is_turned], x);
        }
    }
    for (size_t i = 0; highs[1] - lows[1] < (highs[0] - lows[0]) / 2 && i < count; i++)
        all[i].x += all[i].x < 0 ? 360 : 0;
}

bool write_map(const page *own)
{
    const job *work = own->work;
    const exemplar_matrix rows = preview_matrix(own->some);
    const exemplar_result *result = &own->own->result;
    point *places = allocate_zeros(rows.rows + result->count, sizeof *places);
    projection view;
    const bool done = projection_init(&view, &rows, work->arguments->options.metric) && places;
    if (done) {
        const scatter points = {
            places,        places + rows.rows, own->some->labels,        rows.rows,
            result->count, own->columns > 2,   work->reading.has_places, result->loads};
        for (size_t i = 0; i < rows.rows; i++)
            places[i] = project(&view, (const double *)rows.data + i * rows.columns);
        place_exemplars(own, &view, &points, places + rows.rows);
        if (points.are_places)
            place_on_earth(own, &points, places);
        fprintf(own->to, "<section><h2>Clusters</h2><p>%s%zu rows, ",
                rows.rows < work->info->rows ? "A sample of " : "", rows.rows);
        if (own->columns > 2)
            fprintf(own->to, "on two principal components with %.0f%% of the variance.",
                    100 * view.variance);
        else
            fputs(points.are_places  ? "by longitude and latitude."
                  : own->columns > 1 ? "with the first column across and the second upwards."
                                     : "along their one column.",
                  own->to);
        fprintf(own->to, " Circles mark the exemplars%s.%s</p>",
                result->loads ? ", each with its load" : "",
                work->given.numbers.rows ? " Grey rows are served by given vectors." : "");
        chart_scatter(own->to, &points);
        fputs("</section>\n", own->to);
    }
    projection_free(&view);
    free(places);
    return done;
}
