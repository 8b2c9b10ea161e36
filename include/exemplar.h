/* libexemplar: pick the k rows that best stand for a data set, and cluster the rest around them.
 *
 * Terms, where every mean is weighted by the rows' weights:
 *   ground set  the n rows of d columns that are to be summarised
 *   loss        L(S): the mean dissimilarity from a ground row to its nearest member of S. The
 *               empty set has loss +infinity.
 *   value       f(S) = L({e0}) - L(S + {e0}), or -L(S) without an e0. The empty set has value 0.
 *   gain        f(S + C) - f(S)
 *
 * In every struct that the caller fills, zero means the default. Inputs are copied, or used only
 * during the call, unless they are lent. Structs that the library hands out may grow at their end,
 * so never copy one or make an array of them. Distinct handles may be used from distinct threads at
 * once.
 *
 * Costs count the steps on one core, for n ground rows of d columns. A call that fails sets the
 * message of exemplar_error().
 *
 * SPDX-License-Identifier: MIT */
#ifndef EXEMPLAR_H
#define EXEMPLAR_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#if defined(__GNUC__)
#define EXEMPLAR_API __attribute__((visibility("default")))
#else
#define EXEMPLAR_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Errors and version */

typedef enum {
    EXEMPLAR_OK = 0,
    EXEMPLAR_ERROR_ARGUMENT,    /* a null pointer, or an option, count or row number out of range */
    EXEMPLAR_ERROR_DATA,        /* NaN, infinity, a negative weight or dissimilarity, bad columns */
    EXEMPLAR_ERROR_MEMORY,      /* host memory, device memory or the budget is too small */
    EXEMPLAR_ERROR_DEVICE,      /* the device is missing, or its driver failed */
    EXEMPLAR_ERROR_UNSUPPORTED, /* this device, build or version cannot do that */
    EXEMPLAR_ERROR_CANCELLED    /* the progress callback asked to stop */
} exemplar_status;

/* This thread's last failure: its cause, and what to do. Never NULL. */
EXEMPLAR_API const char *exemplar_error(void);

/* The library's version, as "major.minor.patch". */
EXEMPLAR_API const char *exemplar_version(void);

/* Data */

typedef enum { EXEMPLAR_FP32 = 0, EXEMPLAR_FP64, EXEMPLAR_FP16, EXEMPLAR_UINT8 } exemplar_type;

/* A view of the caller's numbers. `data` points at row 0, column 0. */
typedef struct {
    const void *data;
    exemplar_type type;
    size_t rows, columns;
    /* In elements. A column_stride of 0 is 1. A row_stride of 0 puts row after row or, where the
     * column_stride is above 1 and has room for all the rows, is 1. */
    ptrdiff_t row_stride, column_stride;
} exemplar_matrix;

/* Any number of sets, of any sizes. */
typedef struct {
    size_t count;
    const size_t *offsets; /* set j: members offsets[j] to offsets[j+1]-1; NULL: one each */
    const size_t *rows;    /* member m is row rows[m]; NULL: row m */
    const exemplar_matrix *vectors; /* the matrix of those rows; NULL: the ground set */
} exemplar_sets;

/* Devices */

typedef struct {
    const char *id;      /* for exemplar_options.device: "cpu" or "opencl:N" */
    const char *name;    /* the maker's name for it */
    const char *driver;  /* the OpenCL platform and its version, or the instruction set */
    int is_gpu;          /* 0 or 1 */
    unsigned units;      /* compute units, or threads */
    unsigned precisions; /* bit (1 << p) is set for each working precision p */
    size_t memory;       /* bytes */
    size_t free_memory;  /* bytes */
    const char *free_memory_source; /* "nvml", "driver", "host" or "assumed" */
} exemplar_device;

typedef struct {
    size_t count;
    const exemplar_device *const *devices; /* "cpu" comes first */
    const char *note;                      /* why a device is missing or unusable, or NULL */
} exemplar_device_list;

/* Gives in *list every device that the library can see. It starts the OpenCL drivers, which can
 * take a second. Every *_free() function accepts NULL. */
EXEMPLAR_API exemplar_status exemplar_device_list_new(exemplar_device_list **list);
EXEMPLAR_API void exemplar_device_list_free(exemplar_device_list *list);

