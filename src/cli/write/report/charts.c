/* Draws the report's charts: curves over k, the clusters' sizes, distances and the rows. Each is
 * SVG that is written straight into the page. */
#include "cli/write/report/charts.h"
#include "cli/base/array.h"

#include <math.h>
#include <stdlib.h>

enum { WIDTH = 420, HEIGHT = 210, LEFT = 62, RIGHT = WIDTH - 14, TOP = 12, BOTTOM = HEIGHT - 36 };
enum {
    MOST_STEPS = 400,
    BARS = 50,
    MOST_SORTED = 4096,
    MAP_WIDTH = 640,
    MAP_HEIGHT = 500,
    MARGIN = 16,
    MOST_MARKS = 2000,
    MOST_NUMBERED = 100
};

void write_colours(FILE *to)
{
    /* Steps of the golden angle keep neighbours in rank far apart in hue. */
    for (int colour = 0; colour < COLOURS; colour++)
        fprintf(to, ".c%d{color:hsl(%.0f,68%%,%d%%)}", colour, fmod(210 + 137.508 * colour, 360),
                45 - colour % 3 * 7);
}

static double height_of(double share)
{
    return BOTTOM - (BOTTOM - TOP) * (isfinite(share) ? share : 0);
}

/* Starts a chart with a scale from 0, and returns its top: a round number that is no less than all.
 */
static double open_chart(FILE *to, const char *title, const double *numbers, size_t count,
                         const double ends[2], const char *across)
{
    double largest = 0;
    for (size_t j = 0; j < count; j++)
        largest = isfinite(numbers[j]) ? fmax(largest, numbers[j]) : largest;
    double step = largest > 0 ? pow(10, floor(log10(largest))) / 5 : 1;
    step *= largest > 25 * step ? 10 : largest > 10 * step ? 5 : largest > 5 * step ? 2.5 : 1;
    const int steps = step > 0 ? (int)fmax(ceil(largest / step), 1) : 1;
    fprintf(to, "<svg viewBox='0 0 %d %d' role='img' aria-label='%s'>", WIDTH, HEIGHT, title);
    for (int i = 0; i <= steps; i++) {
        const double y = height_of((double)i / steps);
        fprintf(to,
                "<path class='grid' d='M%d %.1fH%d'/><text x='%d' y='%.1f' "
                "text-anchor='end'>%.4g</text>",
                LEFT, y, RIGHT, LEFT - 6, y + 4, i * step);
    }
    fprintf(to,
            "<text x='%d' y='%d'>%.10g</text><text x='%d' y='%d' text-anchor='end'>%.10g</text>"
            "<text x='%d' y='%d' text-anchor='middle'>%s</text>",
            LEFT, BOTTOM + 16, ends[0], RIGHT, BOTTOM + 16, ends[1], (LEFT + RIGHT) / 2,
            BOTTOM + 26, across);
    return steps * step;
}

void chart_curve(FILE *to, const char *title, const double *numbers, size_t count)
{
    const double top =
        open_chart(to, title, numbers, count, (double[]){1, (double)count}, "exemplars");
    const size_t steps = count < MOST_STEPS ? count : MOST_STEPS;
    fputs("<path class='curve' d='", to);
    for (size_t i = 0; i < steps; i++) {
        const double share = steps > 1 ? (double)i / (double)(steps - 1) : 0.5;
        fprintf(to, "%c%.1f %.1f", i ? 'L' : 'M', LEFT + (RIGHT - LEFT) * share,
                height_of(numbers[(size_t)(share * (double)(count - 1) + 0.5)] / top));
    }
    fputs("h0'/></svg>\n", to);
}

