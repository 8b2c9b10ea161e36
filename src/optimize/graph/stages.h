/* The stages that pick and improve on graphs: those that the library builds from cells, or one that
 * the caller has built. */
#ifndef EXM_OPTIMIZE_GRAPH_STAGES_H
#define EXM_OPTIMIZE_GRAPH_STAGES_H

#include "optimize/search/selection.h"

extern const exm_source_kind exm_graphs, exm_given_graph;

#endif