/* Problems */

typedef enum {
    EXEMPLAR_KERNEL_TILED = 0,
    EXEMPLAR_KERNEL_CELL /* the paper's kernel as published; only OpenCL devices have it */
} exemplar_kernel;

typedef enum {
    EXEMPLAR_E0_DEFAULT = 0, /* e0_vector if that is given, else the origin; none if precomputed */
    EXEMPLAR_E0_ORIGIN,
    EXEMPLAR_E0_MEAN,
    EXEMPLAR_E0_NONE,
    EXEMPLAR_E0_VECTOR
} exemplar_e0;

typedef enum {
    EXEMPLAR_METRIC_SQEUCLIDEAN = 0,
    EXEMPLAR_METRIC_EUCLIDEAN,
    EXEMPLAR_METRIC_MANHATTAN,
    EXEMPLAR_METRIC_COSINE, /* 1 - cos; a zero row has cosine 0 with every vector */
    /* These two are K(v, v) + K(s, s) - 2 K(v, s), with K = */
    EXEMPLAR_METRIC_RBF,        /* exp(-gamma |v - s|^2) */
    EXEMPLAR_METRIC_POLYNOMIAL, /* (gamma v.s + coef0)^degree */
    /* Entry (i, j) of the ground matrix is the dissimilarity from row i to candidate j. Members and
     * exemplars are then numbers of columns, and there are no vectors. An infinite entry says that
     * the candidate cannot serve the row; a selection then serves as much weight as it can first.
     * An entry that rounding has left just below 0 counts as 0. */
    EXEMPLAR_METRIC_PRECOMPUTED,
    EXEMPLAR_METRIC_CUSTOM,      /* `source` on an OpenCL device, or `dissimilarity` on "cpu" */
    EXEMPLAR_METRIC_CORRELATION, /* the cosine of rows less their own means */
    /* Kilometres on the Earth. A row is a latitude and a longitude, in degrees. */
    EXEMPLAR_METRIC_HAVERSINE,
    /* These two take rows of 0 and 1. */
    EXEMPLAR_METRIC_JACCARD, /* 1 - |both| / |either|, and 0 for two empty rows */
    EXEMPLAR_METRIC_HAMMING, /* the share of the columns that differ */
    /* The mean, over the columns that both rows have, of |v - s| / range for a number and of 0 or 1
     * for a category; 1 if they share none. NaN is a missing value. */
    EXEMPLAR_METRIC_GOWER
} exemplar_metric;

/* From ground row v to member s: finite, not negative, and the same each time. It need not be
 * symmetric. Up to exemplar_options.threads threads call it at once. */
typedef double (*exemplar_dissimilarity)(void *context, const double *v, const double *s,
                                         size_t columns);

/* Runs on the calling thread, several times a second during long work. `done` rises from 0 to 1
 * within one call of the library. Return 0 to go on, or anything else to cancel that call. */
typedef int (*exemplar_progress)(void *context, double done);

/* Runs on the calling thread, with a sentence that the user should see: the input may not be what
 * it is taken for, or the work goes on in a slower way. The text lasts until it returns. */
typedef void (*exemplar_note)(void *context, const char *text);