void chart_sizes(FILE *to, const double *sizes, size_t count)
{
    const double top =
        open_chart(to, "Cluster sizes", sizes, count, (double[]){0, (double)count - 1}, "rank");
    const size_t bars = count < MOST_STEPS ? count : MOST_STEPS;
    const double pitch = (double)(RIGHT - LEFT) / (double)bars;
    /* A bar that stands for several clusters shows the largest. */
    for (size_t i = 0, j = 0; i < bars; i++) {
        size_t largest = j;
        for (; (double)j < (double)(i + 1) * (double)count / (double)bars && j < count; j++)
            largest = sizes[j] > sizes[largest] ? j : largest;
        const double y = height_of(sizes[largest] / top);
        fprintf(to,
                "<rect class='c%zu' x='%.2f' y='%.1f' width='%.2f' height='%.1f'><title>%zu: %.6g"
                "</title></rect>",
                largest % COLOURS, LEFT + pitch * (double)i, y, 0.85 * pitch, BOTTOM - y, largest,
                sizes[largest]);
    }
    fputs("</svg>\n", to);
}

/* Returns a round number that the radius, and all but a hundredth of the distances, are within. */
static double range_of(const double *distances, size_t count, double radius)
{
    double some[MOST_SORTED], end = 1.2 * radius;
    size_t taken = 0;
    for (size_t i = 0; i < count; i += count / MOST_SORTED + 1)
        if (isfinite(distances[i]))
            some[taken++] = distances[i];
    qsort(some, taken, sizeof *some, compare_numbers);
    end = fmax(end, taken > 0 ? some[taken - 1 - taken / 100] : 0);
    const double step = pow(10, floor(log10(end))) / 2;
    return step > 0 && isfinite(ceil(end / step) * step) ? ceil(end / step) * step : 1;
}

void chart_distances(FILE *to, const double *distances, size_t count, double radius)
{
    const double end = range_of(distances, count, radius), pitch = (double)(RIGHT - LEFT) / BARS;
    double bars[BARS] = {0};
    for (size_t i = 0; i < count; i++)
        if (isfinite(distances[i]))
            bars[(size_t)fmin(distances[i] / end * BARS, BARS - 1)]++;
    const double top = open_chart(to, "Distances to the nearest neighbour", bars, BARS,
                                  (double[]){0, end}, "dissimilarity");
    for (int j = 0; j < BARS; j++) {
        const double y = height_of(bars[j] / top);
        fprintf(to,
                "<rect class='c0' x='%.2f' y='%.1f' width='%.2f' height='%.1f'><title>From %.4g: "
                "%.0f</title></rect>",
                LEFT + pitch * j, y, 0.85 * pitch, BOTTOM - y, end * j / BARS, bars[j]);
    }
    const double x = LEFT + (RIGHT - LEFT) * fmin(radius / end, 1);
    fprintf(to,
            "<path stroke='#b2182b' stroke-width='1.5' d='M%.1f %dV%d'/><text x='%.1f' "
            "y='%d'>R</text></svg>\n",
            x, TOP, BOTTOM, x + 4, TOP + 12);
}

typedef struct {
    point low, high, scale;
} window;

static void widen(window *own, const point *points, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        own->low = (point){fmin(own->low.x, points[i].x), fmin(own->low.y, points[i].y)};
        own->high = (point){fmax(own->high.x, points[i].x), fmax(own->high.y, points[i].y)};
    }
}

static double offset(double x, double low, double high, double scale)
{
    const double own = (x - (low + high) / 2) * scale;
    return isfinite(own) ? own : 0;
}

static point place(const window *own, point at)
{
    return (point){MAP_WIDTH / 2.0 + offset(at.x, own->low.x, own->high.x, own->scale.x),
                   MAP_HEIGHT / 2.0 - offset(at.y, own->low.y, own->high.y, own->scale.y)};
}

