/* Reads a file of rows whole. It collects the batches of files.h into one dense matrix, and notes
 * names and dropped rows on the way. */
#include "cli/read/dataset.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/read/files.h"

#include <stdlib.h>

static size_t row_bytes(const exemplar_matrix *numbers)
{
    return numbers->columns * type_size(numbers->type);
}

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
           (data->storage.map.start ||
            spool_add(&data->storage, numbers->data, numbers->rows * row_bytes(numbers),
                      data->most_held));
}

bool dataset_read(dataset *data, const char *path, const read_options *options, row_sink observer)
{
    *data = (dataset){.most_held = options->most_held, .originals.most_held = options->most_held};
    read_options own = *options;
    own.map = options->is_data || options->is_pool ? &data->storage.map : NULL;
    const bool done = files_stream(path, &own, &data->columns,
                                   (row_sink){collect, &(collector){data, options, observer}}) &&
                      spool_finish(&data->storage) && originals_finish(&data->originals);
    data->numbers.data = spool_bytes(&data->storage);
    return done;
}

bool dataset_pass(const dataset *data, numbers_visitor *visit, void *context)
{
    const exemplar_matrix *all = &data->numbers;
    for (size_t first = 0; first < all->rows; first += batch_rows(all->columns)) {
        const size_t left = all->rows - first, most = batch_rows(all->columns);
        const char *start = (const char *)all->data + first * row_bytes(all);
        const exemplar_matrix rows = {start, all->type, left < most ? left : most, all->columns};
        if (!visit(context, &rows, first))
            return false;
        mapping_pass(&data->storage.map, start, start + rows.rows * row_bytes(all));
    }
    return true;
}

exemplar_matrix dataset_row(const dataset *data, size_t row)
{
    const exemplar_matrix *all = &data->numbers;
    return (exemplar_matrix){spool_peek(&data->storage, row * row_bytes(all), row_bytes(all)),
                             all->type, 1, all->columns};
}

row_origin dataset_original(const dataset *data, size_t row)
{
    const row_origin own = originals_find(&data->originals, row);
    if (data->has_records_as_numbers && row < data->numbers.rows)
        return (row_origin){
            row, own.name, {dataset_row(data, row).data, row_bytes(&data->numbers)}};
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
    size_t same = 0;
    while (same < columns && order[same] == same)
        same++;
    if (same == columns)
        return true;
    char *before = allocate_zeros(columns, size), *row = data->storage.held.data;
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
    spool_free(&data->storage);
    data->numbers.data = NULL;
}

typedef struct {
    standardization *scale;
    const double *weights;
} learning;

static bool learn_some(void *context, const exemplar_matrix *rows, size_t first)
{
    const learning *own = context;
    return standardization_learn(own->scale, rows, own->weights ? own->weights + first : NULL);
}

bool dataset_learn_scale(const dataset *data, standardization *scale, const double *weights)
{
    return dataset_pass(data, learn_some, &(learning){scale, weights});
}

typedef struct {
    const standardization *scale;
    size_t most_held;
    array room;
    spool scaled;
} scaling;

static bool scale_some(void *context, const exemplar_matrix *rows, size_t first)
{
    (void)first;
    scaling *own = context;
    exemplar_matrix some = *rows;
    return standardization_apply(own->scale, &some, &own->room) &&
           spool_add(&own->scaled, some.data, some.rows * row_bytes(&some), own->most_held);
}

bool dataset_scale(dataset *data, const standardization *scale)
{
    if (!scale->columns)
        return true;
    scaling work = {scale, data->most_held};
    const bool done = dataset_pass(data, scale_some, &work) && spool_finish(&work.scaled);
    free(work.room.data);
    spool_free(&data->storage);
    data->storage = work.scaled;
    data->numbers.data = spool_bytes(&data->storage);
    data->numbers.type = EXEMPLAR_FP64;
    return done;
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