typedef struct {
    size_t size;             /* sizeof(exemplar_options) */
    const char *device;      /* "auto" (or NULL), "cpu", "opencl" or "opencl:N" */
    exemplar_type precision; /* the working precision, whatever the input's type */
    unsigned threads;        /* on the host; 0: one for each core */
    /* Bytes; 0: what is free, less a margin. For the optimizer graph it also bounds the resident
     * size of the process, lent rows included if they are a mapped file. */
    size_t memory_limit;
    exemplar_kernel kernel;
    exemplar_e0 e0;
    const exemplar_matrix *e0_vector; /* one row */
    const double *weights;            /* one for each ground row, none negative; NULL: all 1 */
    exemplar_progress progress;       /* kept, with its context, until the problem is freed */
    void *progress_context;
    exemplar_metric metric;
    unsigned degree;     /* 1 to 32; 0: 3 */
    double gamma;        /* above 0; 0: 1 / columns */
    const double *coef0; /* one number, not negative; NULL: 1 */
    /* OpenCL C that defines  real dissimilarity(point v, point s, uint columns),  where at(v, c)
     * is column c of v. */
    const char *source;
    exemplar_dissimilarity dissimilarity; /* kept, with its context, until the problem is freed */
    void *dissimilarity_context;
    double progress_interval; /* the least seconds before each report but the last; 0: none */
    /* Not 0: the ground matrix stays in place and unchanged until the problem is freed. Dense rows
     * are then not copied, unless they are FP16 or a precomputed matrix. */
    int lend_ground;
    exemplar_note note; /* kept, with its context, until the problem is freed */
    void *note_context;
    /* For jaccard and hamming. Not 0: each number, of rows and vectors alike, is a byte of eight
     * columns. */
    int packed;
    /* For gower: the columns that hold categories, which are whole numbers below 2^24 in size. */
    const size_t *categories;
    size_t category_count;
    /* For gower: each column's range, which a category ignores. NULL: those of the ground set, or
     * of a stream's sample. */
    const double *ranges;
    /* For gower, up to 4096 columns: each one's weight in the mean, 0 or more. NULL: all 1. */
    const double *column_weights;
    /* For gower, with `ranges`: the middle of each. Ties then fall the same way whichever rows the
     * ground set has. NULL: those of the ground set. A stream ignores it. */
    const double *middles;
} exemplar_options;

/* A ground set, prepared on a device. */
typedef struct exemplar_problem exemplar_problem;

/* Checks the rows of `ground`, prepares them on the device that `options` name, and gives the new
 * handle in *problem, or NULL on failure. It costs O(n d), and on OpenCL the first problem also
 * waits for the kernel to be built. The rows go to the device when a call first needs them. */
EXEMPLAR_API exemplar_status exemplar_problem_new(exemplar_problem **problem,
                                                  const exemplar_matrix *ground,
                                                  const exemplar_options *options /* or NULL */);
EXEMPLAR_API void exemplar_problem_free(exemplar_problem *problem);

/* Changes exemplar_options.memory_limit to `bytes`. On failure the old one stays. It prepares the
 * rows on the device again, which costs O(n d). */
EXEMPLAR_API exemplar_status exemplar_problem_set_memory_limit(exemplar_problem *problem,
                                                               size_t bytes);

/* Where the time of all calls on a handle has gone. On "cpu", all of it is the host's. */
typedef struct {
    double host_seconds;   /* in the library, but not waiting for a device */
    double wait_seconds;   /* waiting for it */
    double kernel_seconds; /* of the device's kernels, which overlap both */
    uint64_t bytes_sent, bytes_read;
    uint64_t send_waits,
        read_waits; /* how often the host waited for data to arrive, or come back */
} exemplar_profile;

typedef struct {
    size_t rows, columns;
    const char *device;      /* the id of the device in use */
    const char *device_name; /* the maker's name for it */
    const char *kernel;      /* the kernel and its tile shape, or the instruction set */
    const char *note;        /* why a GPU was passed over, or NULL */
    /* About the last call on the problem or on one of its summaries: */
    size_t chunks;      /* how many batches of sets went to the device */
    size_t direct_sets; /* sets computed again from direct differences, to stay accurate */
    size_t host_sets;   /* sets computed again on the host in double precision, likewise */
    const exemplar_profile *profile;
    /* While a selection closes a gap, its best so far; else 0. A progress callback may read them.
     */
    double loss, loss_bound;
    /* The kernels for lists and scans that a problem has run on an OpenCL device so far, with their
     * shapes. It is for people to read, and is empty if there are none. */
    const char *other_kernels;
    /* What a selection is doing, such as "lists" or "swaps", or NULL. A progress callback may show
     * it to people. */
    const char *stage;
} exemplar_info;

/* Belongs to the problem, and lasts as long. NULL if `problem` is. */
EXEMPLAR_API const exemplar_info *exemplar_problem_info(const exemplar_problem *problem);

/* Writes one of `values` and one of `losses` for each of the `sets`, to the accuracy that the
 * working precision promises. Either array may be NULL. Each member costs O(n d). */
EXEMPLAR_API exemplar_status exemplar_evaluate(exemplar_problem *problem, const exemplar_sets *sets,
                                               double *values, double *losses);

