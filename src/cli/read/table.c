/* Tells a file's format, and hands it to its reader. The first bytes decide, and the name only
 * where those leave it open. */
#include "cli/read/table.h"

#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/input/decode.h"
#include "cli/read/matrix/clues.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool starts_with(const input *in, const char *magic)
{
    return in->end >= strlen(magic) && memcmp(in->buffer, magic, strlen(magic)) == 0;
}

file_format format_of_name(const char *path)
{
    static const char *const extensions[] = {
        [FORMAT_NPY] = ".npy",     [FORMAT_FVECS] = ".fvecs", [FORMAT_BVECS] = ".bvecs",
        [FORMAT_IVECS] = ".ivecs", [FORMAT_FBIN] = ".fbin",   [FORMAT_U8BIN] = ".u8bin",
        [FORMAT_I8BIN] = ".i8bin", [FORMAT_IBIN] = ".ibin",   [FORMAT_PARQUET] = ".parquet"};
    const size_t length = strlen(path),
                 end = length > 3 && strcmp(path + length - 3, ".gz") == 0 ? length - 3 : length;
    for (file_format format = FORMAT_NPY; format <= FORMAT_PARQUET; format++) {
        const span own = span_of(extensions[format] ? extensions[format] : "");
        if (own.length > 0 && own.length <= end &&
            span_equals(own, (span){path + end - own.length, own.length}))
            return format;
    }
    return FORMAT_TEXT;
}

static file_format tell_format(input *in)
{
    const file_format named = format_of_name(in->name);
    if (starts_with(in, NPY_MAGIC))
        return FORMAT_NPY;
    /* A header of text may start with these letters too, but Parquet goes on with a control byte.
     */
    if (starts_with(in, "PAR1") &&
        (in->buffer[4] < '\t' || (in->buffer[4] > '\r' && in->buffer[4] < ' ') ||
         named == FORMAT_PARQUET))
        return FORMAT_PARQUET;
    if (starts_with(in, "PK\3\4"))
        return FORMAT_NPZ;
    if (is_hdf5(in))
        return FORMAT_HDF5;
    /* These have no mark of their own, but the count of their columns has a zero byte. */
    if (named >= FORMAT_FBIN && named <= FORMAT_IBIN &&
        memchr(in->buffer, 0, in->end < 8 ? in->end : 8))
        return named;
    if (named == FORMAT_TEXT && is_safetensors(in))
        return FORMAT_SAFETENSORS;
    if (in->end >= 4 && in->buffer[0] == 0 && in->buffer[1] == 0 && in->buffer[3] != 0)
        return FORMAT_IDX;
    /* Nor have these, whose fourth byte is zero. */
    if (in->end >= 4 && in->buffer[3] == 0 && named >= FORMAT_FVECS && named <= FORMAT_IVECS)
        return named;
    const file_format vecs = guess_vecs(in), bin = vecs ? vecs : guess_bin(in);
    return bin ? bin : FORMAT_TEXT;
}

static bool is_binary(file_format format)
{
    return format >= FORMAT_NPY && format <= FORMAT_IBIN;
}

static bool read_any(reading *file)
{
    input *in = &file->in;
    const file_format format = file->options->format ? file->options->format : tell_format(in);
    if (format == FORMAT_CONDENSED || format == FORMAT_CONDENSED_LOWER)
        return read_condensed(file, read_any);
    if (file->options->slices && (!is_binary(format) || input_left(in) == UINT64_MAX))
        return FAIL("%s: this is not a plain binary file, as it is elsewhere", in->name);
    if (file->options->array && file->options->is_data && format < FORMAT_NPZ)
        return FAIL("%s: --array goes with .npz, HDF5 and safetensors, and this is none of them "
                    "(--columns picks among columns)",
                    in->name);
    static bool (*const readers[])(reading *) = {
        [FORMAT_NPY] = read_npy,         [FORMAT_IDX] = read_idx,
        [FORMAT_PARQUET] = read_parquet, [FORMAT_NPZ] = read_npz,
        [FORMAT_HDF5] = read_hdf5,       [FORMAT_SAFETENSORS] = read_safetensors};
    if (readers[format])
        return readers[format](file);
    if (is_binary(format))
        return (format <= FORMAT_IVECS ? read_vecs : read_bin)(file, format);
    if (starts_with(in, "MATLAB 5"))
        return FAIL(
            "%s: this is an older file of MATLAB's (save it with -v7.3, or from SciPy as .npy)",
            in->name);
    if (starts_with(in, "\xd0\xcf\x11\xe0"))
        return FAIL("%s: this is a spreadsheet (save its table as CSV)", in->name);
    return input_start_text(in) && read_text(file);
}

