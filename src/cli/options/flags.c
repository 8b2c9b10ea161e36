/* The table of the commands and their flags. Each row gives a
 * flag's commands, the kind of its value, and its range or named choices. */
#include "cli/options/flags.h"

#include "cli/read/batch/options.h"

#include <limits.h>
#include <string.h>

enum {
    S = 1 << SELECT,
    T = 1 << STREAM,
    E = 1 << EVALUATE,
    A = 1 << ASSIGN,
    D = 1 << DEVICES,
    ON_DATA = S | T | E | A
};

static const choice optimizers[] = {{"lazy", EXEMPLAR_OPTIMIZER_LAZY},
                                    {"greedy", EXEMPLAR_OPTIMIZER_GREEDY},
                                    {"stochastic", EXEMPLAR_OPTIMIZER_STOCHASTIC},
                                    {"graph", EXEMPLAR_OPTIMIZER_GRAPH},
                                    {0}};
static const choice sieves[] = {
    {"best", EXEMPLAR_STREAM_BEST},          {"sieve", EXEMPLAR_STREAM_SIEVE},
    {"sieve++", EXEMPLAR_STREAM_SIEVE_PLUS}, {"threesieves", EXEMPLAR_STREAM_THREE_SIEVES},
    {"salsa", EXEMPLAR_STREAM_SALSA},        {0}};
static const choice metrics[] = {{"sqeuclidean", EXEMPLAR_METRIC_SQEUCLIDEAN},
                                 {"euclidean", EXEMPLAR_METRIC_EUCLIDEAN},
                                 {"manhattan", EXEMPLAR_METRIC_MANHATTAN},
                                 {"cosine", EXEMPLAR_METRIC_COSINE},
                                 {"rbf", EXEMPLAR_METRIC_RBF},
                                 {"polynomial", EXEMPLAR_METRIC_POLYNOMIAL},
                                 {"correlation", EXEMPLAR_METRIC_CORRELATION},
                                 {"haversine", EXEMPLAR_METRIC_HAVERSINE},
                                 {"jaccard", EXEMPLAR_METRIC_JACCARD},
                                 {"tanimoto", EXEMPLAR_METRIC_JACCARD},
                                 {"hamming", EXEMPLAR_METRIC_HAMMING},
                                 {"gower", EXEMPLAR_METRIC_GOWER},
                                 {"precomputed", EXEMPLAR_METRIC_PRECOMPUTED},
                                 {"custom:FILE", EXEMPLAR_METRIC_CUSTOM},
                                 {0}};
static const choice quotas[] = {
    {"share", EXEMPLAR_QUOTA_SHARE}, {"equal", EXEMPLAR_QUOTA_EQUAL}, {0}};
static const choice objectives[] = {
    {"mean", EXEMPLAR_OBJECTIVE_MEAN}, {"max", EXEMPLAR_OBJECTIVE_MAX}, {0}};
static const choice e0s[] = {{"origin", EXEMPLAR_E0_ORIGIN},
                             {"mean", EXEMPLAR_E0_MEAN},
                             {"none", EXEMPLAR_E0_NONE},
                             {"vector", EXEMPLAR_E0_VECTOR},
                             {0}};
static const choice formats[] = {{"text", FORMAT_TEXT},
                                 {"npy", FORMAT_NPY},
                                 {"idx", FORMAT_IDX},
                                 {"fvecs", FORMAT_FVECS},
                                 {"bvecs", FORMAT_BVECS},
                                 {"ivecs", FORMAT_IVECS},
                                 {"fbin", FORMAT_FBIN},
                                 {"u8bin", FORMAT_U8BIN},
                                 {"i8bin", FORMAT_I8BIN},
                                 {"ibin", FORMAT_IBIN},
                                 {"condensed", FORMAT_CONDENSED},
                                 {"condensed-lower", FORMAT_CONDENSED_LOWER},
                                 {"pairs", FORMAT_PAIRS},
                                 {"libsvm", FORMAT_LIBSVM},
                                 {"jsonl", FORMAT_JSON_LINES},
                                 {"fps", FORMAT_FPS},
                                 {0}};
static const choice separators[] = {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'},
                                    {"space", ' '}, {"bar", '|'},       {0}};
static const choice marks[] = {{"point", '.'}, {"comma", ','}, {0}};
static const choice answers[] = {{"yes", ANSWER_YES}, {"no", ANSWER_NO}, {0}};
static const choice precisions[] = {
    {"fp32", EXEMPLAR_FP32}, {"fp64", EXEMPLAR_FP64}, {"fp16", EXEMPLAR_FP16}, {0}};
