/* Under a budget, one dear pick may be worth several cheap ones, which no single swap can bring
 * about. */
#ifndef EXM_OPTIMIZE_GRAPH_TRADE_H
#define EXM_OPTIMIZE_GRAPH_TRADE_H

#include "optimize/graph/source.h"

/* Lets greedy overspend, and then drops the picks that would be missed least for their cost until
 * the rest fit. That tells the price of a unit of cost, at which the swaps then overspend likewise
 * if `with_swaps` is set. If it fails, the picks are still within the limit. */
exemplar_status exm_trade(exm_graph_source *source, bool with_swaps);

#endif
