/* The weighted mean of the rows that have each of a graph's candidates first in their lists. */
#ifndef EXM_GRAPH_CENTROIDS_H
#define EXM_GRAPH_CENTROIDS_H

#include "graph/graph.h"
#include "ground/ground.h"

/* Writes a dense row for each candidate. One that is nobody's first gets the ground set's centre.
 * All ranks do that together. */
exemplar_status exm_find_centroids(const exm_ground *ground, const exm_graph *sample,
                                   double *means);

/* Writes, for each of all the ground rows, its squared distance from the centroid of the rows that
 * have its label. */
exemplar_status exm_measure_from_centroids(const exm_ground *ground, const uint32_t *labels,
                                           size_t count, unsigned threads, double *distances);

#endif
