/* A covering for a selection, with the lists that it rests on. Those may be of some rows only, so a
 * search goes in rounds: it picks on the rows that have lists, labels all rows, and asks for the
 * lists of those that are left uncovered. */
#ifndef EXM_OPTIMIZE_COVER_ROUNDS_H
#define EXM_OPTIMIZE_COVER_ROUNDS_H

#include "optimize/cover/covering.h"
#include "optimize/search/selection.h"

typedef struct {
    exm_selection *selection;
    exm_within within;
    exm_covering covering;
    double radius;     /* that of the covering, in the ground set's units */
    bool is_exact;     /* whether the next lists come from an exact search */
    size_t sample;     /* the rows that they are drawn from, or 0 */
    uint8_t *wishes;   /* for each row */
    uint64_t apart[2]; /* fingerprints of the last picks, and the last answer, found to be apart */
    bool has_picked;   /* the answer comes from the covering, and is not just the start */
    exm_arena arena;
} exm_cover;

/* Fills in the rest of one that has its selection and its radius. It has no lists yet, and the
 * picks of the answer so far. Close it whether or not this succeeds. */
exemplar_status exm_cover_open(exm_cover *cover);
void exm_cover_close(exm_cover *cover);

/* Asks for the lists of all the rows that matter. */
exemplar_status exm_cover_list_all(exm_cover *cover);

/* Asks for those of the rows that a solution leaves uncovered, and gives whether any lacked one. */
exemplar_status exm_cover_list_rest(exm_cover *cover, const exm_solution *solution, bool *has_more);

/* Puts the picks of the answer so far in the place of the covering's. */
void exm_cover_take_answer(exm_cover *cover);

/* Proposes the covering's picks after a search that gave `status`, and passes that on. */
exemplar_status exm_cover_propose(exm_cover *cover, exemplar_status status);

/* Writes, for each row, the place of the nearest of those exemplars in its list, or with
 * `takes_first` of the earliest, or EXM_NOBODY. */
exemplar_status exm_cover_hint(const exm_cover *cover, exm_row_list exemplars, bool takes_first,
                               uint32_t *hints);

#endif
