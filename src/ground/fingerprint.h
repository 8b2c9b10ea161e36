/* Tells equal rows without comparing or sending them. Rows that are equal as numbers get the same
 * 128 bits. */
#ifndef EXM_GROUND_FINGERPRINT_H
#define EXM_GROUND_FINGERPRINT_H

#include "base/hash.h"
#include "ground/ground.h"

/* Writes one for each of the exm_choices() of a whole ground set. */
exemplar_status exm_fingerprint_choices(const exm_ground *ground, unsigned threads,
                                        exm_fingerprint *prints);

#endif
