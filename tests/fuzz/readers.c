/* libFuzzer's entry to every reader of files. The first byte picks the reader and its options. */
#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/job/weights.h"
#include "cli/read/dataset.h"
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

static void read_table(const char *path, unsigned choice)
{
    static const file_format formats[] = {FORMAT_ANY, FORMAT_CONDENSED, FORMAT_FVECS, FORMAT_BVECS};
    read_options options = {.format = formats[choice % 4],
                            .header = choice & 4 ? ANSWER_YES : ANSWER_ANY,
                            .mark = choice & 8 ? ',' : '\0',
                            .ignore = choice & 16 ? "x,1-2" : NULL,
                            .drop_incomplete = choice & 32,
                            .is_data = true,
                            .has_distances = choice & 64,
                            .keep_records = true};
    const bool is_mixed = choice & 128 && !(choice & 2);
    vocabulary words = {0};
    options.categories = is_mixed ? &words : NULL;
    options.has_places = choice & 128 && !is_mixed;
    options.format = choice & 128 ? FORMAT_ANY : options.format;
    dataset data, again;
    if (dataset_read(&data, path, &options, (row_sink){0})) {
        check(&data, is_mixed);
        options = (read_options){.like = &data.columns, .categories = options.categories};
        if (dataset_read(&again, path, &options, (row_sink){0}))
            check(&again, is_mixed);
        dataset_free(&again);
        row_weights weights = {path, path, "weight"};
        const row_origin first = dataset_original(&data, 0);
        weights_take(&weights, &data.columns, &(batch){{.rows = 1}, &first, 1});
        weights_free(&weights);
    }
    dataset_free(&data);
    vocabulary_free(&words);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    if (count == 0)
        return 0;
    const int file = memfd_create("input", 0);
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    if (write(file, bytes + 1, count - 1) != (ssize_t)count - 1)
        abort();
    silence_notes(true);
    if (bytes[0] < 192) {
        read_table(path, bytes[0]);
    } else {
        exemplar_sets sets;
        (bytes[0] % 2 ? sets_read : list_read)(
            path, (numbering){&(dataset){.dropped.input_rows = 100}, false, "data"}, &sets);
        sets_free(&sets);
    }
    close(file);
    return 0;
}