static const choice kernels[] = {
    {"tiled", EXEMPLAR_KERNEL_TILED}, {"cell", EXEMPLAR_KERNEL_CELL}, {0}};

const flag flags[FLAGS] = {
    [FLAG_K] = {"-k", "K", S | T, "how many exemplars to pick; select also takes 10%, 2:20 or auto",
                TAKES_COUNT_OR_SHARE, 1, INT_MAX, .is_required = true},
    [FLAG_OPTIMIZER] = {"--optimizer", NULL, S,
                        "lazy (default) is exact greedy; graph is for many rows", TAKES_CHOICE,
                        .choices = optimizers},
    [FLAG_SIEVE] = {"--optimizer", NULL, T,
                    "best (default) is our own; the others are as published", TAKES_CHOICE,
                    .choices = sieves},
    [FLAG_REFINE] = {"--refine", NULL, S | T, "then swap exemplars while that lowers the loss"},
    [FLAG_OBJECTIVE] = {"--objective", NULL, S,
                        "lower the mean dissimilarity (default), or the largest", TAKES_CHOICE,
                        .choices = objectives},
    [FLAG_SEED] = {"--seed", "N", S | T, "for all that is random (default: 0)", TAKES_COUNT, 0,
                   UINT64_MAX},
    [FLAG_RESERVOIR] = {"--sample", "M", T, "measure gains on M random rows (default: 4096)",
                        TAKES_COUNT, 1, INT_MAX / 2},
    [FLAG_GRID] = {"--epsilon", "E", T, "thresholds are powers of 1 + E (default: 0.1)",
                   TAKES_FRACTION},
    [FLAG_LENGTH] = {"--length", "N", T, "how many rows will come; for salsa on a pipe",
                     TAKES_COUNT, 1, SIZE_MAX},
    [FLAG_PATIENCE] = {"--patience", "T", T, "threesieves' rejections a step (default: 1000)",
                       TAKES_COUNT, 1, SIZE_MAX},
    [FLAG_SETS] = {"--sets", "FILE", E, "one set a line: row numbers, or - for the empty set",
                   .is_required = true},
    [FLAG_VECTORS] = {"--vectors", "FILE", E, "the rows that the sets name (default: DATA)"},
    [FLAG_EXEMPLARS] = {"--exemplars", "FILE", A, "the exemplars' vectors, one a row",
                        .is_required = true},
    [FLAG_MODEL] = {"--model", "FILE", A, "in their place, all that --save has written"},
    [FLAG_CHECK] = {"--check", NULL, D, "test each device, and measure its speed"},
    [FLAG_NEIGHBOURS] = {"--neighbours", "L", S, "the length of graph's lists (default: by n/k)",
                         TAKES_COUNT, 2, 4096},
    [FLAG_WORK] = {"--work", "DIR", S, "keep graph's lists there, for a later run or another K"},
    [FLAG_SAMPLE] = {"--sample", "M", S, "measure gains on M random rows, in linear time",
                     TAKES_COUNT, 1, INT_MAX},
    [FLAG_EPSILON] = {"--epsilon", "E", S, "stochastic's share of rows never tried (default: 0.1)",
                      TAKES_FRACTION},
    [FLAG_RADIUS] = {"--radius", "R", S, "cover rows within R; a cosine of 0.9 is --radius 0.1",
                     TAKES_FROM_ZERO},
    [FLAG_COVER] = {"--cover", "SHARE", S, "with --radius: so much is enough, such as 95%",
                    TAKES_PART},
    [FLAG_APART] = {"--apart", NULL, S, "with --radius: keep exemplars more than R apart"},
    [FLAG_CERTIFY] = {"--certify", NULL, S, "then prove how near the best possible it is"},
    [FLAG_PASSES] = {"--passes", "N", S, "the most passes of --certify (default: 100)", TAKES_COUNT,
                     1, INT_MAX},
    [FLAG_GAP] = {"--gap", "G", S, "go on until proved within G of the best, such as 0.1%",
                  TAKES_SHARE},
    [FLAG_TIME_LIMIT] = {"--time-limit", "SECONDS", S, "then end with the best so far",
                         TAKES_ABOVE_ZERO},
    [FLAG_FROM] = {"--from", "FILE", S, "pick rows of this pool, to serve those of DATA"},
    [FLAG_GIVEN] = {"--given", "FILE", S, "vectors that serve rows already, beside the K"},
    [FLAG_INITIAL] = {"--initial", "FILE", S, "row numbers, or a mask, that stay in the answer"},
    [FLAG_CANDIDATES] = {"--candidates", "FILE", S,
                         "row numbers that may be picked (default: all)"},
    [FLAG_ONLY_COMPLETE] = {"--only-complete", NULL, S,
                            "for gower: pick no row with a missing value"},
    [FLAG_WEIGHTS] = {"--weights", "COLUMN|FILE", ON_DATA, "one weight for each row"},
    [FLAG_GROUPS] = {"--groups", "COLUMN|FILE", S, "summarise each group of rows on its own"},
    [FLAG_QUOTA] = {"--quota", NULL, S, "a group's part of K: by its weight (default), or the same",
                    TAKES_CHOICE, .choices = quotas},
    [FLAG_SCORES] = {"--scores", "COLUMN|FILE", S, "prefer exemplars with high scores"},
    [FLAG_SCORE_WEIGHT] = {"--score-weight", "W", S, "lower the loss less W times their mean score",
                           TAKES_FROM_ZERO},
    [FLAG_COSTS] = {"--costs", "COLUMN|FILE", S, "what each row costs as an exemplar"},
    [FLAG_BUDGET] = {"--budget", "B", S,
                     "what the exemplars may cost together; -k is then optional", TAKES_ABOVE_ZERO},
    [FLAG_OPENING_COSTS] = {"--opening-costs", "COLUMN|FILE", S,
                            "lower the summed distances plus these; -k is then optional"},
    [FLAG_CAPACITY] = {"--capacity", "C|COLUMN|FILE|equal", S | A,
                       "the most demand in a cluster, or equal counts of rows"},
    [FLAG_MIN_SIZE] = {"--min-size", "M", S | A, "the least demand in a cluster", TAKES_FROM_ZERO},
    [FLAG_DEMANDS] = {"--demands", "COLUMN|FILE", S | A,
                      "what each row takes of a capacity (default: its weight)"},
    [FLAG_METRIC] = {"--metric", NULL, ON_DATA, "the dissimilarity (default: sqeuclidean)",
                     TAKES_CHOICE, .choices = metrics},
    [FLAG_GAMMA] = {"--gamma", "X", ON_DATA, "of rbf and polynomial (default: 1 / columns)",
                    TAKES_ABOVE_ZERO},
    [FLAG_DEGREE] = {"--degree", "N", ON_DATA, "of polynomial (default: 3)", TAKES_COUNT, 1, 32},
    [FLAG_COEF0] = {"--coef0", "X", ON_DATA, "of polynomial (default: 1)", TAKES_FROM_ZERO},
    [FLAG_PACKED] = {"--packed", NULL, ON_DATA,
                     "for jaccard and hamming: each byte holds eight columns"},
    [FLAG_CATEGORIES] = {"--categories", "LIST", ON_DATA,
                         "for gower: these columns are categories too"},
    [FLAG_COLUMN_WEIGHTS] = {"--column-weights", "LIST", ON_DATA,
                             "for gower: such as age=2,plan=0.5 (default: 1 each)"},
    [FLAG_STANDARDIZE] = {"--standardize", NULL, ON_DATA,
                          "scale each column to mean 0 and deviation 1"},
    [FLAG_E0] = {"--e0", "E0", ON_DATA,
                 "origin (evaluate's default), mean (stream's), none or a file", .choices = e0s},
    [FLAG_ARRAY] = {"--array", "NAME", ON_DATA,
                    "the one to read of a .npz, HDF5 or safetensors file"},
    [FLAG_COLUMNS] = {"--columns", "LIST", ON_DATA,
                      "use only these: names, or numbers from 0 such as 2,5-9"},
    [FLAG_IGNORE] = {"--ignore", "LIST", ON_DATA, "leave these columns out"},
    [FLAG_MISSING] = {"--missing", "LIST", ON_DATA,
                      "only these, and empty fields, are missing values", .may_be_empty = true},
    [FLAG_DROP] = {"--drop-incomplete", NULL, ON_DATA, "skip rows with a missing value"},
    [FLAG_FORMAT] = {"--format", NULL, ON_DATA,
                     "this and the next five are told from DATA by default", TAKES_CHOICE,
                     .choices = formats},
    [FLAG_SEPARATOR] = {"--separator", NULL, ON_DATA, "what stands between the columns",
                        TAKES_CHARACTER, .choices = separators},
    [FLAG_DECIMAL] = {"--decimal", NULL, ON_DATA, "the decimal mark", TAKES_CHARACTER,
                      .choices = marks},
    [FLAG_HEADER] = {"--header", NULL, ON_DATA, "whether the first row names the columns",
                     TAKES_CHOICE, .choices = answers},
    [FLAG_COMMENTS] = {"--comments", NULL, ON_DATA,
                       "whether lines that start with #, % or // are comments", TAKES_CHOICE,
                       .choices = answers},
    [FLAG_SKIP] = {"--skip", "N", ON_DATA, "lines to pass over before the header or the first row",
                   TAKES_COUNT, 0, INT_MAX},
    [FLAG_LABELS] = {"--labels", "FILE", S | T | A, "write each row's cluster number"},
    [FLAG_OUTPUT] = {"--output", "FILE", S | T, "write the exemplars' rows, as in the input"},
    [FLAG_CLUSTER_COLUMNS] = {"--cluster-columns", NULL, S | T,
                              "add exemplar_rank and exemplar_size to those"},
    [FLAG_SAVE] = {"--save", "FILE", S | T, "write a model, with which assign labels new rows"},
    [FLAG_REPORT] = {"--report", "FILE", S | T,
                     "write a page of HTML with charts and the exemplars"},
    [FLAG_IMAGE] = {"--image", "HxW[xC]", S | T,
                    "show rows in the report as pictures of this shape"},
    [FLAG_DEVICE] = {"--device", "DEVICE", ON_DATA | D,
                     "auto (the best GPU, else cpu), cpu, opencl or opencl:N"},
    [FLAG_PRECISION] = {"--precision", NULL, ON_DATA, "the working precision (default: fp32)",
                        TAKES_CHOICE, .choices = precisions},
    [FLAG_KERNEL] = {"--kernel", NULL, ON_DATA,
                     "on OpenCL: the fast kernel (default), or the paper's", TAKES_CHOICE,
                     .choices = kernels},
    [FLAG_MEMORY] = {"--memory", "SIZE", ON_DATA,
                     "a budget such as 512M or 2G (default: what is free)"},
    [FLAG_THREADS] = {"--threads", "N", ON_DATA | D, "on the host (default: one for each core)",
                      TAKES_COUNT, 0, INT_MAX},
    [FLAG_PROFILE] = {"--profile", NULL, ON_DATA,
                      "tell where the time went: host, kernels and transfers"},
    [FLAG_JSON] = {"--json", NULL, ON_DATA | D, "print one JSON object"},
    [FLAG_QUIET] = {"--quiet", NULL, ON_DATA | D, "print no notes and no progress bar"},
    [FLAG_HELP] = {"--help", NULL, ON_DATA | D, "print this help"},
};

