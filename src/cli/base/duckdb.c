/* Finds DuckDB's library, and runs queries in it. Only paths of the form /dev/fd/N reach it, so no
 * file's name can be taken for a pattern or an address. */
#include "cli/base/duckdb.h"

#include "cli/base/interrupt.h"
#include "cli/base/message.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define LIBRARY "libduckdb.so"

#define FUNCTIONS(X)                                                                               \
    X(int, create_config, void **)                                                                 \
    X(int, set_config, void *, const char *, const char *)                                         \
    X(void, destroy_config, void **)                                                               \
    X(int, open_ext, const char *, void **, void *, char **)                                       \
    X(int, connect, void *, void **)                                                               \
    X(void, disconnect, void **)                                                                   \
    X(int, prepare, void *, const char *, void **)                                                 \
    X(const char *, prepare_error, void *)                                                         \
    X(void, destroy_prepare, void **)                                                              \
    X(int, execute_prepared_streaming, void *, duck_result *)                                      \
    X(const char *, result_error, duck_result *)                                                   \
    X(void, destroy_result, duck_result *)                                                         \
    X(void *, fetch_chunk, duck_result)                                                            \
    X(void, destroy_data_chunk, void **)                                                           \
    X(uint64_t, data_chunk_get_size, void *)                                                       \
    X(void *, data_chunk_get_vector, void *, uint64_t)                                             \
    X(void *, vector_get_data, void *)                                                             \
    X(uint64_t *, vector_get_validity, void *)                                                     \
    X(void *, list_vector_get_child, void *)

static struct {
// NOLINTNEXTLINE(bugprone-macro-parentheses): these are a type and a name.
#define DECLARE(type, name, ...) type (*name)(__VA_ARGS__);
    FUNCTIONS(DECLARE)
    bool is_loaded, is_apart;
    void *instance; /* starting one takes longer than reading a small shard, so it stays */
} duck;

/* A build that needs a newer libstdc++ than the one that CLBlast has loaded gets a namespace of its
 * own, in which it finds its own. */
static void *load(const char *path)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
#ifdef LM_ID_NEWLM
    const char *reason = library ? NULL : dlerror();
    duck.is_apart = reason && strstr(reason, "version");
    if (duck.is_apart)
        return dlmopen(LM_ID_NEWLM, path, RTLD_NOW | RTLD_LOCAL);
#endif
    return library;
}

static void *find_library(const char *named)
{
    if (named)
        return load(named);
    void *library = load(LIBRARY);
    const char *conda = getenv("CONDA_PREFIX");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/lib/" LIBRARY, conda ? conda : "");
    return library || !conda ? library : load(path);
}

