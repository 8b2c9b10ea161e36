/* Turns the flags' values into the options of the library and of the readers. It then refuses flags
 * that have no effect, or that clash. */
#include "cli/options/settings.h"

#include "cli/base/message.h"
#include "cli/base/suggest.h"
#include "cli/options/values.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>
#ifdef _OPENMP
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#endif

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
    const choice *named = find_choice(&flags[FLAG_E0], text);
    return named ? (exemplar_e0)named->value : EXEMPLAR_E0_VECTOR;
}

static void fill_in_options(arguments *parsed)
{
    const flag_value *values = parsed->values;
    parsed->options = (exemplar_options){.size = sizeof parsed->options,
                                         .device = parsed->given[FLAG_DEVICE],
                                         .precision = values[FLAG_PRECISION].choice,
                                         .threads = (unsigned)values[FLAG_THREADS].count,
                                         .kernel = values[FLAG_KERNEL].choice,
                                         .metric = values[FLAG_METRIC].choice,
                                         .gamma = values[FLAG_GAMMA].number,
                                         .degree = (unsigned)values[FLAG_DEGREE].count,
                                         .packed = parsed->given[FLAG_PACKED] != NULL};
    parsed->options.e0 = parse_e0(parsed);
    if (parsed->options.metric == EXEMPLAR_METRIC_CUSTOM)
        parsed->custom_path = strchr(parsed->given[FLAG_METRIC], ':') + 1;
    parsed->selection = (exemplar_select_options){
        .size = sizeof parsed->selection,
        .k = (size_t)values[FLAG_K].count,
        .optimizer = values[FLAG_OPTIMIZER].choice,
        .refine = parsed->given[FLAG_REFINE] != NULL,
        .certify = parsed->given[FLAG_CERTIFY] || parsed->given[FLAG_GAP],
        .passes = (unsigned)values[FLAG_PASSES].count,
        .sample = (size_t)values[FLAG_SAMPLE].count,
        .epsilon = values[FLAG_EPSILON].number,
        .seed = values[FLAG_SEED].count,
        .neighbours = (size_t)values[FLAG_NEIGHBOURS].count,
        .gap = values[FLAG_GAP].number,
        .time_limit = values[FLAG_TIME_LIMIT].number,
        .quota = values[FLAG_QUOTA].choice,
        .objective = values[FLAG_OBJECTIVE].choice,
        .budget = values[FLAG_BUDGET].number,
        .last_k = (size_t)values[FLAG_K].last,
        .only_complete = parsed->given[FLAG_ONLY_COMPLETE] != NULL,
        .work = parsed->given[FLAG_WORK],
        .radius = parsed->given[FLAG_RADIUS] ? &values[FLAG_RADIUS].number : NULL,
        .cover = values[FLAG_COVER].number,
        .apart = parsed->given[FLAG_APART] != NULL,
        .score_weight = parsed->given[FLAG_SCORE_WEIGHT] ? &values[FLAG_SCORE_WEIGHT].number : NULL,
        .min_size = values[FLAG_MIN_SIZE].number,
        .with_distances = parsed->given[FLAG_REPORT] != NULL};
    parsed->streaming = (exemplar_stream_options){.size = sizeof parsed->streaming,
                                                  .k = parsed->selection.k,
                                                  .optimizer = values[FLAG_SIEVE].choice,
                                                  .refine = parsed->selection.refine,
                                                  .sample = (size_t)values[FLAG_RESERVOIR].count,
                                                  .epsilon = values[FLAG_GRID].number,
                                                  .seed = parsed->selection.seed,
                                                  .length = (size_t)values[FLAG_LENGTH].count,
                                                  .patience = (size_t)values[FLAG_PATIENCE].count};
}

/* Whatever else --capacity has names a column or a file. */
static bool parse_capacity(const char *text, exemplar_select_options *options)
{
    char *end = NULL;
    const double number = text ? strtod(text, &end) : 0;
    options->capacity_equal = text && strcmp(text, "equal") == 0;
    if (!text || *end)
        return true;
    options->capacity = number;
    return (number > 0 && isfinite(number)) ||
           FAIL("--capacity takes a number above 0, a column, a file or equal, not \"%s\"", text);
}

static int count_threads(const arguments *parsed)
{
#ifdef _OPENMP
    const int most = omp_get_max_threads(), asked = (int)parsed->options.threads;
    return asked > 0 && asked < most ? asked : most;
#else
    return (void)parsed, 1;
#endif
}

/* Only the optimizer graph works well on rows that lie in a file. */
static size_t most_held(const arguments *parsed)
{
    const size_t limit = parsed->options.memory_limit;
    const long pages = sysconf(_SC_PHYS_PAGES);
    if (parsed->selection.optimizer != EXEMPLAR_OPTIMIZER_GRAPH || (!limit && pages <= 0))
        return 0;
    return limit ? limit / 16 + 1 : (size_t)pages / 3 * (size_t)sysconf(_SC_PAGESIZE);
}

