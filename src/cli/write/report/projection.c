/* Principal components, by subspace iteration. A picture needs only a few rounds. */
#include "cli/write/report/projection.h"

#include "cli/base/array.h"

#include <math.h>
#include <stdlib.h>

enum { ROUNDS = 16, MOST_FITTED_ROWS = 2000 };

static double divisor_of(const projection *view, const double *row)
{
    double length = 0;
    for (size_t c = 0; view->by_direction && c < view->columns; c++)
        length = hypot(length, row[c]);
    return length > 0 ? length : view->largest;
}

/* A missing value counts as the mean. */
static double centred(const projection *view, const double *row, size_t c, double divisor)
{
    return isnan(row[c]) ? 0 : (row[c] / divisor - view->mean[c]) / view->spreads[c];
}

point project(const projection *view, const double *row)
{
    const double divisor = divisor_of(view, row);
    point own = {0, 0};
    for (size_t c = 0; c < view->columns; c++) {
        const double x = centred(view, row, c, divisor);
        own.x += x * view->axes[c].x;
        own.y += x * view->axes[c].y;
    }
    return own;
}

/* Gram and Schmidt's. An axis that vanishes stays 0. */
static void make_orthonormal(point *axes, size_t columns)
{
    double xx = 0, xy = 0, yy = 0;
    for (size_t c = 0; c < columns; c++) {
        xx += axes[c].x * axes[c].x;
        xy += axes[c].x * axes[c].y;
    }
    for (size_t c = 0; c < columns && xx > 0; c++) {
        axes[c].y -= xy / xx * axes[c].x;
        axes[c].x /= sqrt(xx);
        yy += axes[c].y * axes[c].y;
    }
    for (size_t c = 0; c < columns; c++)
        axes[c].y = yy > 1e-20 * xx ? axes[c].y / sqrt(yy) : 0;
}

static void take_round(projection *view, const exemplar_matrix *rows, point *next)
{
    double retained = 0, all = 0;
    for (size_t c = 0; c < view->columns; c++)
        next[c] = (point){0, 0};
    for (size_t i = 0; i < rows->rows; i += 1 + rows->rows / MOST_FITTED_ROWS) {
        const double *row = (const double *)rows->data + i * view->columns;
        const double divisor = divisor_of(view, row);
        const point own = project(view, row);
        retained += own.x * own.x + own.y * own.y;
        for (size_t c = 0; c < view->columns; c++) {
            const double x = centred(view, row, c, divisor);
            next[c].x += x * own.x;
            next[c].y += x * own.y;
            all += x * x;
        }
    }
    view->variance = all > 0 ? retained / all : 1;
    make_orthonormal(next, view->columns);
    for (size_t c = 0; c < view->columns; c++)
        view->axes[c] = next[c];
}

static void fit_mixed(const projection *view, const exemplar_matrix *rows)
{
    for (size_t c = 0; c < view->columns; c++) {
        double sum = 0, count = 0, low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < rows->rows; i++) {
            const double x = ((const double *)rows->data)[i * view->columns + c] / view->largest;
            sum += isnan(x) ? 0 : x;
            count += !isnan(x);
            low = fmin(low, x);
            high = fmax(high, x);
        }
        view->mean[c] = count > 0 ? sum / count : 0;
        view->spreads[c] = high > low ? high - low : 1;
    }
}

bool projection_init(projection *view, const exemplar_matrix *rows, exemplar_metric metric)
{
    const size_t columns = rows->columns;
    const double *numbers = rows->data;
    *view = (projection){columns,
                         metric == EXEMPLAR_METRIC_COSINE || metric == EXEMPLAR_METRIC_CORRELATION,
                         0,
                         allocate_zeros(columns, sizeof(double)),
                         allocate_zeros(columns, sizeof(double)),
                         allocate_zeros(2 * columns, sizeof(point)),
                         1};
    if (!view->mean || !view->spreads || !view->axes)
        return false;
    for (size_t c = 0; c < columns; c++)
        view->spreads[c] = 1;
    for (size_t i = 0; i < rows->rows * columns; i++)
        view->largest = fmax(view->largest, fabs(numbers[i]));
    view->largest = view->largest > 0 ? view->largest : 1;
    for (size_t i = 0; i < rows->rows; i++) {
        const double divisor = divisor_of(view, numbers + i * columns);
        for (size_t c = 0; c < columns; c++)
            view->mean[c] += numbers[i * columns + c] / divisor / (double)rows->rows;
    }
    if (metric == EXEMPLAR_METRIC_GOWER)
        fit_mixed(view, rows);
    const size_t across = metric == EXEMPLAR_METRIC_HAVERSINE;
    /* The start is irregular, so that it is at right angles to no likely component. */
    for (size_t c = 0; c < columns; c++)
        view->axes[c] = columns <= 2 ? (point){c == across, c == 1 - across}
                                     : (point){2 + sin((double)c), cos(2.3 * (double)c)};
    for (int round = 0; columns > 2 && round < ROUNDS; round++)
        take_round(view, rows, view->axes + columns);
    return true;
}

void projection_free(projection *view)
{
    free(view->mean);
    free(view->spreads);
    free(view->axes);
}
