/* The help of the commands. It has the flags in their order, in runs that each serve one task. */
#include "cli/options/flags.h"

enum { HELP_COLUMN = 30 };

/* A task has the flags from its first up to the next one's. */
static const struct {
    flag_id first;
    const char *title;
    const char *examples[COMMANDS]; /* what follows each command's name */
} tasks[] = {
    {FLAG_K,
     "The job",
     {"points.csv -k 10 --refine", "- -k 20 --json < readings.csv", "points.npy --sets sets.txt",
      "more-customers.csv --model model.json", "--check"}},
    {FLAG_NEIGHBOURS, "Many rows", {"embeddings.npy -k 10% --optimizer graph --work lists"}},
    {FLAG_RADIUS,
     "Remove duplicates, or cover all rows",
     {"embeddings.npy --metric cosine --radius 0.1 --output kept.npy"}},
    {FLAG_CERTIFY, "Prove how good the answer is", {"points.csv -k 10 --gap 0.1% --time-limit 60"}},
    {FLAG_FROM,
     "Pick from a pool, or beside what exists",
     {"towns.csv -k 2 --from sites.csv --given depots.csv --metric haversine"}},
    {FLAG_WEIGHTS,
     "Weigh the rows",
     {"texts.parquet -k 5% --groups language --scores quality", "towns.csv -k 5 --weights people",
      "points.npy --sets sets.txt --weights weights.txt",
      "towns.csv --exemplars depots.csv --weights people"}},
    {FLAG_COSTS,
     "Pay for the exemplars",
     {"towns.csv --metric haversine --weights people --opening-costs rent"}},
    {FLAG_CAPACITY,
     "Limit the clusters",
     {"stops.csv -k 8 --capacity 120 --demands parcels",
      [ASSIGN] = "stops.csv --exemplars depots.csv --capacity equal"}},
    {FLAG_METRIC,
     "Measure dissimilarity",
     {"customers.csv -k 6 --metric gower --categories zip", "base.fvecs -k 100 --metric cosine",
      "points.npy --sets sets.txt --metric euclidean --e0 mean",
      "towns.csv --exemplars depots.csv --metric haversine"}},
    {FLAG_ARRAY,
     "Read DATA",
     {"table.csv -k 5 --ignore id --drop-incomplete", "table.csv -k 5 --columns 2,5-9",
      "arrays.npz --array train --sets sets.txt", "table.txt --model model.json --separator tab"}},
    {FLAG_LABELS,
     "Use the answer",
     {"customers.csv -k 6 --save model.json --report report.html",
      "base.fvecs -k 100 --output exemplars.fvecs",
      [ASSIGN] = "points.csv --exemplars exemplars.csv --labels clusters.txt"}},
    {FLAG_DEVICE,
     "Run it",
     {"points.npy -k 100 --device cpu --memory 2G --json", "points.npy -k 100 --threads 4 --json",
      "points.npy --sets sets.txt --precision fp16 --json",
      "points.npy --model model.json --device cpu --json", "--json"}},
    {FLAGS}};

#define ABOUT_DATA                                                                                 \
    "DATA is one or more files or folders, or - for a pipe. A file is text (CSV, JSON Lines and "  \
    "more),\n"                                                                                     \
    "Parquet, .npy, .npz, HDF5, MATLAB 7.3, safetensors, IDX, .fvecs, .fbin or the like.\n"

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

static void print_flag(flag_id id)
{
    const int width = printf("  %s %s", flags[id].name, value_of(id).text);
    const bool fits = width + 2 <= HELP_COLUMN;
    printf("%s%*s%s\n", fits ? "" : "\n", HELP_COLUMN - (fits ? width : 0), "", flags[id].help);
}

void print_help(command_id id)
{
    const command *own = &commands[id];
    printf("Usage: exemplar %s %s [OPTION]...\n%s\n%s", own->name, own->usage, own->summary,
           id == DEVICES ? "" : ABOUT_DATA);
    for (size_t task = 0; tasks[task].title; task++) {
        size_t count = 0;
        for (flag_id option = tasks[task].first; option < tasks[task + 1].first; option++) {
            if (!(flags[option].commands & 1U << id))
                continue;
            if (count++ == 0)
                printf("\n%s:\n", tasks[task].title);
            print_flag(option);
        }
        if (count > 0 && tasks[task].examples[id])
            printf("  $ exemplar %s %s\n", own->name, tasks[task].examples[id]);
    }
}