/* The label of a row that is at an infinite dissimilarity from every exemplar. */
#define EXEMPLAR_UNSERVED SIZE_MAX

/* The exemplars are all the members of `exemplars`, numbered from 0. Writes, for each ground row,
 * the number of its nearest one to `labels` and the dissimilarity to `distances`; and the *loss.
 * Any of the three may be NULL. The first of equally near exemplars wins. It works in double
 * precision, and each exemplar costs O(n d). */
EXEMPLAR_API exemplar_status exemplar_assign(exemplar_problem *problem,
                                             const exemplar_sets *exemplars, size_t *labels,
                                             double *distances, double *loss);

/* The fields are as in exemplar_select_options. */
typedef struct {
    size_t size; /* sizeof(exemplar_assign_options) */
    double capacity;
    const double *capacities; /* one for each exemplar */
    size_t capacity_equal;
    double min_size;
    const double *demands;
} exemplar_assign_options;

/* As exemplar_assign(), but it lowers the loss within those limits on the clusters. It also writes
 * the demands that each exemplar serves to `loads`, unless that is NULL. */
EXEMPLAR_API exemplar_status exemplar_assign_with_capacities(exemplar_problem *problem,
                                                             const exemplar_sets *exemplars,
                                                             const exemplar_assign_options *options,
                                                             size_t *labels, double *distances,
                                                             double *loss, double *loads);

/* Summaries */

/* A growing solution, for any optimizer. It starts empty, and needs its problem while in use. */
typedef struct exemplar_summary exemplar_summary;

/* Gives in *summary an empty one on `problem`, in constant time. */
EXEMPLAR_API exemplar_status exemplar_summary_new(exemplar_summary **summary,
                                                  exemplar_problem *problem);

/* Adds every member of every set of `members` or, on failure, none. Each costs O(n d). */
EXEMPLAR_API exemplar_status exemplar_summary_add(exemplar_summary *summary,
                                                  const exemplar_sets *members);

/* Writes to `gains` the gain of each set of `candidates`, and leaves the summary as it is. A member
 * costs O(n d), whatever the summary's size. */
EXEMPLAR_API exemplar_status exemplar_summary_gains(exemplar_summary *summary,
                                                    const exemplar_sets *candidates, double *gains);
EXEMPLAR_API void exemplar_summary_free(exemplar_summary *summary);

/* Selection */

typedef enum {
    EXEMPLAR_OPTIMIZER_LAZY = 0,   /* greedy's answer, from far fewer gains */
    EXEMPLAR_OPTIMIZER_GREEDY,     /* every gain at every step */
    EXEMPLAR_OPTIMIZER_STOCHASTIC, /* the best of some random candidates at every step */
    EXEMPLAR_OPTIMIZER_GRAPH /* greedy and swaps on approximate neighbour lists, for many rows */
} exemplar_optimizer;

typedef enum {
    EXEMPLAR_QUOTA_SHARE = 0, /* a group's part of k follows its weight */
    EXEMPLAR_QUOTA_EQUAL
} exemplar_quota;

typedef enum {
    EXEMPLAR_OBJECTIVE_MEAN = 0, /* the loss */
    EXEMPLAR_OBJECTIVE_MAX       /* the radius: the largest dissimilarity of a row with a weight */
} exemplar_objective;