static void fill_in_reading(arguments *parsed)
{
    const char *const *given = parsed->given;
    const flag_value *values = parsed->values;
    const bool precomputed = parsed->options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
    const exemplar_metric metric = parsed->options.metric;
    const bool has_pairs = values[FLAG_FORMAT].choice == FORMAT_PAIRS;
    parsed->reading = (read_options){
        .format = has_pairs ? FORMAT_ANY : values[FLAG_FORMAT].choice,
        .separator = (char)values[FLAG_SEPARATOR].choice,
        .mark = (char)values[FLAG_DECIMAL].choice,
        .header = values[FLAG_HEADER].choice,
        .comments = values[FLAG_COMMENTS].choice,
        .skips = given[FLAG_SKIP],
        .skip = (size_t)values[FLAG_SKIP].count,
        .columns = given[FLAG_COLUMNS],
        .ignore = given[FLAG_IGNORE],
        .array = given[FLAG_ARRAY],
        .named_categories = given[FLAG_CATEGORIES],
        .missing = given[FLAG_MISSING],
        .has_places = metric == EXEMPLAR_METRIC_HAVERSINE,
        .has_bits = metric == EXEMPLAR_METRIC_JACCARD || metric == EXEMPLAR_METRIC_HAMMING,
        .is_packed = given[FLAG_PACKED],
        .has_pairs = has_pairs,
        .threads = count_threads(parsed),
        .most_held = most_held(parsed),
        .streams = parsed->command == STREAM,
        .drop_incomplete = given[FLAG_DROP],
        .keep_records = given[FLAG_OUTPUT] && !precomputed && !given[FLAG_FROM],
        .keep_numbers = !given[FLAG_STANDARDIZE],
        .is_data = true,
        .has_distances = precomputed};
    read_options *options = &parsed->reading;
    for (row_side side = 0; side < SIDES; side++) {
        const bool is_pools = side_table[side].of_candidates && pool_path(parsed);
        (is_pools ? options->pool_sides : options->side_names)[side] = side_column(parsed, side);
        options->shows_records |= !is_pools && side != SIDE_GROUPS && side_file(parsed, side);
    }
}

/* A flag that would have no effect is a mistake. */
static bool check_effects(const arguments *parsed)
{
    const exemplar_metric metric = parsed->options.metric;
    const bool polynomial = metric == EXEMPLAR_METRIC_POLYNOMIAL;
    const bool has_bits = parsed->reading.has_bits, is_mixed = metric == EXEMPLAR_METRIC_GOWER;
    const struct {
        flag_id id;
        bool has_effect;
        const char *partner;
    } rules[] = {
        {FLAG_GAMMA, polynomial || metric == EXEMPLAR_METRIC_RBF, "--metric rbf or polynomial"},
        {FLAG_DEGREE, polynomial, "--metric polynomial"},
        {FLAG_COEF0, polynomial, "--metric polynomial"},
        {FLAG_EPSILON, parsed->selection.optimizer == EXEMPLAR_OPTIMIZER_STOCHASTIC,
         "--optimizer stochastic"},

        {FLAG_PASSES, parsed->given[FLAG_CERTIFY], "--certify"},

        {FLAG_PATIENCE, parsed->streaming.optimizer == EXEMPLAR_STREAM_THREE_SIEVES,
         "--optimizer threesieves"},
        {FLAG_IMAGE, parsed->given[FLAG_REPORT], "--report"},
        {FLAG_STANDARDIZE, !parsed->reading.has_distances, "a metric on vectors"},
        {FLAG_STANDARDIZE,
         !has_bits && metric != EXEMPLAR_METRIC_HAVERSINE && metric != EXEMPLAR_METRIC_GOWER,
         "a metric that has no units of its own"},
        {FLAG_PACKED, has_bits, "--metric jaccard or hamming"},
        {FLAG_CATEGORIES, is_mixed, "--metric gower"},
        {FLAG_COLUMN_WEIGHTS, is_mixed, "--metric gower"},
        {FLAG_ONLY_COMPLETE, is_mixed, "--metric gower"},
        {FLAG_QUOTA, parsed->given[FLAG_GROUPS], "--groups"},
        {FLAG_COVER, parsed->given[FLAG_RADIUS], "--radius"},
        {FLAG_APART, parsed->given[FLAG_RADIUS], "--radius"},
        {FLAG_SCORE_WEIGHT, parsed->given[FLAG_SCORES], "--scores"},
        {FLAG_DEMANDS, parsed->given[FLAG_CAPACITY] || parsed->given[FLAG_MIN_SIZE],
         "--capacity or --min-size"},
        {FLAG_CLUSTER_COLUMNS, parsed->given[FLAG_OUTPUT], "--output"},
        {FLAG_SAVE, !parsed->reading.has_distances,
         "a metric on vectors (assign --exemplars takes the columns that --output writes)"},
        {FLAG_SAVE, metric != EXEMPLAR_METRIC_CUSTOM,
         "a built-in metric, as a model holds no code"},
    };
    for (size_t i = 0; i < LENGTH(rules); i++)
        if (parsed->given[rules[i].id] && !rules[i].has_effect)
            return FAIL("%s goes only with %s", flags[rules[i].id].name, rules[i].partner);
    return true;
}

