/* Fingerprints of rows. */
#include "team/fingerprint.h"

#include "core/memory.h"
#include "core/random.h"
#include "core/sizes.h"

#include <stdlib.h>
#include <string.h>

enum { COLUMNS_AT_ONCE = 1024 };

static uint64_t mix(uint64_t bits)
{
    return exm_random_bits(&(exm_random){bits});
}

/* Each step is one-to-one in the state and in the word, so a single changed word always shows. */
exm_fingerprint exm_fingerprint_of(const void *bytes, size_t count)
{
    exm_fingerprint print = {0, 0};
    for (size_t at = 0; at < count; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at, min_size(count - at, sizeof word));
        print.first = mix(print.first ^ word);
        print.second = mix(print.second + print.first);
    }
    return print;
}

/* Every rank has a part of each column, so a column's print is that of its parts' prints. */
static exemplar_status join_parts(exm_team *team, exm_fingerprint *prints, size_t count,
                                  exm_fingerprint *parts)
{
    const exm_link *link = exm_team_link(team);
    for (size_t step; count > 0; count -= step, prints += step) {
        step = min_size(count, COLUMNS_AT_ONCE);
        memcpy(parts + link->rank * step, prints, step * sizeof *prints);
        EXM_TRY(exm_team_gather(team, parts, step * sizeof *parts, 1));
        memcpy(prints, parts, step * sizeof *prints);
        for (size_t at = step; at < link->size * step; at++) {
            const exm_fingerprint both[] = {prints[at % step], parts[at]};
            prints[at % step] = exm_fingerprint_of(both, sizeof both);
        }
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_fingerprint_choices(const exm_ground *ground, exm_fingerprint *prints)
{
    const bool lookup = exm_is_lookup(ground);
    const size_t own = lookup ? ground->columns : ground->rows, bytes = exm_choice_bytes(ground);
    for (size_t i = 0; i < own; i++)
        prints[(lookup ? 0 : ground->first_row) + i] =
            exm_fingerprint_of((const char *)ground->storage + i * bytes, bytes);
    if (!lookup)
        return exm_team_gather(ground->team, prints, sizeof *prints, own);
    exm_fingerprint *parts =
        exm_allocate(exm_team_link(ground->team)->size, COLUMNS_AT_ONCE * sizeof *parts);
    const exemplar_status status =
        parts ? join_parts(ground->team, prints, own, parts) : EXEMPLAR_ERROR_MEMORY;
    free(parts);
    return status;
}
