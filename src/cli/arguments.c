/* Parses the command line. A flag is never abbreviated, so that a new one cannot break a script. */
#include "cli/arguments.h"

#include "cli/message.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const precision_names[] = {"fp32", "fp64", "fp16"};
const char *const e0_names[] = {"", "origin", "mean", "none", "vector"};

static bool is_digits(const char *text)
{
    return *text && text[strspn(text, "0123456789")] == '\0';
}

static bool parse_count(const arguments *parsed, flag_id id, size_t least, size_t most,
                        size_t *count)
{
    const char *text = parsed->given[id];
    if (!text)
        return true;
    const unsigned long long number = strtoull(text, NULL, 10);
    if (!is_digits(text) || number < least || number > most)
        return FAIL("%s must be a whole number from %zu to %zu, not \"%s\"", flags[id].name, least,
                    most, text);
    *count = (size_t)number;
    return true;
}

static bool parse_choice(const arguments *parsed, flag_id id, unsigned *choice)
{
    const char *text = parsed->given[id], *at = flags[id].value;
    for (*choice = 0; text; ++*choice) {
        const size_t length = strcspn(at, "|");
        if (strlen(text) == length && strncmp(text, at, length) == 0)
            break;
        if (at[length] == '\0')
            return FAIL("%s takes %s, not \"%s\"", flags[id].name, flags[id].value, text);
        at += length + 1;
    }
    return true;
}

static bool parse_memory(const char *text, size_t *bytes)
{
    static const char units[] = "KMGT";
    if (!text)
        return true;
    char *end;
    double number = strtod(text, &end);
    const bool plain = end == text + strspn(text, "0123456789.");
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        number = ldexp(number, 10 * (int)(unit - units + 1));
        end += 1 + (strcasecmp(end + 1, "iB") == 0);
    }
    if (!plain || number < 1 || (*end && strcasecmp(end, "B") != 0))
        return FAIL("--memory takes a size such as 512M or 2G, not \"%s\"", text);
    *bytes = number >= (double)SIZE_MAX ? SIZE_MAX : (size_t)number;
    return true;
}

static bool check_device(const char *text)
{
    return !text || strcmp(text, "auto") == 0 || strcmp(text, "cpu") == 0 ||
           strcmp(text, "opencl") == 0 ||
           (strncmp(text, "opencl:", 7) == 0 && is_digits(text + 7)) ||
           FAIL("--device takes auto, cpu, opencl or opencl:N, not \"%s\"", text);
}

static exemplar_e0 parse_e0(const arguments *parsed)
{
    const char *text = parsed->given[FLAG_E0];
    if (!text)
        return parsed->command == EVALUATE ? EXEMPLAR_E0_ORIGIN : EXEMPLAR_E0_NONE;
    exemplar_e0 e0 = EXEMPLAR_E0_ORIGIN;
    while (e0 < EXEMPLAR_E0_VECTOR && strcmp(text, e0_names[e0]) != 0)
        e0++;
    return e0;
}

static bool parse_values(arguments *parsed)
{
    unsigned precision, kernel, optimizer, metric;
    size_t threads = 0, memory = 0, k = 0;
    if (!parse_choice(parsed, FLAG_PRECISION, &precision) ||
        !parse_choice(parsed, FLAG_KERNEL, &kernel) ||
        !parse_choice(parsed, FLAG_OPTIMIZER, &optimizer) ||
        !parse_choice(parsed, FLAG_METRIC, &metric) ||
        !parse_count(parsed, FLAG_K, 1, INT_MAX, &k) ||
        !parse_count(parsed, FLAG_THREADS, 0, INT_MAX, &threads) ||
        !parse_memory(parsed->given[FLAG_MEMORY], &memory) ||
        !check_device(parsed->given[FLAG_DEVICE]))
        return false;
    parsed->options = (exemplar_options){.size = sizeof parsed->options,
                                         .device = parsed->given[FLAG_DEVICE],
                                         .precision = (exemplar_type)precision,
                                         .threads = (unsigned)threads,
                                         .memory_limit = memory,
                                         .kernel = (exemplar_kernel)kernel,
                                         .e0 = parse_e0(parsed)};
    parsed->selection = (exemplar_select_options){
        .size = sizeof parsed->selection, .k = k, .optimizer = (exemplar_optimizer)optimizer};
    return true;
}