typedef struct {
    row_sink sink;
    const layout *columns;
    bool is_data;
    size_t rows, input_rows;
    clues found;
    array changed;
} counter;

/* The library takes the latitude first, and bytes without a sign. */
static bool change_numbers(counter *counts, exemplar_matrix *numbers)
{
    const layout *columns = counts->columns;
    const size_t count = numbers->rows * numbers->columns;
    const exemplar_type type = columns->swaps_places ? EXEMPLAR_FP64 : numbers->type;
    if (!array_reserve(&counts->changed, count + 1, sizeof(double)))
        return false;
    for (size_t i = 0; i < count; i++)
        store_number(type,
                     table_at(numbers, 0, i ^ columns->swaps_places) +
                         (columns->has_signed_bytes ? 128 : 0),
                     (char *)counts->changed.data + i * type_size(type));
    numbers->data = counts->changed.data;
    numbers->type = type;
    return true;
}

static bool count_batch(void *context, const batch *rows)
{
    counter *counts = context;
    counts->rows += rows->numbers.rows;
    counts->input_rows = rows->input_rows;
    if (counts->is_data && !clues_gather(&counts->found, counts->columns, rows))
        return false;
    batch own = *rows;
    return (!is_changed(counts->columns) || change_numbers(counts, &own.numbers)) &&
           counts->sink.take(counts->sink.context, &own);
}

bool table_stream(const char *path, const read_options *options, layout *columns, row_sink sink)
{
    counter counts = {sink, columns, options->is_data && !options->continues && !options->surveys};
    *columns = (layout){0};
    reading *file = allocate_zeros(1, sizeof *file);
    bool done = file && input_open(&file->in, path);
    if (done) {
        file->options = options;
        file->columns = columns;
        file->sink = (row_sink){count_batch, &counts};
        done = read_any(file) || file->is_surveyed;
        input_close(&file->in);
        folders_free(&file->folders);
    }
    free(file);
    if (done && counts.is_data)
        clues_note(&counts.found, columns, options, input_name(path));
    clues_free(&counts.found);
    free(counts.changed.data);
    return done && (options->slices || options->paths ||
                    table_check_rows(path, counts.rows, counts.input_rows));
}

bool table_check_rows(const char *path, size_t rows, size_t input_rows)
{
    if (rows < input_rows)
        note("%s: %zu of %zu rows are incomplete, and left out", input_name(path),
             input_rows - rows, input_rows);
    return rows > 0 || FAIL("%s: there are no %srows of numbers", input_name(path),
                            input_rows ? "complete " : "");
}

/* The format of a plain file, or FORMAT_ANY. Names such as /dev/stdin stand for another file in
 * each process. */
static file_format peek_format(const char *path)
{
    struct stat file;
    if (strcmp(path, "-") == 0 || strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
        strcmp(path, "/dev/stdin") == 0 || stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return FORMAT_ANY;
    input *in = malloc(sizeof *in);
    const bool is_open = in && input_open_plain(in, path);
    const file_format format = is_open ? tell_format(in) : FORMAT_ANY;
    if (is_open)
        input_close(in);
    free(in);
    return format;
}

bool table_has_slices(const char *path, const read_options *options)
{
    const file_format found = options->paths ? FORMAT_ANY : peek_format(path);
    return found && is_binary(options->format ? options->format : found) && !options->has_pairs &&
           !has_side_columns(options);
}

bool table_is_binary(const char *path)
{
    return peek_format(path) > FORMAT_TEXT || format_of_name(path) != FORMAT_TEXT;
}
