/* The report's charts, as SVG. Their size does not grow with the data or with k. */
#ifndef CLI_WRITE_REPORT_CHARTS_H
#define CLI_WRITE_REPORT_CHARTS_H

#include "cli/write/report/projection.h"

#include <stdio.h>

enum { COLOURS = 60 };

/* Cluster j has the CSS class c(j % COLOURS). */
void write_colours(FILE *to);

/* It has a number for each count of exemplars, from 1. */
void chart_curve(FILE *to, const char *title, const double *numbers, size_t count);
void chart_sizes(FILE *to, const double *sizes, size_t count);

/* A histogram of the finite distances, with a line at the radius. */
void chart_distances(FILE *to, const double *distances, size_t count, double radius);

typedef struct {
    const point *rows, *exemplars;
    const size_t *labels;
    size_t row_count, exemplar_count;
    bool same_scale;     /* whether the two axes must have it */
    bool are_places;     /* in degrees of longitude and latitude */
    const double *loads; /* of the exemplars, or NULL */
} scatter;

void chart_scatter(FILE *to, const scatter *points);

#endif
