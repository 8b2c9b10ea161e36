/* The inside of an exemplar_stream. It holds a sample of the rows, and the sieves whose gains are
 * measured on that. */
#ifndef EXM_OPTIMIZE_STREAM_STREAM_H
#define EXM_OPTIMIZE_STREAM_STREAM_H

#include "objective/problem/factory.h"
#include "optimize/stream/reservoir.h"
#include "optimize/stream/sieves.h"

struct exemplar_stream {
    exm_factory factory; /* its info.rows counts the rows pushed */
    exemplar_stream_options options;
    exm_reservoir reservoir;
    enum { EXM_LIVE, EXM_SURVEYED, EXM_GIVEN } origin; /* of the sample; only a live one changes */
    size_t surveyed;
    exm_total weight;     /* of the rows pushed */
    exm_sieves *sieves;   /* NULL until the sample is complete */
    size_t next_resample; /* at this row, a live sample takes the place of the sieves' */
    size_t *positions;    /* for exemplar_stream_held() */
    exm_progress progress;
    exm_ledger ledger, *outer_ledger; /* the second is the calling thread's, from before the call */
    bool busy;
    double entered; /* by exm_host_seconds() */
};

/* Gives a new one-row matrix for that kind of e0, or one of no rows for none. Free its data. */
exemplar_status exm_stream_e0(const exemplar_stream *stream, exemplar_e0 kind, exemplar_matrix *e0);

/* New sieves on the sample as it is now. They are copies of the stream's, or have seen the sample's
 * rows if those are all that came. Free *sieves whether or not this succeeds. */
exemplar_status exm_stream_sieves(exemplar_stream *stream, exm_sieves **sieves);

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
