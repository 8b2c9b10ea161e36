/* The inside of an exemplar_stream. */
#ifndef EXM_STREAM_H
#define EXM_STREAM_H

#include "optimize/stream/bank.h"
#include "optimize/stream/recipe.h"

struct exemplar_stream {
    exm_recipe recipe; /* its info.rows counts the rows pushed */
    exemplar_stream_options options;
    exm_reservoir reservoir;
    enum { EXM_LIVE, EXM_SURVEYED, EXM_GIVEN } origin; /* of the sample; only a live one changes */
    size_t surveyed;
    exm_total weight;  /* of the rows pushed */
    exm_bank *bank;    /* NULL until the sample is complete */
    size_t next_turn;  /* at this row, a live sample takes the place of the bank's */
    size_t *positions; /* for exemplar_stream_held() */
    exm_progress progress;
    bool busy;
};

/* A new bank on the sample as it is now. It has the stream's sieves, or has sieved the sample's
 * rows if those are all that came. Free *bank whether or not this succeeds. */
exemplar_status exm_stream_bank(exemplar_stream *stream, exm_bank **bank);

/* Whether the sample holds every row that has a weight. */
static inline bool exm_stream_holds_all(const exemplar_stream *stream)
{
    return stream->origin != EXM_GIVEN && stream->reservoir.offered == stream->reservoir.count;
}

/* Takes rows that have been checked. */
exemplar_status exm_stream_feed(exemplar_stream *stream, const exm_matrix *rows,
                                const double *weights);

/* Fills in stream->positions, and adds their count to *count. */
exemplar_status exm_stream_positions(exemplar_stream *stream, size_t *count);

exemplar_status exm_stream_answer(exemplar_stream *stream, exemplar_result **result);

#endif
