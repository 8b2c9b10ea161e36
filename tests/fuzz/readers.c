/* libFuzzer's entry to every reader of files. The first and the last byte pick the reader and its
 * options. */
#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/job/weights.h"
#include "cli/parquet/leaf_reader.h"
#include "cli/parquet/text.h"
#include "cli/read/files.h"
#include "cli/read/sets.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

/* What is read must be numbers, and every row must be accounted for. */
static void check(const dataset *data, bool is_mixed)
{
    const exemplar_matrix *numbers = &data->numbers;
    if (numbers->rows + data->dropped.rows.count != data->dropped.input_rows)
        abort();
    for (size_t i = 0; i < numbers->rows; i++) {
        const span name = dataset_original(data, i).name;
        free(name_as_utf8(name.text, name.length));
        for (size_t c = 0; c < numbers->columns; c++)
            if ((isnan(table_at(numbers, i, c)) && !is_mixed) ||
                table_at(numbers, i, c) == -INFINITY)
                abort();
    }
}

/* A few bytes may rightly stand for any number of rows, so those of a stream are only counted. */
static bool count_numbers(void *count, const batch *rows)
{
    enum { ENOUGH = 1 << 20 };
    *(size_t *)count += rows->numbers.rows * (rows->numbers.columns + 16) + 1024;
    return *(size_t *)count < ENOUGH;
}

static bool is_small(const char *path, read_options options)
{
    layout columns = {0};
    options.streams = true;
    const bool done =
        files_stream(path, &options, &columns, (row_sink){count_numbers, &(size_t){0}});
    layout_free(&columns);
    return done;
}

/* What --output does with Parquet: every field of some rows becomes text. */
static void print_parquet(int descriptor)
{
    parquet_file file;
    const bool is_open = parquet_open(&file, descriptor, "input");
    for (size_t f = 0; is_open && f < file.schema.field_count; f++) {
        const schema_field *field = &file.schema.fields[f];
        const size_t count = field->node->leaves;
        leaf_values *leaves = calloc(count, sizeof *leaves);
        bool done = leaves != NULL;
        for (size_t i = 0; done && i < count; i++) {
            leaf_reader reader = leaf_open(&file, field->node->first_leaf + i);
            done = leaf_pass(&reader, 2) && leaf_take(&reader, 1);
            leaves[i] = reader.taken;
            reader.taken = (leaf_values){0};
            leaf_close(&reader);
        }
        draft text = {0};
        if (done)
            put_field(&text, &file.schema, field, leaves);
        for (size_t i = 0; leaves && i < count; i++)
            values_free(&leaves[i]);
        free(text.bytes.data);
        free(leaves);
    }
    parquet_close(&file);
}

static void read_table(const char *path, unsigned choice, unsigned more)
{
    static const file_format formats[] = {FORMAT_ANY,   FORMAT_CONDENSED, FORMAT_FVECS,
                                          FORMAT_BVECS, FORMAT_IVECS,     FORMAT_FBIN,
                                          FORMAT_I8BIN, FORMAT_FPS};
    const bool is_mixed = choice & 128 && !(choice & 2);
    vocabulary words = {0};
    read_options options = {.format = choice & 128 ? FORMAT_ANY : formats[choice % 4 + (more & 4)],
                            .header = choice & 4 ? ANSWER_YES : ANSWER_ANY,
                            .mark = choice & 8 ? ',' : '\0',
                            .ignore = choice & 16 ? "x,1-2" : NULL,
                            .columns = more & 32 ? "0" : NULL,
                            .missing = more & 8 ? "-9,NA" : NULL,
                            .named_categories = is_mixed && more & 64 ? "0" : NULL,
                            .side_names[SIDE_WEIGHTS] = more & 16 ? "1" : NULL,
                            .categories = is_mixed ? &words : NULL,
                            .has_places = choice & 128 && !is_mixed,
                            .has_bits = more & 1 && choice < 64,
                            .has_distances = choice & 64,
                            .has_pairs = choice & 64 && more & 2 && choice % 4 != 1,
                            .drop_incomplete = choice & 32,
                            .is_data = true,
                            .keep_records = true};
    if (!is_small(path, options)) {
        vocabulary_free(&words);
        return;
    }
    dataset data, again;
    if (dataset_read(&data, path, &options, (row_sink){0})) {
        check(&data, is_mixed);
        options = (read_options){.like = &data.columns, .categories = options.categories};
        if (dataset_read(&again, path, &options, (row_sink){0}))
            check(&again, is_mixed);
        dataset_free(&again);
        row_weights weights = {path, path, SIDE_WEIGHTS};
        const row_origin first = dataset_original(&data, 0);
        weights_take(&weights, &data.columns, &(batch){{.rows = 1}, &first, 1});
        weights_free(&weights);
    }
    dataset_free(&data);
    vocabulary_free(&words);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    if (count < 2)
        return 0;
    const int file = memfd_create("input", 0);
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    if (write(file, bytes + 1, count - 2) != (ssize_t)count - 2)
        abort();
    silence_notes(true);
    if (bytes[0] < 192) {
        read_table(path, bytes[0], bytes[count - 1]);
        print_parquet(file);
    } else {
        exemplar_sets sets;
        (bytes[0] % 2 ? sets_read : list_read)(
            path, (numbering){&(dataset){.dropped.input_rows = 100}, false, "data"}, &sets);
        sets_free(&sets);
    }
    close(file);
    return 0;
}
