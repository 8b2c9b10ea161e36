/* The micro-kernel, for every precision and instruction set. Lanes run across ground rows and
 * members are broadcast, so sets of any sizes follow each other with no padding. */
#ifndef EXM_BACKEND_CPU_TILE_H
#define EXM_BACKEND_CPU_TILE_H

#include "backend/cpu/formulas.h"
#include "backend/cpu/micro_kernel.h"
#include "backend/cpu/multiply.h"

enum { PANEL_ROWS = TILE_VECTORS * LANES };

/* What the loops below are specialised for. */
typedef struct {
    exm_formula formula;
    bool direct;
} method;

/* What orders a ground row's members. Its own norm is the same for all of them, and most metrics
 * rise with the squared distance, so both wait for the minimum. */
ALWAYS_INLINE vector rank(method how, const exm_tile *tile, vector total, vector row_norm,
                          real member_norm)
{
    const vector member = vector_all(member_norm);
    const vector partial = how.direct ? total : vector_fma(vector_all(-2), total, member);
    if (how.formula.finish != EXM_POLYNOMIAL)
        return partial;
    return polynomial(tile->scaling, how.direct ? total : vector_positive(partial + row_norm),
                      row_norm, member);
}

ALWAYS_INLINE vector distance_of(method how, const exm_tile *tile, vector least, vector row_norm)
{
    const bool whole = how.direct || how.formula.finish == EXM_POLYNOMIAL;
    const vector plain = whole ? least : vector_positive(least + row_norm);
    if (how.formula.finish == EXM_SATURATED)
        return saturate(plain * (real)tile->scaling->gamma);
    if (how.formula.finish == EXM_ARC)
        return arc(plain, (real)tile->scaling->gamma);
    return how.formula.finish == EXM_ROOT ? vector_root(plain) : plain;
}

/* Adds one panel's share to the sums of a set that has ended. */
ALWAYS_INLINE void close_set(method how, const exm_tile *tile, const vector *planes,
                             const vector nearest[TILE_VECTORS], vector sums[EXM_SUMS])
{
    const size_t stride = tile->stride / LANES;
    vector gain = sums[0], loss = sums[1], gain_error = sums[2];
    EACH(a, TILE_VECTORS) {
        const vector *row = planes + a;
        const vector weight = row[EXM_WEIGHTS * stride], cap = row[EXM_CAPS * stride];
        const vector distance = distance_of(how, tile, nearest[a], row[EXM_NORMS * stride]);
        vector error = row[EXM_DISTANCE_ERRORS * stride];
        if (how.formula.finish == EXM_ROOT && !how.direct) /* EXM_LAW_ROOT */
            error =
                vector_min(error / distance * error, error) + distance * (real)tile->relative_error;
        gain = vector_fma(weight, vector_positive(cap - distance), gain);
        loss = vector_fma(weight, distance, loss);
        gain_error = vector_fma(weight, vector_where(distance <= cap + error, error), gain_error);
    }
    sums[0] = gain;
    sums[1] = loss;
    sums[2] = gain_error;
}

/* Hands one panel's distances to a member back, from the vector `at` onwards. */
ALWAYS_INLINE void emit(method how, const exm_tile *tile, size_t at, size_t member,
                        const vector nearest[TILE_VECTORS])
{
    real *out = (real *)tile->distances + member * tile->distance_stride + at * LANES;
    const size_t left = tile->rows - at * LANES;
    vector distances[TILE_VECTORS];
    EACH(a, TILE_VECTORS)
        distances[a] = distance_of(how, tile, nearest[a], ((const vector *)tile->planes + at)[a]);
    if (left < PANEL_ROWS) {
        memcpy(out, distances, left * sizeof(real));
        return;
    }
    EACH(a, TILE_VECTORS)
        vector_store(out + a * LANES, distances[a]);
}

/* Lowers the rows' minima by each member's ranks. Those of a set that ends go to its last member's
 * place in `ended`. */
