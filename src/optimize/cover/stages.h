/* The stages of a selection within a radius. Without k or a budget, it lowers the count of the
 * exemplars that cover enough. With one, it raises the weight that they cover. */
#ifndef EXM_OPTIMIZE_COVER_STAGES_H
#define EXM_OPTIMIZE_COVER_STAGES_H

#include "optimize/cover/rounds.h"

/* The selection's `goal_state`. */
typedef struct {
    exm_cover cover;
    size_t count_bound;
    double covered_bound;
} exm_cover_state;

static inline exm_cover_state *exm_cover_state_of(const exm_selection *selection)
{
    return selection->goal_state;
}

/* Whether so large a share is what the options ask for, but for the rounding of a decimal. */
static inline bool exm_covers_enough(const exemplar_select_options *options, double covered)
{
    return covered >= (options->cover < 1 ? options->cover * (1 - 4 * DBL_EPSILON) : 1);
}

static inline bool exm_has_limit(const exemplar_select_options *options)
{
    return options->k > 0 || options->costs;
}

exm_stage exm_cover_pick, exm_cover_improve, exm_cover_prove;

#endif