static bool check_model(const arguments *parsed)
{
    static const flag_id own[] = {FLAG_EXEMPLARS,  FLAG_METRIC,         FLAG_GAMMA,
                                  FLAG_DEGREE,     FLAG_COEF0,          FLAG_PACKED,
                                  FLAG_CATEGORIES, FLAG_COLUMN_WEIGHTS, FLAG_STANDARDIZE,
                                  FLAG_E0,         FLAG_COLUMNS,        FLAG_IGNORE};
    for (size_t i = 0; parsed->given[FLAG_MODEL] && i < LENGTH(own); i++)
        if (parsed->given[own[i]])
            return FAIL(
                "--model takes no %s, as the model has its own exemplars, metric and columns",
                flags[own[i]].name);
    return !parsed->given[FLAG_MODEL] || !side_column(parsed, SIDE_CAPACITIES) ||
           FAIL("with --model, --capacity takes a number, equal, or a file with one for each "
                "exemplar");
}

static bool check_clashes(const arguments *parsed)
{
    const bool precomputed = parsed->reading.has_distances;
    if (precomputed && (parsed->options.e0 != EXEMPLAR_E0_NONE || parsed->given[FLAG_VECTORS]))
        return FAIL("a precomputed matrix has no vectors, so it takes no %s",
                    parsed->given[FLAG_VECTORS] ? "--vectors" : "--e0 but none");
    if (parsed->command == STREAM && parsed->values[FLAG_K].number > 0)
        return FAIL(
            "a stream's length is not known ahead, so -k must be a count (select takes a share)");
    if (parsed->command == STREAM && parsed->selection.last_k > 0)
        return FAIL("a stream keeps one answer, so -k must be a count (select takes a range)");
    if (precomputed && parsed->command == STREAM)
        return FAIL("a stream needs vectors (use select for a precomputed matrix)");
    if (parsed->streaming.optimizer != EXEMPLAR_STREAM_BEST &&
        parsed->options.e0 == EXEMPLAR_E0_NONE)
        return FAIL("a sieve needs an e0: its thresholds are shares of the best value, and with "
                    "--e0 none no value is above 0 (use --e0 mean, or leave --optimizer out)");
    const unsigned format = parsed->values[FLAG_FORMAT].choice;
    return format < FORMAT_CONDENSED || format > FORMAT_PAIRS || precomputed ||
           FAIL("--format %s goes only with --metric precomputed",
                choice_name(FLAG_FORMAT, format));
}

/* The library knows which options of a selection go together. It does not read the arrays. */
static bool check_selection(const arguments *parsed)
{
    exemplar_select_options asked = parsed->selection;
    /* A share of the rows becomes a count once they are read. */
    asked.k += parsed->values[FLAG_K].number > 0;
    asked.groups = parsed->given[FLAG_GROUPS] ? (size_t[]){0} : NULL;
    const double *numbers[SIDES], any = 0;
    for (row_side side = 0; side < SIDES; side++)
        numbers[side] = side_file(parsed, side) || side_column(parsed, side) ? &any : NULL;
    set_side_numbers(&asked, numbers);
    const exemplar_matrix vectors = {0};
    asked.from = parsed->given[FLAG_FROM] ? &vectors : NULL;
    asked.given = parsed->given[FLAG_GIVEN] ? &vectors : NULL;
    return (parsed->command != SELECT && parsed->command != ASSIGN) ||
           exemplar_check_select_options(&parsed->options, &asked) == EXEMPLAR_OK ||
           FAIL("%s", exemplar_error());
}

bool parse_settings(arguments *parsed)
{
    const char *const *given = parsed->given;
    for (flag_id id = 0; id < FLAGS; id++)
        if (!parse_value(id, given[id], &parsed->values[id]))
            return false;
    fill_in_options(parsed);
    if (!parse_memory(given[FLAG_MEMORY], &parsed->options.memory_limit) ||
        !parse_capacity(given[FLAG_CAPACITY], &parsed->selection))
        return false;
    fill_in_reading(parsed);
    return check_device(given[FLAG_DEVICE]) && parse_image(given[FLAG_IMAGE], &parsed->image) &&
           check_model(parsed) && check_effects(parsed) && check_clashes(parsed) &&
           check_selection(parsed);
}