/* Takes --flag, --flag VALUE, --flag=VALUE or -kVALUE from argv[*at] onwards. */
static bool take_flag(int argc, char **argv, int *at, arguments *parsed)
{
    const char *word = strcmp(argv[*at], "-h") == 0 ? "--help" : argv[*at];
    const char *own = commands[parsed->command].name;
    const size_t length = word[1] == '-' ? strcspn(word, "=") : 2;
    flag_id id = 0;
    while (id < FLAGS &&
           (strlen(flags[id].name) != length || strncmp(flags[id].name, word, length) != 0))
        id++;
    if (id == FLAGS || !(flags[id].commands & 1U << parsed->command))
        return FAIL("%s has no option %s (see \"exemplar %s --help\")", own, word, own);
    const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
    if (!flags[id].value && value)
        return FAIL("%s takes no value", flags[id].name);
    if (flags[id].value && !value && *at + 1 < argc)
        value = argv[++*at];
    if (flags[id].value && (!value || !*value))
        return FAIL("%s needs a value: %s", flags[id].name, flags[id].value);
    parsed->given[id] = value ? value : "";
    return true;
}

static bool take_words(int argc, char **argv, arguments *parsed)
{
    bool flags_ended = false;
    for (int at = 1; at < argc; at++) {
        const char *word = argv[at];
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && word[0] == '-' && word[1]) {
            if (!take_flag(argc, argv, &at, parsed))
                return false;
        } else if (parsed->data || parsed->command == DEVICES) {
            return FAIL("\"%s\" is one argument too many (see \"exemplar %s --help\")", word,
                        argv[0]);
        } else {
            parsed->data = word;
        }
    }
    return true;
}

size_t list_inputs(const arguments *parsed, const char *paths[MOST_INPUTS])
{
    const char *const *given = parsed->given;
    const char *e0 = parsed->options.e0 == EXEMPLAR_E0_VECTOR ? given[FLAG_E0] : NULL;
    const char *const all[MOST_INPUTS] = {parsed->data,        given[FLAG_SETS],
                                          given[FLAG_VECTORS], given[FLAG_EXEMPLARS],
                                          given[FLAG_WEIGHTS], e0};
    size_t count = 0;
    for (size_t i = 0; i < MOST_INPUTS; i++)
        if (all[i])
            paths[count++] = all[i];
    return count;
}

static bool check_complete(const arguments *parsed)
{
    const command *own = &commands[parsed->command];
    bool complete = parsed->data || parsed->command == DEVICES;
    for (flag_id id = 0; id < FLAGS; id++)
        complete = complete && (parsed->given[id] || !(flags[id].required & 1U << parsed->command));
    if (!complete)
        return FAIL("%s needs %s (see \"exemplar %s --help\")", own->name, own->usage, own->name);
    const char *paths[MOST_INPUTS];
    size_t piped = 0;
    for (size_t i = list_inputs(parsed, paths); i-- > 0;)
        piped += strcmp(paths[i], "-") == 0;
    return piped <= 1 || FAIL("only one of the files can be standard input");
}

bool parse_arguments(int argc, char **argv, arguments *parsed)
{
    *parsed = (arguments){0};
    while (parsed->command < COMMANDS && strcmp(commands[parsed->command].name, argv[0]) != 0)
        parsed->command++;
    if (parsed->command == COMMANDS)
        return FAIL("\"%s\" is not a command (see \"exemplar --help\")", argv[0]);
    if (!take_words(argc, argv, parsed))
        return false;
    return parsed->given[FLAG_HELP] || (parse_values(parsed) && check_complete(parsed));
}
