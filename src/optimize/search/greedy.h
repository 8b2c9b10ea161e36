/* Greedy selection, on any source and within any limit. Each pick is the best of its candidates by
 * the source's settled gains, and the lowest number among equals. */
#ifndef EXM_OPTIMIZE_SEARCH_GREEDY_H
#define EXM_OPTIMIZE_SEARCH_GREEDY_H

#include "base/random.h"
#include "optimize/search/source.h"

/* Which candidates a step looks at. All zeros stand for lazy greedy. */
typedef struct {
    exemplar_optimizer optimizer;
    double epsilon; /* these two are for stochastic greedy */
    exm_random *random;
} exm_greedy_rule;

/* Adds to the source's picks until the limit is full, the loss is 0 or no candidate is left. With a
 * budget it runs by gain and by gain for each unit of cost, and keeps the better answer (Leskovec
 * and others, 2007). If it fails, the picks are the best that it has reached. */
exemplar_status exm_greedy(exm_source *source, exm_greedy_rule rule);

/* Spends what is left of the limit in one lazy run, which goes by ratio if there are costs. */
exemplar_status exm_fill(exm_source *source);

/* One run of lazy greedy, by gain or by gain for each unit of cost. */
exemplar_status exm_greedy_once(exm_source *source, bool by_ratio);

#endif
