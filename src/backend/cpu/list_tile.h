/* The micro-kernels of the operation `lists`. Lanes run across members and queries are broadcast,
 * so one comparison tells which of a vector of members may enter a query's list. */
#ifndef EXM_BACKEND_CPU_LIST_TILE_H
#define EXM_BACKEND_CPU_LIST_TILE_H

#include "backend/cpu/find_below.h"
#include "backend/cpu/multiply.h"

static void measure_tile(const exm_list_tile *tile)
{
    const size_t columns = tile->columns, stride = tile->member_panels * TILE_VECTORS;
    const bool by_products = tile->by_products;
    multiplier *const add = by_products                 ? add_products
                            : tile->term == EXM_SQUARES ? add_squares
                                                        : add_magnitudes;
    for (size_t at = 0; at < stride; at += TILE_VECTORS) {
        const vector *members = (const vector *)tile->members + at * columns;
        const vector *norms = (const vector *)tile->member_norms + at;
        for (size_t first = 0; first < tile->query_panels * TILE_MEMBERS; first += TILE_MEMBERS) {
            vector *out = (vector *)tile->distances + first * stride + at;
            register_tile sums;
            multiply_rows(add, members, tile->queries + first * columns, columns, sums);
            EACH(b, TILE_MEMBERS) {
                const real query_norm = (tile->query_norms + first)[b];
                EACH(a, TILE_VECTORS)
                    out[a] = by_products
                                 ? vector_fma(vector_all(-2), sums[b][a], norms[a] + query_norm)
                                 : sums[b][a];
                out += stride;
            }
        }
    }
}

static size_t find_below(const float *distances, size_t count, float limit, size_t wanted,
                         uint32_t *places)
{
    return list_below(distances, count,
                      limit < INFINITY ? limit : first_limit(distances, count, wanted), NULL,
                      places);
}

#endif