/* Draws the lines of one axis at round degrees, from the given ends of the map. */
static void draw_degrees(FILE *to, const window *own, bool is_across)
{
    const double middle =
                     is_across ? (own->low.x + own->high.x) / 2 : (own->low.y + own->high.y) / 2,
                 half = is_across ? MAP_WIDTH / own->scale.x / 2 : MAP_HEIGHT / own->scale.y / 2;
    double step = pow(10, floor(log10(half / 2)));
    step *= half > 10 * step ? 5 : half > 4 * step ? 2 : 1;
    const double first = ceil((middle - 0.92 * half) / step);
    for (int j = 0; isfinite(first) && (first + j) * step < middle + 0.92 * half; j++) {
        const double degrees = (first + j) * step,
                     named = is_across ? remainder(degrees, 360) : degrees;
        const point at = place(own, (point){degrees, degrees});
        if (is_across)
            fprintf(to,
                    "<path class='grid' d='M%.1f 0V%d'/><text x='%.1f' y='%d' "
                    "text-anchor='middle'>%.7g&#176;%c</text>",
                    at.x, MAP_HEIGHT - 14, at.x, MAP_HEIGHT - 2, fabs(named),
                    named < 0 ? 'W' : 'E');
        else if (fabs(degrees) <= 90)
            fprintf(to, "<path class='grid' d='M0 %.1fH%d'/><text y='%.1f'>%.7g&#176;%c</text>",
                    at.y, MAP_WIDTH, at.y - 3, fabs(named), named < 0 ? 'S' : 'N');
    }
}

/* A degree of longitude is as wide as it is at the middle latitude. */
static void fit_to_places(window *own)
{
    const double narrowing = fmax(cos((own->low.y + own->high.y) / 2 * M_PI / 180), 0.1);
    own->scale.y = fmin(fmin(own->scale.x / narrowing, own->scale.y) * 0.92, 1e6);
    own->scale.x = own->scale.y * narrowing;
}

void chart_scatter(FILE *to, const scatter *points)
{
    const size_t marks = points->exemplar_count < MOST_MARKS ? points->exemplar_count : MOST_MARKS;
    window own = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, {0, 0}};
    widen(&own, points->rows, points->row_count);
    widen(&own, points->exemplars, marks);
    own.scale = (point){(MAP_WIDTH - 2 * MARGIN) / (own.high.x - own.low.x),
                        (MAP_HEIGHT - 2 * MARGIN) / (own.high.y - own.low.y)};
    if (points->same_scale)
        own.scale.x = own.scale.y = fmin(own.scale.x, own.scale.y);
    fprintf(to, "<svg viewBox='0 0 %d %d' role='img' aria-label='The rows in the plane'>",
            MAP_WIDTH, MAP_HEIGHT);
    if (points->are_places) {
        fit_to_places(&own);
        draw_degrees(to, &own, true);
        draw_degrees(to, &own, false);
    }
    /* One more colour is for the rows of given vectors. */
    for (size_t colour = 0; colour <= COLOURS; colour++) {
        if (colour < COLOURS && colour >= points->exemplar_count)
            continue;
        fprintf(to, colour < COLOURS ? "<path class='rows c%zu'" : "<path class='rows grey'",
                colour);
        fprintf(to, " stroke-width='%d' d='", points->row_count > 1000 ? 3 : 7);
        for (size_t i = 0; i < points->row_count; i++)
            if (points->labels[i] != EXEMPLAR_UNSERVED &&
                (points->labels[i] < points->exemplar_count ? points->labels[i] % COLOURS
                                                            : COLOURS) == colour) {
                const point at = place(&own, points->rows[i]);
                fprintf(to, "M%.1f %.1fh0", at.x, at.y);
            }
        fputs("'/>\n", to);
    }
    for (size_t j = marks; j-- > 0;) {
        const point at = place(&own, points->exemplars[j]);
        const bool numbered = marks <= MOST_NUMBERED;
        if (isnan(points->exemplars[j].x))
            continue;
        fprintf(to,
                "<circle class='mark c%zu' cx='%.1f' cy='%.1f' r='%d'><title>%zu</title></circle>",
                j % COLOURS, at.x, at.y, numbered ? 8 : 3, j);
        if (numbered)
            fprintf(to, "<text class='rank' x='%.1f' y='%.1f'>%zu</text>", at.x, at.y + 3, j);
        if (numbered && points->loads)
            fprintf(to, "<text class='load' x='%.1f' y='%.1f' text-anchor='middle'>%.6g</text>",
                    at.x, at.y - 11, points->loads[j]);
    }
    fputs("</svg>\n", to);
}