typedef struct {
    size_t size; /* sizeof(exemplar_select_options) */
    size_t k;
    exemplar_optimizer optimizer;
    int refine;      /* not 0: then swap exemplars until no swap lowers the loss */
    int certify;     /* not 0: then tighten loss_bound */
    unsigned passes; /* the most passes over all pairs of rows that this may take; 0: 100 */
    size_t sample;   /* measure gains and swaps on this many random rows; 0: on all */
    double epsilon;  /* stochastic tries (n / k) ln(1 / epsilon) candidates a step; 0: 0.1 */
    uint64_t seed;
    const size_t *initial; /* rows that start the answer, stay in it, and count towards k */
    size_t initial_count;
    const size_t *candidates; /* the rows that may be picked; NULL: all */
    size_t candidate_count;
    size_t neighbours; /* the length of the optimizer graph's lists, 2 to 4096; 0: by n / k */
    /* Above 0: refine and certify, and go on improving both until (loss - loss_bound) / loss is no
     * more than this, or neither moves. The bound is then on the answers that hold the initial
     * rows. */
    double gap;
    /* Above 0: end after about so many seconds with the best so far, which may have fewer than k
     * exemplars. The optimizer graph first makes all its picks. */
    double time_limit;
    /* Any number for each ground row, or NULL. Rows with the same number are summarised on their
     * own, by at least one exemplar, and within a quota of k and of the budget. The exemplars come
     * group by group. */
    const size_t *groups;
    exemplar_quota quota;
    exemplar_objective objective;
    /* One for each row that may be a member, none negative, or NULL. Those of the exemplars, the
     * initial rows included, add up to no more than the budget. k is then a limit; 0: none. */
    const double *costs;
    double budget;
    /* Not 0: try each count from k to this, and give the answer with the best medoid silhouette.
     * The lowest of equals wins. */
    size_t last_k;
    /* Rows that follow the initial ones in place of picks, but that swaps may replace. */
    const size_t *start;
    size_t start_count;
    size_t rounds; /* at most so many rounds of swaps, each over all candidates; 0: no limit */
    size_t only_complete; /* for gower; not 0: no row with a missing value is a candidate */
    /* For the optimizer graph: a folder, which is made if need be. What does not fit in memory goes
     * there, and each stage's findings stay for a later call. That changes no answer. NULL: files
     * without names in $TMPDIR or /var/tmp, and only where memory is short. */
    const char *work;
    /* Unless it is NULL, a row is covered if its dissimilarity to an exemplar is at most this. With
     * k = 0 and no budget, it picks as few exemplars as cover the rows. Else it covers the most
     * weight, and picks no row that adds none. */
    const double *radius;
    double cover; /* with a radius: this share of the weight is enough; 0: all of it */
    size_t apart; /* with a radius; not 0: any two exemplars are farther apart than that */
    /* Unless it is NULL, the exemplars are rows of this pool, which has the ground set's columns.
     * Every row number in the options and the result is then one of its rows, and every array "for
     * each row that may be a member" has an element for each of those. Once each ground row has its
     * nearest candidate, the later picks give it a second near one, and then a third. */
    const exemplar_matrix *from;
    /* Vectors that serve the ground rows already, or NULL. They are not in the result and do not
     * count towards k. The label of the j-th is the result's count plus j. */
    const exemplar_matrix *given;
    /* One for each row that may be a member, or NULL; the higher, the better. It then lowers the
     * loss less *score_weight times the exemplars' mean score. With a radius, the higher score wins
     * among rows that cover as much, and rows that are kept apart are taken by falling score. */
    const double *scores;
    const double *score_weight; /* NULL: 0.05 times the loss of k random rows, over the scores'
                                   standard deviation */
    /* One for each row that may be a member, none negative, or NULL. It then lowers the weighted
     * sum of the dissimilarities plus the exemplars' costs. k is a limit; 0: none. */
    const double *opening_costs;
    /* With any of the next four, a row's label need not be its nearest exemplar. A row is never
     * split, and the demands of a cluster's rows add up to no more than its capacity. */
    double capacity; /* above 0: that of every exemplar and given vector */
    const double *
        capacities; /* or one for each row that may be a member; given vectors then have no limit */
    size_t capacity_equal; /* not 0: the clusters' counts of rows differ by one at the most */
    double min_size;       /* the demands of a cluster's rows add up to at least this */
    const double *demands; /* one for each ground row; NULL: its weight */
    size_t with_distances; /* not 0: the result has `distances`, as with a radius */
} exemplar_select_options;

typedef enum {
    EXEMPLAR_STOPPED_STALLED = 0, /* the methods that were asked for can do no more */
    EXEMPLAR_STOPPED_GAP,         /* the gap is the one asked for or less, or it is closed */
    EXEMPLAR_STOPPED_TIME,
    EXEMPLAR_STOPPED_CANCELLED
} exemplar_stopped;

/* One count of exemplars that was tried. This struct never grows. */
typedef struct {
    size_t k;
    double loss;
    double silhouette; /* the mean of 1 - nearest / second nearest, which is 1 where both are 0 */
} exemplar_choice;

