/* Turns the flags' text into options. */
#include "cli/settings.h"

#include "cli/message.h"
#include "cli/suggest.h"
#include "cli/values.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

const char *const precision_names[] = {"fp32", "fp64", "fp16"};
const char *const e0_names[] = {"", "origin", "mean", "none", "vector"};

static bool check_device(const char *text)
{
    if (!text)
        return true;
    suggestion nearest = suggest_for(text, strlen(text));
    suggest_choices(&nearest, "auto|cpu|opencl");
    return strcmp(text, "auto") == 0 || strcmp(text, "cpu") == 0 || strcmp(text, "opencl") == 0 ||
           (strncmp(text, "opencl:", 7) == 0 && is_digits(text + 7)) ||
           FAIL("--device takes auto, cpu, opencl or opencl:N, not \"%s\"%s", text,
                strcasecmp(text, "gpu") == 0 || strcasecmp(text, "cuda") == 0
                    ? "; did you mean opencl?"
                    : nearest.advice);
}

static exemplar_e0 parse_e0(const arguments *parsed)
{
    const char *text = parsed->given[FLAG_E0];
    const bool has_vectors = parsed->options.metric != EXEMPLAR_METRIC_PRECOMPUTED;
    if (!text && parsed->command == STREAM && has_vectors)
        return EXEMPLAR_E0_MEAN;
    if (!text)
        return parsed->command == EVALUATE && has_vectors ? EXEMPLAR_E0_ORIGIN : EXEMPLAR_E0_NONE;
    exemplar_e0 e0 = EXEMPLAR_E0_ORIGIN;
    while (e0 < EXEMPLAR_E0_VECTOR && strcmp(text, e0_names[e0]) != 0)
        e0++;
    return e0;
}

/* A flag that would have no effect is a mistake. */
static bool goes_with(const arguments *parsed, flag_id id, bool met, const char *what)
{
    return !parsed->given[id] || met || FAIL("%s goes only with %s", flags[id].name, what);
}

static bool parse_metric(arguments *parsed)
{
    static const char custom[] = "custom:";
    const char *text = parsed->given[FLAG_METRIC];
    unsigned metric = EXEMPLAR_METRIC_CUSTOM;
    uint64_t degree = 0;
    if (text && strncmp(text, custom, strlen(custom)) == 0 && text[strlen(custom)])
        parsed->custom_path = text + strlen(custom);
    else if (!parse_choice(parsed, FLAG_METRIC, &metric))
        return false;
    const bool polynomial = metric == EXEMPLAR_METRIC_POLYNOMIAL;
    if (!goes_with(parsed, FLAG_GAMMA, polynomial || metric == EXEMPLAR_METRIC_RBF,
                   "--metric rbf or polynomial") ||
        !goes_with(parsed, FLAG_DEGREE, polynomial, "--metric polynomial") ||
        !goes_with(parsed, FLAG_COEF0, polynomial, "--metric polynomial") ||
        !parse_number(parsed, FLAG_GAMMA, ABOVE_ZERO, &parsed->options.gamma) ||
        !parse_number(parsed, FLAG_COEF0, FROM_ZERO, &parsed->coef0) ||
        !parse_count(parsed, FLAG_DEGREE, 1, 32, &degree))
        return false;
    parsed->options.metric = (exemplar_metric)metric;
    parsed->options.degree = (unsigned)degree;
    parsed->options.e0 = parse_e0(parsed);
    if (metric == EXEMPLAR_METRIC_PRECOMPUTED &&
        (parsed->options.e0 != EXEMPLAR_E0_NONE || parsed->given[FLAG_VECTORS]))
        return FAIL("a precomputed matrix has no vectors, so it takes no %s",
                    parsed->given[FLAG_VECTORS] ? "--vectors" : "--e0 but none");
    return true;
}

static bool parse_problem(arguments *parsed)
{
    unsigned precision, kernel;
    uint64_t threads = 0;
    size_t memory = 0;
    if (!parse_choice(parsed, FLAG_PRECISION, &precision) ||
        !parse_choice(parsed, FLAG_KERNEL, &kernel) ||
        !parse_count(parsed, FLAG_THREADS, 0, INT_MAX, &threads) ||
        !parse_memory(parsed->given[FLAG_MEMORY], &memory) ||
        !check_device(parsed->given[FLAG_DEVICE]))
        return false;
    parsed->options = (exemplar_options){.size = sizeof parsed->options,
                                         .device = parsed->given[FLAG_DEVICE],
                                         .precision = (exemplar_type)precision,
                                         .threads = (unsigned)threads,
                                         .memory_limit = memory,
                                         .kernel = (exemplar_kernel)kernel};
    return parse_metric(parsed);
}