ALWAYS_INLINE void take_minima(method how, const exm_tile *tile, size_t at, register_tile ranks,
                               register_tile ended)
{
    const vector *row_norms = (const vector *)tile->planes + at;
    const real *norms = tile->member_norms;
    const unsigned closing = tile->closing;
    vector nearest[TILE_VECTORS], *stored = (vector *)tile->nearest + at;
    EACH_CELL(b, a)
        ranks[b][a] = rank(how, tile, ranks[b][a], row_norms[a], norms[b]);
    EACH(a, TILE_VECTORS)
        nearest[a] = stored[a];
    EACH(b, TILE_MEMBERS) {
        EACH(a, TILE_VECTORS)
            nearest[a] = vector_min(nearest[a], ranks[b][a]);
        if (closing >> b & 1)
            EACH(a, TILE_VECTORS) {
                ended[b][a] = nearest[a];
                nearest[a] = vector_all(INFINITY);
            }
    }
    EACH(a, TILE_VECTORS)
        stored[a] = nearest[a];
}

/* The usual case: the products from column `done` onwards never leave the registers. */
__attribute__((noinline)) static void multiply_and_take(const exm_tile *tile, size_t at,
                                                        size_t done, register_tile totals)
{
    register_tile sums;
    multiply(PRODUCT, (const vector *)tile->ground + at * tile->columns + done * TILE_VECTORS,
             (const real *)tile->members + done * TILE_MEMBERS, tile->columns - done, done == 0,
             totals, sums);
    take_minima((method){EXM_SQUARED, false}, tile, at, sums, totals);
}

ALWAYS_INLINE void run_panel(method how, const exm_tile *tile, size_t at, register_tile ended)
{
    multiplier *const add = how.formula.term == EXM_MAGNITUDES
                                ? (how.direct ? add_magnitudes : add_lessers)
                                : (how.direct ? add_squares : add_products);
    const size_t columns = tile->columns, before_last = (columns - 1) / EXM_SPAN * EXM_SPAN;
    const vector *ground = (const vector *)tile->ground + at * columns;
    if (add != add_products || how.formula.finish == EXM_POLYNOMIAL) {
        multiply_rows(add, ground, tile->members, columns, ended);
        take_minima(how, tile, at, ended, ended);
        return;
    }
    if (before_last > 0)
        multiply_rows(add, ground, tile->members, before_last, ended);
    multiply_and_take(tile, at, before_last, ended);
}

#define EACH_ENDED(b, closing)                                                                     \
    for (unsigned left = (closing), b; left && (b = (unsigned)__builtin_ctz(left), true);          \
         left &= left - 1)

ALWAYS_INLINE void run_method(method how, bool emits, const exm_tile *tile)
{
    const unsigned closing = tile->closing;
    vector sums[TILE_MEMBERS][EXM_SUMS];
    EACH_ENDED(b, closing)
        sums[b][0] = sums[b][1] = sums[b][2] = vector_all(0);

    for (size_t at = 0; at < tile->panels * TILE_VECTORS; at += TILE_VECTORS) {
        register_tile ended;
        run_panel(how, tile, at, ended);
        EACH_ENDED(b, closing)
            if (emits)
                emit(how, tile, at, b, ended[b]);
            else
                close_set(how, tile, (const vector *)tile->planes + at, ended[b], sums[b]);
    }

    exm_sums *out = tile->sums;
    EACH_ENDED(b, emits ? 0 : closing)
        *out++ = (exm_sums){vector_sum(sums[b][0]), vector_sum(sums[b][1]), vector_sum(sums[b][2])};
}

/* Sums of squared distances get code of their own, since narrow rows leave no time for branches. */
static void run_tile(const exm_tile *tile)
{
    const exm_formula formula = tile->scaling->traits->formula;
    const bool emits = tile->distances != NULL;
    if (!exm_is_squared(formula))
        run_method((method){formula, tile->direct}, emits, tile);
    else if (tile->direct)
        run_method((method){EXM_SQUARED, true}, emits, tile);
    else
        run_method((method){EXM_SQUARED, false}, emits, tile);
}

#endif