typedef struct {
    size_t count; /* k, unless fewer reach loss 0, use up the candidates or the time, or spend the
                     budget */
    const size_t
        *rows; /* the exemplars, in the order picked; a swap takes the place that it frees */
    double value, loss;   /* on all rows */
    const double *gains;  /* for each exemplar, its gain over those before it */
    const double *sizes;  /* for each exemplar, the weight of its cluster */
    const size_t *labels; /* for each ground row, the position in `rows` of its exemplar */
    const double *losses; /* for each exemplar, the loss of it and those before it */
    double loss_bound;    /* proved: no k of the candidates and initial rows have a lower loss */
    size_t swaps;         /* how many refining made */
    /* From a stream alone, which has no labels and no bound, and whose rows are positions in it: */
    exemplar_matrix vectors; /* the exemplars, as dense FP64 */
    exemplar_matrix e0;      /* likewise; it has no rows if there is none */
    int estimated;           /* not 0: all its figures come from the sample alone */
    size_t unserved;         /* from a selection: how many rows have the label EXEMPLAR_UNSERVED */
    /* 0 where the optimizer graph has picked many rows. A label is then the nearest exemplar that
     * was found, `loss` is that of the labels, and the gains and all losses but the last are NaN.
     */
    int labels_exact;
    exemplar_stopped stopped; /* from a selection, as is the next */
    double gap;               /* (loss - loss_bound) / loss, or 0 if the loss is */
    double cost;              /* with costs: the sum of the exemplars' */
    /* With EXEMPLAR_OBJECTIVE_MAX, the radius, and a proof that no k candidates have a lower one.
     * `gap` is then of these two. */
    double radius, radius_bound;
    const exemplar_choice *choices; /* with last_k: one for each count, rising */
    size_t choice_count;
    size_t rounds; /* the most that one run of swaps has begun */
    int reused;    /* not 0: it has taken up a stage from the folder `work` */
    /* The rest is for a selection with a radius, whose gains and losses may be NaN beyond 128
     * exemplars. `gap` is of the count and its bound or, with k or a budget, of `covered` and its
     * bound. Both bounds are proofs, on the answers that hold the initial rows. */
    int apart_exact;      /* not 0: every pair of exemplars was checked or ruled out */
    double covered;       /* the share of the weight that is within the radius of its exemplar */
    double covered_bound; /* with k or a budget: no such answer covers more */
    size_t count_bound;   /* without: no fewer exemplars cover enough */
    const double
        *coverage; /* for each exemplar, the share that it and those before it cover, or less */
    const double *distances; /* for each ground row, to its exemplar */
    /* For each ground row, about how far the nearest other row is, or NaN if it was not searched
     * for. */
    const double *neighbour_distances;
    const size_t
        *uncoverable; /* the rows with a weight that are known to have no candidate in reach */
    size_t uncoverable_count;
    double score, score_weight; /* with scores: the exemplars' mean, and the weight that was used */
    /* With scores or opening costs: what was lowered, and a proof that no answer that holds the
     * initial rows is lower. No answer that scores as well, or costs as little, has a loss below
     * `loss_bound`. With opening costs, `gap` is of these two. */
    double total, total_bound;
    /* With capacities: the demands that each exemplar serves, and then each given vector. */
    const double *loads;
    const size_t
        *group_rows; /* with groups: for each exemplar, the first ground row of its group */
} exemplar_result;

/* Picks options->k exemplars, and gives them in *result. Of candidates with equal gains in double
 * precision the lowest row wins, and a row between two exemplars gets the earlier one, so the
 * answer is the same on every device.
 *
 * A pass over all pairs costs O(n^2 d), or O(n m d) with a sample of m. Plain greedy takes k
 * passes, lazy greedy mostly a few, and stochastic greedy ln(1 / epsilon). Each round of swaps
 * takes one.
 *
 * On failure *result is NULL, except that a cancelled selection hands out its best answer so far,
 * which has at least one exemplar, and one for each group. Free the result either way. */
EXEMPLAR_API exemplar_status exemplar_select(exemplar_problem *problem,
                                             const exemplar_select_options *options,
                                             exemplar_result **result);
