/* 128 bits that stand for some bytes, so that ranks can tell equal rows without sending them. */
#ifndef EXM_FINGERPRINT_H
#define EXM_FINGERPRINT_H

#include "core/ground.h"

#include <stdint.h>

typedef struct {
    uint64_t first, second;
} exm_fingerprint;

exm_fingerprint exm_fingerprint_of(const void *bytes, size_t count);

/* Writes one for each of the exm_choices() of a whole ground set. */
exemplar_status exm_fingerprint_choices(const exm_ground *ground, unsigned threads,
                                        exm_fingerprint *prints);

#endif
