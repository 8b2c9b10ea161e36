/* A fingerprint is 128 bits that stand for some bytes. It is the same on every rank, and is not
 * meant to withstand an attacker. */
#ifndef EXM_BASE_HASH_H
#define EXM_BASE_HASH_H

#include "base/random.h"
#include "base/sizes.h"

#include <string.h>

typedef struct {
    uint64_t first, second;
} exm_fingerprint;

static inline uint64_t exm_mix(uint64_t bits)
{
    return exm_random_bits(&(exm_random){bits});
}

/* Each step is one-to-one in the state and in the word, so a single changed word always shows. */
static inline exm_fingerprint exm_fingerprint_of(const void *bytes, size_t count)
{
    exm_fingerprint print = {0, 0};
    for (size_t at = 0; at < count; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at, min_size(count - at, sizeof word));
        print.first = exm_mix(print.first ^ word);
        print.second = exm_mix(print.second + print.first);
    }
    return print;
}

#endif
