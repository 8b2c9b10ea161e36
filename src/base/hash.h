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

/* Carries a fingerprint on over more bytes, which may be many. Several words are mixed side by
 * side, so that none waits for the one before. */
static inline exm_fingerprint exm_fingerprint_on(exm_fingerprint print, const void *bytes,
                                                 size_t count)
{
    enum { AT_ONCE = 8 };
    uint64_t lanes[AT_ONCE + 3] = {[AT_ONCE] = print.first, print.second, count};
    for (size_t at = 0; at < count; at += AT_ONCE * sizeof(uint64_t)) {
        uint64_t words[AT_ONCE] = {0};
        if (count - at >= sizeof words)
            memcpy(words, (const char *)bytes + at, sizeof words);
        else
            memcpy(words, (const char *)bytes + at, count - at);
        for (size_t lane = 0; lane < AT_ONCE; lane++)
            lanes[lane] = exm_mix(lanes[lane] ^ words[lane]);
    }
    return exm_fingerprint_of(lanes, sizeof lanes);
}

#endif