const command commands[COMMANDS] = {
    [SELECT] = {"select", "DATA -k K", "Pick the K rows that best stand for DATA."},
    [STREAM] = {"stream", "DATA -k K", "Pick K rows in constant memory, also from a pipe."},
    [EVALUATE] = {"evaluate", "DATA --sets FILE", "Give the value and the loss of many sets."},
    [ASSIGN] = {"assign", "DATA --exemplars FILE", "Give each row to its nearest exemplar."},
    [DEVICES] = {"devices", "[--check]", "List the devices, or test them."},
};

const flag_id side_flags[SIDES] = {[SIDE_WEIGHTS] = FLAG_WEIGHTS,
                                   [SIDE_DEMANDS] = FLAG_DEMANDS,
                                   [SIDE_COSTS] = FLAG_COSTS,
                                   [SIDE_SCORES] = FLAG_SCORES,
                                   [SIDE_OPENING_COSTS] = FLAG_OPENING_COSTS,
                                   [SIDE_CAPACITIES] = FLAG_CAPACITY,
                                   [SIDE_GROUPS] = FLAG_GROUPS};

value_text value_of(flag_id id)
{
    value_text own;
    snprintf(own.text, sizeof own.text, "%s", flags[id].value ? flags[id].value : "");
    for (const choice *one = flags[id].choices; !flags[id].value && one && one->name; one++) {
        const size_t length = strlen(own.text);
        snprintf(own.text + length, sizeof own.text - length, "%s%s", length ? "|" : "", one->name);
    }
    return own;
}

const char *choice_name(flag_id id, unsigned value)
{
    const choice *one = flags[id].choices;
    while (one->name && one->value != value)
        one++;
    return one->name;
}