static bool parse_selection(arguments *parsed)
{
    exemplar_select_options *selection = &parsed->selection;
    unsigned optimizer;
    uint64_t k = 0, sample = 0, passes = 0;
    if (!parse_choice(parsed, FLAG_OPTIMIZER, &optimizer) ||
        !parse_count(parsed, FLAG_K, 1, INT_MAX, &k) ||
        !parse_count(parsed, FLAG_SAMPLE, 1, INT_MAX, &sample) ||
        !parse_count(parsed, FLAG_PASSES, 1, INT_MAX, &passes) ||
        !parse_count(parsed, FLAG_SEED, 0, UINT64_MAX, &selection->seed) ||
        !parse_number(parsed, FLAG_EPSILON, FRACTION, &selection->epsilon) ||
        !goes_with(parsed, FLAG_EPSILON, optimizer == EXEMPLAR_OPTIMIZER_STOCHASTIC,
                   "--optimizer stochastic") ||
        !goes_with(parsed, FLAG_PASSES, parsed->given[FLAG_CERTIFY], "--certify"))
        return false;
    selection->size = sizeof *selection;
    selection->k = (size_t)k;
    selection->optimizer = (exemplar_optimizer)optimizer;
    selection->refine = parsed->given[FLAG_REFINE] != NULL;
    selection->certify = parsed->given[FLAG_CERTIFY] != NULL;
    selection->passes = (unsigned)passes;
    selection->sample = (size_t)sample;
    return true;
}

/* After parse_selection(), with which it shares some flags. */
static bool parse_streaming(arguments *parsed)
{
    const exemplar_select_options *shared = &parsed->selection;
    unsigned sieve;
    uint64_t sample = 0, length = 0, patience = 0;
    double epsilon = 0;
    if (!parse_choice(parsed, FLAG_SIEVE, &sieve) ||
        !parse_count(parsed, FLAG_RESERVOIR, 1, INT_MAX / 2, &sample) ||
        !parse_count(parsed, FLAG_LENGTH, 1, SIZE_MAX, &length) ||
        !parse_count(parsed, FLAG_PATIENCE, 1, SIZE_MAX, &patience) ||
        !parse_number(parsed, FLAG_GRID, FRACTION, &epsilon))
        return false;
    const exemplar_stream_optimizer optimizer = (exemplar_stream_optimizer)sieve;
    parsed->streaming = (exemplar_stream_options){.size = sizeof parsed->streaming,
                                                  .k = shared->k,
                                                  .optimizer = optimizer,
                                                  .refine = shared->refine,
                                                  .sample = (size_t)sample,
                                                  .epsilon = epsilon,
                                                  .seed = shared->seed,
                                                  .length = (size_t)length,
                                                  .patience = (size_t)patience};
    if (parsed->command == STREAM && parsed->options.metric == EXEMPLAR_METRIC_PRECOMPUTED)
        return FAIL("a stream needs vectors (use select for a precomputed matrix)");
    if (optimizer != EXEMPLAR_STREAM_BEST && parsed->options.e0 == EXEMPLAR_E0_NONE)
        return FAIL("a sieve needs an e0: its thresholds are shares of the best value, and with "
                    "--e0 none no value is above 0 (use --e0 mean, or leave --optimizer out)");
    return goes_with(parsed, FLAG_PATIENCE, optimizer == EXEMPLAR_STREAM_THREE_SIEVES,
                     "--optimizer threesieves");
}

/* The choices' own characters are taken too. */
static bool parse_character(const arguments *parsed, flag_id id, const char *characters, char *own)
{
    const char *text = parsed->given[id];
    unsigned choice = 0;
    if (text && strlen(text) == 1 && strchr(characters, *text))
        choice = (unsigned)(strchr(characters, *text) - characters);
    else if (!parse_choice(parsed, id, &choice))
        return false;
    *own = (char)(text ? characters[choice] : 0);
    return true;
}

static bool parse_reading(arguments *parsed)
{
    const char *const *given = parsed->given;
    const bool precomputed = parsed->options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
    read_options *own = &parsed->reading;
    unsigned format, header, comments;
    uint64_t skip = 0;
    if (!parse_choice(parsed, FLAG_FORMAT, &format) ||
        !parse_choice(parsed, FLAG_HEADER, &header) ||
        !parse_choice(parsed, FLAG_COMMENTS, &comments) ||
        !parse_character(parsed, FLAG_SEPARATOR, ",;\t |", &own->separator) ||
        !parse_character(parsed, FLAG_DECIMAL, ".,", &own->mark) ||
        !parse_count(parsed, FLAG_SKIP, 0, INT_MAX, &skip) ||
        !parse_image(given[FLAG_IMAGE], &parsed->image) ||
        !goes_with(parsed, FLAG_IMAGE, given[FLAG_REPORT], "--report") ||
        !goes_with(parsed, FLAG_STANDARDIZE, !precomputed, "a metric on vectors"))
        return false;
    own->format = given[FLAG_FORMAT] ? FORMAT_TEXT + format : FORMAT_ANY;
    own->header = given[FLAG_HEADER] ? ANSWER_YES + header : ANSWER_ANY;
    own->comments = given[FLAG_COMMENTS] ? ANSWER_YES + comments : ANSWER_ANY;
    own->skips = given[FLAG_SKIP];
    own->skip = (size_t)skip;
    own->columns = given[FLAG_COLUMNS];
    own->ignore = given[FLAG_IGNORE];
    own->drop_incomplete = given[FLAG_DROP];
    own->keep_records = given[FLAG_OUTPUT] && !precomputed;
    own->shows_records = given[FLAG_WEIGHTS];
    own->keep_numbers = !given[FLAG_STANDARDIZE];
    own->is_data = true;
    own->has_distances = precomputed;
    return own->format != FORMAT_CONDENSED || precomputed ||
           FAIL("--format condensed goes only with --metric precomputed");
}

bool parse_settings(arguments *parsed)
{
    return parse_problem(parsed) && parse_selection(parsed) && parse_streaming(parsed) &&
           parse_reading(parsed);
}
