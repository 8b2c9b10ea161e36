/* The commands and their flags, and the help that describes them. */
#include "cli/flags.h"

#include <stdbool.h>

enum { HELP_COLUMN = 30 };

enum {
    S = 1 << SELECT,
    T = 1 << STREAM,
    E = 1 << EVALUATE,
    A = 1 << ASSIGN,
    D = 1 << DEVICES,
};

/* Choices are in the order of the library's enums. */
const flag flags[FLAGS] = {
    [FLAG_K] = {"-k", "K", S | T, S | T, "how many exemplars to pick"},
    [FLAG_OPTIMIZER] = {"--optimizer", "lazy|greedy|stochastic", S, 0,
                        "lazy (default) gives greedy's answer, only faster"},
    [FLAG_SIEVE] = {"--optimizer", "best|sieve|sieve++|threesieves|salsa", T, 0,
                    "best (default) is our own; the others are as published"},
    [FLAG_REFINE] = {"--refine", NULL, S | T, 0, "then swap exemplars while that lowers the loss"},
    [FLAG_CERTIFY] = {"--certify", NULL, S, 0, "then prove how near the best possible it is"},
    [FLAG_PASSES] = {"--passes", "N", S, 0, "the most passes of --certify (default: 100)"},
    [FLAG_SAMPLE] = {"--sample", "M", S, 0, "measure gains on M random rows, in linear time"},
    [FLAG_EPSILON] = {"--epsilon", "E", S, 0,
                      "stochastic's share of rows never tried (default: 0.1)"},
    [FLAG_RESERVOIR] = {"--sample", "M", T, 0, "measure gains on M random rows (default: 4096)"},
    [FLAG_GRID] = {"--epsilon", "E", T, 0, "thresholds are powers of 1 + E (default: 0.1)"},
    [FLAG_LENGTH] = {"--length", "N", T, 0, "how many rows will come; for salsa on a pipe"},
    [FLAG_PATIENCE] = {"--patience", "T", T, 0, "threesieves' rejections a step (default: 1000)"},
    [FLAG_SEED] = {"--seed", "N", S | T, 0, "for all that is random (default: 0)"},
    [FLAG_INITIAL] = {"--initial", "FILE", S, 0, "row numbers that stay in the answer"},
    [FLAG_CANDIDATES] = {"--candidates", "FILE", S, 0,
                         "row numbers that may be picked (default: all)"},
    [FLAG_SETS] = {"--sets", "FILE", E, E, "one set a line: row numbers, or - for the empty set"},
    [FLAG_VECTORS] = {"--vectors", "FILE", E, 0, "the rows that the sets name (default: DATA)"},
    [FLAG_EXEMPLARS] = {"--exemplars", "FILE", A, A, "the exemplars' vectors, one a row"},
    [FLAG_CHECK] = {"--check", NULL, D, 0, "test each device, and measure its speed"},
    [FLAG_METRIC] =
        {"--metric",
         "sqeuclidean|euclidean|manhattan|cosine|rbf|polynomial|precomputed|custom:FILE",
         S | T | E | A, 0, "the dissimilarity (default: sqeuclidean)"},
    [FLAG_GAMMA] = {"--gamma", "X", S | T | E | A, 0,
                    "of rbf and polynomial (default: 1 / columns)"},
    [FLAG_DEGREE] = {"--degree", "N", S | T | E | A, 0, "of polynomial (default: 3)"},
    [FLAG_COEF0] = {"--coef0", "X", S | T | E | A, 0, "of polynomial (default: 1)"},
    [FLAG_E0] = {"--e0", "E0", S | T | E | A, 0,
                 "origin (evaluate's default), mean (stream's), none or a file"},
    [FLAG_WEIGHTS] = {"--weights", "FILE", S | T | E | A, 0, "one weight for each row"},
    [FLAG_COLUMNS] = {"--columns", "LIST", S | T | E | A, 0,
                      "use only these: names, or numbers from 0 such as 2,5-9"},
    [FLAG_IGNORE] = {"--ignore", "LIST", S | T | E | A, 0, "leave these columns out"},
    [FLAG_DROP] = {"--drop-incomplete", NULL, S | T | E | A, 0, "skip rows with a missing value"},
    [FLAG_STANDARDIZE] = {"--standardize", NULL, S | T | E | A, 0,
                          "scale each column to mean 0 and deviation 1"},
    [FLAG_FORMAT] = {"--format", "text|npy|idx|fvecs|bvecs|condensed|libsvm", S | T | E | A, 0,
                     "this and the next five are told from DATA by default"},
    [FLAG_SEPARATOR] = {"--separator", "comma|semicolon|tab|space|bar", S | T | E | A, 0,
                        "what stands between the columns"},
    [FLAG_DECIMAL] = {"--decimal", "point|comma", S | T | E | A, 0, "the decimal mark"},
    [FLAG_HEADER] = {"--header", "yes|no", S | T | E | A, 0,
                     "whether the first row names the columns"},
    [FLAG_COMMENTS] = {"--comments", "yes|no", S | T | E | A, 0,
                       "whether lines that start with #, % or // are comments"},
    [FLAG_SKIP] = {"--skip", "N", S | T | E | A, 0,
                   "lines to pass over before the header or the first row"},
    [FLAG_LABELS] = {"--labels", "FILE", S | T | A, 0, "write each row's cluster number"},
    [FLAG_OUTPUT] = {"--output", "FILE", S | T, 0, "write the exemplars' rows, as in the input"},
    [FLAG_REPORT] = {"--report", "FILE", S | T, 0,
                     "write a page of HTML with charts and the exemplars"},
    [FLAG_IMAGE] = {"--image", "HxW[xC]", S | T, 0,
                    "show rows in the report as pictures of this shape"},
    [FLAG_DEVICE] = {"--device", "DEVICE", S | T | E | A | D, 0,
                     "auto (the best GPU, else cpu), cpu, opencl or opencl:N"},
    [FLAG_PRECISION] = {"--precision", "fp32|fp64|fp16", S | T | E | A, 0,
                        "the working precision (default: fp32)"},
    [FLAG_KERNEL] = {"--kernel", "tiled|cell", S | T | E | A, 0,
                     "on OpenCL: the fast kernel (default), or the paper's"},
    [FLAG_MEMORY] = {"--memory", "SIZE", S | T | E | A, 0,
                     "a budget such as 512M or 2G (default: what is free)"},
    [FLAG_THREADS] = {"--threads", "N", S | T | E | A | D, 0,
                      "on the host (default: one for each core)"},
    [FLAG_JSON] = {"--json", NULL, S | T | E | A | D, 0, "print one JSON object"},
    [FLAG_QUIET] = {"--quiet", NULL, S | T | E | A | D, 0, "print no notes and no progress bar"},
    [FLAG_HELP] = {"--help", NULL, S | T | E | A | D, 0, "print this help"},
};

