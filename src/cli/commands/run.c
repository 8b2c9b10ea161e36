/* Goes from a command line to its command. It answers --help and --version itself, and checks at
 * the end that the results were written. */
#include "cli/commands/run.h"

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/commands/commands.h"
#include "cli/options/parse.h"
#include "cli/read/files.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* A folder counts as several files, even if it has only one. */
static bool list_data(arguments *parsed)
{
    for (size_t i = 0; i < parsed->word_count; i++)
        if (!files_add(&parsed->paths, parsed->words[i]))
            return false;
    if (parsed->paths.count > 1 ||
        (parsed->data && strcmp(file_at(&parsed->paths, 0), parsed->data) != 0))
        parsed->reading.paths = &parsed->paths;
    if (parsed->data)
        parsed->reading.shared_path = files_shared_path(parsed->words, parsed->word_count);
    return true;
}

/* The GNU allocator holds on to freed arrays of up to 32 MiB, which would count against a budget.
 */
static void keep_no_free_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}

static int run(int argc, char **argv, const job_steps *steps)
{
    static int (*const runners[COMMANDS])(job *) = {[SELECT] = run_select,
                                                    [STREAM] = run_stream,
                                                    [EVALUATE] = run_evaluate,
                                                    [ASSIGN] = run_assign,
                                                    [DEVICES] = run_devices};
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_overview(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("exemplar %s\n", exemplar_version());
        return EXIT_SUCCESS;
    }
    arguments parsed;
    if (!parse_arguments(argc - 1, argv + 1, &parsed))
        return EXIT_USAGE;
    if (parsed.given[FLAG_HELP]) {
        print_help(parsed.command);
        return EXIT_SUCCESS;
    }
    silence_notes(parsed.given[FLAG_QUIET] != NULL);
    guard_results();
    if (parsed.options.memory_limit > 0)
        keep_no_free_memory();
    const int status =
        list_data(&parsed) ? runners[parsed.command](&(job){&parsed, steps}) : EXIT_FAILURE;
    files_free(&parsed.paths);
    return status;
}

int run_command(int argc, char **argv, const job_steps *steps)
{
    /* A file past its size limit is then a failed write, whose draft is removed. */
    signal(SIGXFSZ, SIG_IGN);
    const int status = run(argc, argv, steps);
    if (fflush(results()) == 0 && !ferror(results()))
        return status;
    complain("cannot write to standard output: %s", strerror(errno));
    return EXIT_FAILURE;
}