static bool load_functions(const char *file)
{
    const char *named = getenv("EXEMPLAR_DUCKDB");
    named = named && *named ? named : NULL;
    void *library = find_library(named);
    if (!library)
        return FAIL(
            "%s: Parquet needs DuckDB's C library, and %s cannot be loaded (\"conda install -c "
            "conda-forge libduckdb\" gets it, as does duckdb.org; EXEMPLAR_DUCKDB may give its "
            "path)",
            file, named ? named : LIBRARY);
    duck.is_loaded = true;
#define FIND(type, name, ...)                                                                      \
    *(void **)&duck.name = dlsym(library, "duckdb_" #name);                                        \
    duck.is_loaded &= duck.name != NULL;
    FUNCTIONS(FIND)
    return duck.is_loaded || FAIL("%s: Parquet needs version 1.0 or later of " LIBRARY, file);
}

static bool start(void)
{
    static const char *const settings[][2] = {{"autoinstall_known_extensions", "false"},
                                              {"autoload_known_extensions", "false"},
                                              {"allow_persistent_secrets", "false"},
                                              {"temp_directory", ""}};
    void *config = NULL;
    bool done = duck.create_config(&config) == 0;
    for (size_t i = 0; done && i < LENGTH(settings); i++)
        done = duck.set_config(config, settings[i][0], settings[i][1]) == 0;
    /* A namespace has its own libc, whose threads would free what the other one has allocated. */
    done = done && (!duck.is_apart || duck.set_config(config, "threads", "1") == 0);
    /* Newer versions would keep a copy of all that they read, under a path that the next file has
     * too. Older ones lack the setting. */
    if (done)
        duck.set_config(config, "enable_external_file_cache", "false");
    done = done && duck.open_ext(NULL, &duck.instance, config, NULL) == 0;
    duck.destroy_config(&config);
    return done;
}

bool database_open(database *base, const char *file)
{
    *base = (database){file, .failed = true};
    if (!duck.is_loaded && !load_functions(file))
        return false;
    base->failed =
        !((duck.instance || start()) && duck.connect(duck.instance, &base->connection) == 0);
    return !base->failed || FAIL("%s: DuckDB does not start", file);
}

static void end_query(database *base)
{
    duck.destroy_data_chunk(&base->chunk);
    duck.destroy_result(&base->result);
    duck.destroy_prepare(&base->statement);
}

void database_close(database *base)
{
    if (base->connection) {
        end_query(base);
        duck.disconnect(&base->connection);
    }
    free(base->query.data);
}

void database_say(database *base, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    base->failed = base->failed || !array_extend(&base->query, text, strlen(text), 1);
}

void database_say_name(database *base, const char *name)
{
    database_say(base, "\"");
    for (; *name; name++)
        database_say(base, *name == '"' ? "%c\"" : "%c", *name);
    database_say(base, "\"");
}

/* The first line has the cause. It may quote the file, whose bytes must not reach the terminal. */
static bool refuse(database *base, const char *reason)
{
    char line[300];
    snprintf(line, sizeof line, "%s", reason ? reason : "");
    line[strcspn(line, "\n")] = '\0';
    for (char *at = line; *at; at++)
        *at = (char)(*at >= ' ' && *at <= '~' ? *at : '?');
    base->failed = true;
    if (strncmp(line, "Conversion", strlen("Conversion")) == 0)
        return FAIL("%s: a value does not fit its use (--ignore leaves a column out): %s",
                    base->file, line);
    return FAIL("%s: DuckDB cannot take this as Parquet, which may be damaged or cut short: %s",
                base->file, line);
}

bool database_run(database *base)
{
    if (base->failed || !array_append(&base->query, "", 1))
        return false;
    end_query(base);
    base->query.count = 0;
    if (duck.prepare(base->connection, base->query.data, &base->statement) != 0)
        return refuse(base, duck.prepare_error(base->statement));
    return duck.execute_prepared_streaming(base->statement, &base->result) == 0 ||
           refuse(base, duck.result_error(&base->result));
}

bool database_next_chunk(database *base)
{
    base->failed = base->failed || interrupted();
    if (base->failed)
        return false;
    duck.destroy_data_chunk(&base->chunk);
    base->chunk = duck.fetch_chunk(base->result);
    base->rows = base->chunk ? (size_t)duck.data_chunk_get_size(base->chunk) : 0;
    const char *reason = base->chunk ? NULL : duck.result_error(&base->result);
    return reason ? refuse(base, reason) : base->chunk != NULL;
}

static duck_vector open_vector(void *handle)
{
    return (duck_vector){handle, duck.vector_get_data(handle), duck.vector_get_validity(handle)};
}

duck_vector database_vector(const database *base, size_t column)
{
    return open_vector(duck.data_chunk_get_vector(base->chunk, column));
}

duck_vector vector_elements(duck_vector lists)
{
    return open_vector(duck.list_vector_get_child(lists.handle));
}

span vector_text(duck_vector texts, size_t row)
{
    enum { MOST_INLINE = 12 };
    const struct {
        uint32_t length;
        char start[4];
        union {
            const char *whole;
            char rest[8];
        };
    } *all = texts.data;
    if (!vector_has(texts, row))
        return (span){"", 0};
    const char *inside = (const char *)&all[row] + sizeof(uint32_t);
    return (span){all[row].length <= MOST_INLINE ? inside : all[row].whole, all[row].length};
}
