/* Tells equal rows without comparing or sending them. Rows that are equal as numbers get the same
 * 128 bits. */
#ifndef EXM_GROUND_FINGERPRINT_H
#define EXM_GROUND_FINGERPRINT_H

#include "base/hash.h"
#include "ground/ground.h"

/* Writes one for each of the exm_choices() of a whole ground set. */
exemplar_status exm_fingerprint_choices(const exm_ground *ground, unsigned threads,
                                        exm_fingerprint *prints);

/* One fingerprint of the rows, their weights and the metric, and of one more number for each row
 * unless that is NULL. It is the same on all ranks, but depends on their slices. */
exemplar_status exm_fingerprint_ground(const exm_ground *ground, const double *numbers,
                                       exm_fingerprint *print);

#endif
