/* A few thousand of the rows. A hash of its number decides on each, so periodic data cannot fool
 * it. */
#include "cli/job/preview.h"

#include "cli/read/batch/batch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = 12000, FEWEST_POINTS = 64, MOST_NUMBERS = 8 << 20 };

/* Row 0 always is. */
static bool is_taken(size_t row, unsigned halvings)
{
    uint64_t hash = row * 0x9e3779b97f4a7c15U;
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15U;
    return halvings == 0 || hash >> (64 - halvings) == 0;
}

static void halve(preview *some)
{
    size_t *rows = some->rows.data, retained = 0;
    double *numbers = some->numbers.data;
    some->halvings++;
    for (size_t i = 0; i < some->rows.count; i++)
        if (is_taken(rows[i], some->halvings)) {
            memmove(numbers + retained * some->columns, numbers + i * some->columns,
                    some->columns * sizeof *numbers);
            rows[retained++] = rows[i];
        }
    some->rows.count = retained;
    some->numbers.count = retained * some->columns;
}

bool preview_add(preview *some, const exemplar_matrix *rows, size_t first)
{
    some->columns = rows->columns;
    for (size_t i = 0; i < rows->rows; i++) {
        if (!is_taken(first + i, some->halvings))
            continue;
        for (size_t c = 0; c < rows->columns; c++)
            if (!array_append(&some->numbers, &(double){table_at(rows, i, c)}, sizeof(double)))
                return false;
        if (!array_append(&some->rows, &(size_t){first + i}, sizeof(size_t)))
            return false;
        if (some->rows.count > MOST_POINTS ||
            (some->rows.count > FEWEST_POINTS && some->numbers.count > MOST_NUMBERS))
            halve(some);
    }
    return true;
}

typedef struct {
    preview *some;
    size_t first;
} adding;

static bool add_some(void *context, const exemplar_matrix *rows, size_t first)
{
    const adding *own = context;
    return preview_add(own->some, rows, own->first + first);
}

bool preview_add_all(preview *some, const dataset *data, size_t first)
{
    some->columns = data->numbers.columns;
    return dataset_pass(data, add_some, &(adding){some, first});
}

void preview_copy_rows(const dataset *data, size_t first, const size_t *rows, size_t count,
                       double *vectors)
{
    for (size_t j = 0; j < count; j++) {
        if (rows[j] - first >= data->numbers.rows)
            continue;
        const exemplar_matrix row = dataset_row(data, rows[j] - first);
        for (size_t c = 0; c < row.columns; c++)
            vectors[j * row.columns + c] = table_at(&row, 0, c);
    }
}

bool preview_prepare_labels(preview *some)
{
    /* In a picture, a pair that cannot be matched is as far apart as any other. */
    double *numbers = some->numbers.data, largest = 0;
    for (size_t i = 0; i < some->numbers.count; i++)
        largest = isfinite(numbers[i]) ? fmax(largest, numbers[i]) : largest;
    for (size_t i = 0; i < some->numbers.count; i++)
        numbers[i] = isinf(numbers[i]) ? largest : numbers[i];
    some->labels = allocate_zeros(some->rows.count, sizeof *some->labels);
    some->distances = allocate_zeros(some->rows.count, sizeof *some->distances);
    return some->labels && some->distances;
}

exemplar_matrix preview_matrix(const preview *some)
{
    return (exemplar_matrix){
        some->numbers.data, EXEMPLAR_FP64, some->rows.count, some->columns, 0, 0};
}

void preview_free(preview *some)
{
    free(some->rows.data);
    free(some->numbers.data);
    free(some->labels);
    free(some->distances);
}