EXEMPLAR_API void exemplar_result_free(exemplar_result *result);

/* Refuses, as exemplar_select() would, options that are out of range or have no meaning together.
 * It reads none of their arrays, and only asks which are NULL, so it can come before any data. Of
 * `options`, which may be NULL, it needs the metric. */
EXEMPLAR_API exemplar_status exemplar_check_select_options(
    const exemplar_options *options, const exemplar_select_options *select_options);

/* A sparse precomputed matrix, such as a search for nearest neighbours gives. Row i lists the
 * candidates neighbours[offsets[i]] up to neighbours[offsets[i + 1]], in any order. This struct
 * never grows. */
typedef struct {
    size_t rows, columns;
    const size_t *offsets;
    const size_t *neighbours;
    const double *distances; /* one for each of `neighbours` */
} exemplar_graph;

/* As exemplar_select(), but on `graph`, on the host, in single precision, and in about O(1) for
 * each entry and round of swaps. Where rows and columns are as many, a row that does not list
 * itself is at 0 from itself. A candidate that a row does not list counts as 5% beyond the farthest
 * that it does, or that any row does if that is 0. A row that lists no exemplar is
 * EXEMPLAR_UNSERVED.
 *
 * `options` may be NULL, and give the weights and the callbacks. `select_options` may hold k,
 * refine, rounds, time_limit, costs and a budget, and the initial rows, the start and the
 * candidates. */
EXEMPLAR_API exemplar_status exemplar_select_on_graph(const exemplar_graph *graph,
                                                      const exemplar_options *options,
                                                      const exemplar_select_options *select_options,
                                                      exemplar_result **result);

/* Streams */

typedef enum {
    EXEMPLAR_STREAM_BEST = 0,   /* a sieve, and then greedy and swaps over all the rows held */
    EXEMPLAR_STREAM_SIEVE,      /* SieveStreaming */
    EXEMPLAR_STREAM_SIEVE_PLUS, /* SieveStreaming++ */
    EXEMPLAR_STREAM_THREE_SIEVES,
    EXEMPLAR_STREAM_SALSA
} exemplar_stream_optimizer;

typedef struct {
    size_t size; /* sizeof(exemplar_stream_options) */
    size_t k;
    exemplar_stream_optimizer optimizer;
    int refine;     /* not 0: fill a sieve's answer up to k, and improve it by swaps */
    size_t sample;  /* gains are measured on a uniform sample of so many rows; 0: 4096 */
    double epsilon; /* thresholds are powers of 1 + epsilon; from 0.001 to below 1; 0: 0.1 */
    uint64_t seed;
    size_t length;   /* how many rows will come; Salsa needs it, or a survey */
    size_t patience; /* ThreeSieves' rejections in a row before its threshold falls; 0: 1000 */
    /* Rows to measure gains on instead. They are never picked, and exemplar_options.weights are
     * theirs. */
    const exemplar_matrix *fixed_sample;
} exemplar_stream_options;

/* Summarises rows as they come, in constant memory. How they are cut into batches, and when the
 * answer is asked for, changes nothing. */
typedef struct exemplar_stream exemplar_stream;

/* Gives in *stream an empty one for rows of so many `columns`, or NULL on failure. `options` choose
 * the device and the metric, as for a problem. It holds the sample, and O(k) rows for each sieve.
 */
EXEMPLAR_API exemplar_status exemplar_stream_new(exemplar_stream **stream, size_t columns,
                                                 const exemplar_options *options /* or NULL */,
                                                 const exemplar_stream_options *stream_options);

/* Takes the next `rows`, with `weights` for each or NULL. A batch with a bad shape, number or
 * weight is refused whole. After any other failure, exemplar_stream_info() tells how many rows were
 * taken. With a sample of m, a row costs O(m d), and O(m) more for each sieve. */
EXEMPLAR_API exemplar_status exemplar_stream_push(exemplar_stream *stream,
                                                  const exemplar_matrix *rows,
                                                  const double *weights);

/* For rows that can be read twice: show them all here, and then push them all in the same order.
 * The sample is then drawn from the whole stream before the sieves start. A row costs O(d). */