const command commands[COMMANDS] = {
    [SELECT] = {"select",
                "DATA -k K",
                "Pick the K rows that best stand for DATA.",
                {"customers.csv -k 10 --standardize --report report.html",
                 "points.csv -k 10 --refine --certify --labels clusters.txt",
                 "embeddings.npy -k 100 --metric cosine --sample 4096"}},
    [STREAM] = {"stream",
                "DATA -k K",
                "Pick K rows in constant memory, also from a pipe.",
                {"base.fvecs -k 100 --output exemplars.fvecs", "- -k 20 --json < readings.csv"}},
    [EVALUATE] = {"evaluate",
                  "DATA --sets FILE",
                  "Give the value and the loss of many sets.",
                  {"points.npy --sets sets.txt --json",
                   "points.npy --sets sets.txt --vectors members.npy --e0 mean"}},
    [ASSIGN] = {"assign",
                "DATA --exemplars FILE",
                "Give each row to its nearest exemplar.",
                {"more-points.csv --exemplars exemplars.csv"}},
    [DEVICES] = {"devices", "[--check]", "List the devices, or test them.", {"--check"}},
};

#define ABOUT_DATA                                                                                 \
    "DATA is text (CSV, LIBSVM, ARFF and more), .npy, IDX, .fvecs or .bvecs, gzipped or not; or "  \
    "- for a pipe.\n"

void print_overview(FILE *to)
{
    fputs("Usage: exemplar COMMAND [OPTION]...\n"
          "Pick the rows that best stand for a data set, and cluster the rest around them.\n\n",
          to);
    for (size_t i = 0; i < COMMANDS; i++)
        fprintf(to, "  %-8s %-22s %s\n", commands[i].name, commands[i].usage, commands[i].summary);
    fputs("\n" ABOUT_DATA "\"exemplar COMMAND --help\" lists its options; \"exemplar --version\" "
          "gives the version.\n",
          to);
}

void print_help(command_id id)
{
    const command *own = &commands[id];
    printf("Usage: exemplar %s %s [OPTION]...\n%s\n%s\n", own->name, own->usage, own->summary,
           id == DEVICES ? "" : ABOUT_DATA);
    for (const flag *option = flags; option < flags + FLAGS; option++)
        if (option->commands & 1U << id) {
            const int width = printf("  %s %s", option->name, option->value ? option->value : "");
            const bool fits = width + 2 <= HELP_COLUMN;
            printf("%s%*s%s\n", fits ? "" : "\n", HELP_COLUMN - (fits ? width : 0), "",
                   option->help);
        }
    puts("\nExamples:");
    for (size_t i = 0; own->examples[i]; i++)
        printf("  exemplar %s %s\n", own->name, own->examples[i]);
}
