/* A file of rows, read whole. */
#include "cli/dataset.h"

#include "cli/message.h"

#include <stdlib.h>

bool dataset_note(dataset *data, const batch *rows)
{
    const size_t first = data->numbers.rows;
    data->numbers.type = rows->numbers.type;
    data->numbers.rows += rows->numbers.rows;
    data->numbers.columns = rows->numbers.columns;
    return dropped_note(&data->dropped, rows) && originals_add(&data->kept, rows, first);
}

static bool collect(void *context, const batch *rows)
{
    dataset *data = context;
    const exemplar_matrix *numbers = &rows->numbers;
    if (numbers->rows > MOST_ROWS - data->numbers.rows)
        return FAIL(
            "there are more than %zu rows, which is the limit (\"exemplar stream\" has none)",
            MOST_ROWS);
    return dataset_note(data, rows) &&
           array_extend(&data->storage, numbers->data, numbers->rows * numbers->columns,
                        type_size(numbers->type));
}

bool dataset_read(dataset *data, const char *path, const read_options *options)
{
    *data = (dataset){.storage = {0}};
    const bool done = table_stream(path, options, &data->columns, (row_sink){collect, data});
    data->numbers.data = data->storage.data;
    return done;
}

row_origin dataset_original(const dataset *data, size_t row)
{
    const row_origin own = originals_find(&data->kept, row);
    return own.name.length + own.record.length > 0 ? own : originals_find(&data->earlier, row);
}

void dataset_drop_numbers(dataset *data)
{
    free(data->storage.data);
    data->storage = (array){0};
    data->numbers.data = NULL;
}

bool dataset_scale(dataset *data, const scaling *scale)
{
    array scaled = {0};
    if (!scale->columns)
        return true;
    if (!scaling_apply(scale, &data->numbers, &scaled))
        return false;
    free(data->storage.data);
    data->storage = scaled;
    return true;
}

void dataset_free(dataset *data)
{
    dataset_drop_numbers(data);
    layout_free(&data->columns);
    free(data->dropped.rows.data);
    originals_free(&data->kept);
    originals_free(&data->earlier);
}