EXEMPLAR_API exemplar_status exemplar_stream_survey(exemplar_stream *stream,
                                                    const exemplar_matrix *rows,
                                                    const double *weights);

/* Gives in *result the answer so far, which may have fewer than k exemplars, or none. It fails, is
 * cancelled and breaks ties as exemplar_select() does, and costs at most a selection among the rows
 * held. */
EXEMPLAR_API exemplar_status exemplar_stream_result(exemplar_stream *stream,
                                                    exemplar_result **result);

/* Gives the *count rising *positions of the past rows that may yet be in an answer, so that a
 * caller can drop what it keeps about the others. The array lasts until the next call on the
 * stream. It costs a sort of those rows. */
EXEMPLAR_API exemplar_status exemplar_stream_held(exemplar_stream *stream, const size_t **positions,
                                                  size_t *count);

/* Its `rows` are those pushed so far. It belongs to the stream. NULL if `stream` is. */
EXEMPLAR_API const exemplar_info *exemplar_stream_info(const exemplar_stream *stream);
EXEMPLAR_API void exemplar_stream_free(exemplar_stream *stream);

/* Saved models */

typedef enum {
    EXEMPLAR_COLUMN_NUMBER = 0,
    EXEMPLAR_COLUMN_CATEGORY,
    EXEMPLAR_COLUMN_RANK, /* an ordered category, which counts as a number */
    EXEMPLAR_COLUMN_DATE  /* in days since 1970 */
} exemplar_column_kind;

/* One column of a model's rows. This struct never grows. */
typedef struct {
    const char *name; /* in UTF-8, or NULL */
    size_t position;  /* among the columns of the file that it came from */
    exemplar_column_kind kind;
    int day_first; /* not 0: its dates are written so */
    /* A category or a rank is a place among these. Without any, it is a number as it stands. */
    const char *const *words;
    size_t word_count;
    double low, high;     /* of the training rows, or NaN */
    double range, weight; /* for gower */
    /* Unless `deviation` is 0, x becomes (x - mean[0] - mean[1]) / deviation. */
    double mean[2], deviation;
} exemplar_column;

/* All that labelling new rows needs. A caller may also fill one in, to write it. */
typedef struct {
    size_t size;            /* sizeof(exemplar_model) */
    exemplar_metric metric; /* neither precomputed nor custom */
    unsigned degree;
    double gamma, coef0;
    int packed;
    int signed_bytes;         /* not 0: in files, packed bytes are 128 less */
    const char *missing;      /* the words, with commas between, that files have for missing values;
                                 NULL: the usual */
    size_t file_columns;      /* all those of the file, used or not */
    exemplar_column *columns; /* one for each of the exemplars' */
    exemplar_matrix exemplars; /* in the order of their labels, and scaled */
} exemplar_model;

/* Makes a model of some exemplars' vectors, which it copies, for a selection that had that ground
 * set and those options. Its columns have no names and no scaling until the caller sets them. */
EXEMPLAR_API exemplar_status exemplar_model_new(exemplar_model **model,
                                                const exemplar_matrix *ground,
                                                const exemplar_options *options /* or NULL */,
                                                const exemplar_sets *exemplars);

/* A model's file is one object of JSON, as --save writes it. In a build without Jansson, these two
 * give EXEMPLAR_ERROR_UNSUPPORTED. */
EXEMPLAR_API exemplar_status exemplar_model_write(const exemplar_model *model, FILE *file);
EXEMPLAR_API exemplar_status exemplar_model_read(exemplar_model **model, FILE *file);

/* For one that the library has made. */
EXEMPLAR_API void exemplar_model_free(exemplar_model *model);

/* As exemplar_problem_new(), for rows that have the model's columns and are not scaled. The metric
 * is the model's, and there is no e0. Assign them to model->exemplars: a row then gets the same
 * label and distance in any batch. A category beyond the words differs from all, and a number
 * outside the training rows' range counts by its full difference. Either gets a note. */
EXEMPLAR_API exemplar_status exemplar_model_problem_new(
    exemplar_problem **problem, const exemplar_model *model, const exemplar_matrix *rows,
    const exemplar_options *options /* or NULL */);

#ifdef __cplusplus
}
#endif

#endif
