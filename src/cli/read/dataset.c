/* Reads a file of rows whole. It collects the batches of files.h into one dense matrix, and notes
 * names and dropped rows on the way. */
#include "cli/read/dataset.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/read/files.h"

#include <stdlib.h>

bool dataset_note(dataset *data, const batch *rows)
{
    const size_t first = data->numbers.rows;
    data->numbers.type = rows->numbers.type;
    data->numbers.rows += rows->numbers.rows;
    data->numbers.columns = rows->numbers.columns;
    while (data->file_starts.count <= rows->file)
        if (!array_append(&data->file_starts, &rows->file_start, sizeof(size_t)))
            return false;
    return dropped_note(&data->dropped, rows) &&
           originals_add(&data->originals, rows, first, data->keeps_records);
}

typedef struct {
    dataset *data;
    const read_options *options;
    row_sink observer;
} collector;

static bool collect(void *context, const batch *rows)
{
    const collector *own = context;
    dataset *data = own->data;
    const layout *columns = &data->columns;
    data->has_records_as_numbers = own->options->keep_records && own->options->keep_numbers &&
                                   !columns->is_text && columns->used == record_columns(columns) &&
                                   !is_changed(columns) && !own->options->missing;
    data->keeps_records = own->options->keep_records && !data->has_records_as_numbers;
    const exemplar_matrix *numbers = &rows->numbers;
    if (numbers->rows > MOST_ROWS - data->numbers.rows)
        return FAIL(
            "there are more than %zu rows, which is the limit (\"exemplar stream\" has none)",
            MOST_ROWS);
    return dataset_note(data, rows) &&
           (!own->observer.take || own->observer.take(own->observer.context, rows)) &&
           (data->map.start ||
            array_extend(&data->storage, numbers->data, numbers->rows * numbers->columns,
                         type_size(numbers->type)));
}

bool dataset_read(dataset *data, const char *path, const read_options *options, row_sink observer)
{
    *data = (dataset){.storage = {0}};
    read_options own = *options;
    own.map = options->is_data ? &data->map : NULL;
    const bool done = files_stream(path, &own, &data->columns,
                                   (row_sink){collect, &(collector){data, options, observer}});
    data->numbers.data = data->map.start ? data->map.unread : data->storage.data;
    return done;
}

row_origin dataset_original(const dataset *data, size_t row)
{
    const size_t bytes = data->numbers.columns * type_size(data->numbers.type);
    const row_origin own = originals_find(&data->originals, row);
    if (data->has_records_as_numbers && row < data->numbers.rows)
        return (row_origin){row, own.name, {(const char *)data->numbers.data + row * bytes, bytes}};
    return own.name.length + own.record.length > 0 ? own : originals_find(&data->earlier, row);
}

size_t dataset_file(const dataset *data, size_t input_row, size_t *file_row)
{
    const size_t *starts = data->file_starts.data;
    size_t low = 0;
    for (size_t high = data->file_starts.count; high - low > 1;)
        *(starts[(low + high) / 2] <= input_row ? &low : &high) = (low + high) / 2;
    *file_row = input_row - starts[low];
    return low;
}

bool dataset_has_names(const dataset *data, bool of_columns)
{
    return of_columns ? data->columns.names != NULL : layout_has_text(&data->columns);
}

char *dataset_name(const dataset *data, bool of_columns, size_t number)
{
    const char *heading = of_columns ? used_name(&data->columns, number) : NULL;
    const span name =
        heading ? (span){heading, strlen(heading)} : dataset_original(data, number).name;
    return name_as_utf8(name.text, name.length);
}

bool dataset_reorder_columns(dataset *data, const size_t *order)
{
    const size_t columns = data->numbers.columns;
    const size_t size = type_size(data->numbers.type);
    char *before = allocate_zeros(columns, size), *row = data->storage.data;
    for (size_t i = 0; before && i < data->numbers.rows; i++, row += columns * size) {
        memcpy(before, row, columns * size);
        for (size_t c = 0; c < columns; c++)
            memcpy(row + c * size, before + order[c] * size, size);
    }
    const bool done = before != NULL;
    free(before);
    return done;
}

void dataset_drop_numbers(dataset *data)
{
    free(data->storage.data);
    mapping_close(&data->map);
    data->storage = (array){0};
    data->numbers.data = NULL;
}

bool dataset_scale(dataset *data, const standardization *scale)
{
    array scaled = {0};
    if (!scale->columns)
        return true;
    if (!standardization_apply(scale, &data->numbers, &scaled))
        return false;
    free(data->storage.data);
    mapping_close(&data->map);
    data->storage = scaled;
    return true;
}

void dataset_free(dataset *data)
{
    dataset_drop_numbers(data);
    layout_free(&data->columns);
    free(data->dropped.rows.data);
    free(data->file_starts.data);
    originals_free(&data->originals);
    originals_free(&data->earlier);
}
