/* What is special about a precomputed matrix: its entries are checked one by one, and some may be
 * infinite. The library's copy holds a finite penalty in their place, which is so large that
 * serving one more row outweighs any change in the other distances. */
#ifndef EXM_GROUND_PRECOMPUTED_H
#define EXM_GROUND_PRECOMPUTED_H

#include "base/note.h"
#include "ground/ground.h"

typedef struct {
    double largest; /* of the finite ones */
    bool has_infinity, has_negative, has_fractions;
} exm_entries;

/* How far rounding may leave an entry below 0: in double precision at any scale, or in single
 * precision where an entry is 1 less a cosine or a correlation. */
double exm_rounding_allowance(double largest);

void exm_note_similarity(const exm_notes *notes, const char *name);

/* Refuses NaN, and a negative entry that rounding cannot explain. Gives a note if the matrix looks
 * like a similarity, or like one triangle padded with zeros. */
exemplar_status exm_precomputed_check(const exm_ground *ground, const exm_matrix *source,
                                      unsigned threads, const exm_notes *notes,
                                      exm_entries *entries);

/* Replaces the copy's negative entries by 0 and its infinite ones by the penalty, and sets its
 * extent. A copy with an infinite entry must be FP64. */
void exm_precomputed_mend(exm_ground *ground, const exm_entries *entries);

/* Raises a bound on the loss to the next loss that there can be, where sums are whole numbers. */
double exm_round_loss_up(const exm_ground *ground, double loss);

/* Gives the label EXEMPLAR_UNSERVED to each row whose distance is the penalty, with a note, and
 * returns their count. `labels` may be NULL. */
size_t exm_mark_unserved(const exm_ground *ground, const exm_notes *notes, const double *distances,
                         size_t *labels);

#endif
