/* The dissimilarity: its parameters, its units, and its formula in double precision. Inside the
 * library, any dissimilarity is called a distance.
 *
 * Most built-in ones are functions of the squared Euclidean distance. For the cosine that is the
 * distance between directions, which is twice the dissimilarity. For places it is the square of the
 * chord through the Earth. */
#ifndef EXM_METRIC_METRIC_H
#define EXM_METRIC_METRIC_H

#include "exemplar.h"

#include <stdbool.h>

enum { EXM_MOST_DEGREE = 32 };

/* Where the number for a pair of rows comes from. */
typedef enum {
    EXM_SQUARES,    /* the sum of the squares of their differences */
    EXM_MAGNITUDES, /* the sum of the magnitudes of their differences */
    EXM_BITS,       /* the count of the bits in which they differ */
    EXM_MIXED,      /* Gower's mean over numbers and categories */
    EXM_LOOKED_UP,  /* an entry of a precomputed matrix */
    EXM_CALLED      /* the caller's own function or OpenCL source */
} exm_term;

/* What turns that number x into the distance. */
typedef enum {
    EXM_AS_IS,
    EXM_ROOT,
    EXM_SATURATED,  /* 2 - 2 exp(-gamma x) */
    EXM_POLYNOMIAL, /* the squared distance in the space of a polynomial kernel */
    EXM_ARC, /* over a chord whose square is x, where gamma is 1 over the diameter's square */
    EXM_PER_COLUMN, /* x over the input's count of bits, which is gamma */
    EXM_PER_UNION   /* x over the count of the bits that either row has */
} exm_finish;

typedef struct {
    exm_term term;
    exm_finish finish;
} exm_formula;

#define EXM_SQUARED ((exm_formula){EXM_SQUARES, EXM_AS_IS})

static inline bool exm_is_squared(exm_formula formula)
{
    return formula.term == EXM_SQUARES && formula.finish == EXM_AS_IS;
}

typedef enum {
    EXM_CENTRED = 1,       /* moving all rows alike does not change it */
    EXM_CONVEX = 2,        /* it is convex in a row's coordinates */
    EXM_OF_DIRECTIONS = 4, /* rows are first scaled to length 1 */
    EXM_HALF_SAFE = 8,     /* its products may be taken in half precision */
    EXM_WITH_GAMMA = 16,
    EXM_WITH_DEGREE = 32,
    EXM_LESS_MEANS = 64, /* its directions are those of rows less their own means */
    EXM_ENCODED = 128,   /* rows are held in another form than the input's; see encoding.h */
    EXM_LIKE_L2 = EXM_CENTRED | EXM_CONVEX | EXM_HALF_SAFE
} exm_trait;

/* A row of the table of metrics. */
typedef struct {
    const char *name;
    const char *macro; /* what selects its formula in cl/, or NULL for the squared distance */
    exm_formula formula;
    int power; /* a distance grows as this power of the coordinates; 0 if gamma sets the scale */
    double ceiling; /* no distance is larger */
    unsigned is;    /* the bits of exm_trait */
} exm_traits;

/* The Earth's mean radius, in kilometres. */
#define EXM_EARTH_RADIUS 6371.0088

/* What Gower's dissimilarity knows of one column of the input. */
typedef struct {
    bool is_category;
    size_t place;         /* in an encoded row, where the numbers come first */
    double middle, range; /* a range of NaN is still to be found */
    double weight;        /* of the column whose place is this one's number; at most 1 */
} exm_mixed_column;

typedef struct {
    exemplar_metric kind;
    size_t input_columns;
    bool is_packed, has_column_weights;
    exm_mixed_column *mixed; /* for Gower, which has the count of its numbers as gamma */
    const exm_traits *traits;
    unsigned degree;
    double gamma, coef0;
    int exponent;        /* a distance is the caller's dissimilarity times 2^exponent */
    bool may_cancel;     /* an even polynomial may take opposite rows for near ones */
    double finite_limit; /* a larger distance or mean of distances stands for infinity */
    char *source;
    exemplar_dissimilarity function;
    void *context;
} exm_metric;

/* Checks the options and fills in their defaults. Call exm_metric_free() whether or not this
 * succeeds. */
exemplar_status exm_metric_init(exm_metric *metric, const exemplar_options *options,
                                size_t columns);
void exm_metric_free(exm_metric *metric);

/* Adapts it to rows that were multiplied by 2^exponent. `largest_square` is the largest squared
 * distance from one of them to the centre. */
void exm_metric_scale(exm_metric *metric, int exponent, double largest_square);

static inline bool exm_is(const exm_traits *traits, exm_trait trait)
{
    return (traits->is & trait) != 0;
}

/* Whether it is a function of a plain sum over the columns, and thus runs on the tiled kernels. */
static inline bool exm_is_tiled(const exm_traits *traits)
{
    return traits->formula.term == EXM_SQUARES || traits->formula.term == EXM_MAGNITUDES;
}

static inline bool exm_is_custom(const exm_traits *traits)
{
    return traits->formula.term == EXM_CALLED;
}

/* Gives NULL, and sets the error message, if there is no such metric. */
const exm_traits *exm_traits_of(exemplar_metric kind);

/* These two are those of a precomputed matrix. */
exemplar_metric exm_lookup_metric(void);

static inline const exm_traits *exm_lookup_traits(void)
{
    return exm_traits_of(exm_lookup_metric());
}

/* Whether its formula reads the squared lengths of the rows, which for bits are their counts. */
static inline bool exm_needs_squares(const exm_traits *traits)
{
    return traits->formula.finish == EXM_POLYNOMIAL || traits->formula.finish == EXM_PER_UNION;
}

/* Turns the numbers of its term into distances. */
void exm_metric_finish(const exm_metric *metric, size_t count, const double *squares,
                       double member_square, double *distances);

/* A row's norm, on which rounding errors depend, from its squared or Manhattan distance to the
 * centre. */
double exm_metric_norm(const exm_metric *metric, double from_centre);

/* No distance between rows of these two norms is larger. It may be infinite. */
double exm_metric_reach(const exm_metric *metric, double norm, double other_norm);

/* The largest coordinate of a member for which a polynomial stays below 2^bits. For any other
 * metric it is infinite. */
double exm_metric_extent(const exm_metric *metric, size_t columns, int bits);

#endif
