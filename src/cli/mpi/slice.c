/* A rank's slice of DATA. Each rank reads its own from a binary file. What cannot be entered in the
 * middle, such as text, gzip or a pipe, the leader reads and deals out. */
#include "cli/mpi/slice.h"

#include "cli/base/message.h"
#include "cli/base/temporary.h"
#include "cli/mpi/ranks.h"
#include "cli/read/table.h"

#include <stdlib.h>

static bool deal(slice *own, job *work)
{
    read_options options = work->reading;
    options.keep_numbers = false;
    if (!ranks_agree(own_rank() > 0 || job_read_data(work, &options)))
        return false;
    exemplar_matrix *numbers = &own->data.numbers;
    *numbers = work->data.numbers;
    ranks_tell(0, numbers, sizeof *numbers);
    own->first = slice_start(numbers->rows, own_rank(), count_ranks());
    numbers->rows = slice_start(numbers->rows, own_rank() + 1, count_ranks()) - own->first;
    const bool done = ranks_deal(work->data.numbers.data, numbers->rows * numbers->columns,
                                 type_size(numbers->type), &own->data.storage.held);
    numbers->data = own->data.storage.held.data;
    dataset_drop_numbers(&work->data);
    return done;
}

static bool read_own(slice *own, job *work)
{
    const char *path = work->arguments->data;
    read_options options = work->reading;
    options.slice = own_rank();
    options.slices = count_ranks();
    dataset *data = &own->data, *whole = &work->data;
    if (!ranks_agree(dataset_read(data, path, &options, (row_sink){0})))
        return false;
    data->numbers.type = data->columns.type;
    data->numbers.columns = data->columns.used;
    whole->numbers = (exemplar_matrix){NULL, data->numbers.type, 0, data->numbers.columns};
    whole->columns = data->columns;
    data->columns = (layout){0};
    own->first = ranks_before(data->numbers.rows, &whole->numbers.rows);

    size_t *all = &whole->dropped.input_rows;
    const size_t before = ranks_before(data->dropped.input_rows, all);
    array *dropped = &data->dropped.rows;
    for (size_t i = 0; i < dropped->count; i++)
        ((size_t *)dropped->data)[i] += before;
    return ranks_agree(before == slice_start(*all, own_rank(), count_ranks()) ||
                       FAIL("%s is not the same file on all ranks", path)) &&
           ranks_collect(dropped->data, dropped->count, sizeof(size_t), &whole->dropped.rows) &&
           table_check_rows(path, whole->numbers.rows, *all);
}

bool slice_read(slice *own, job *work)
{
    const arguments *parsed = work->arguments;
    const char *named = parsed->given[FLAG_WORK];
    if (!ranks_agree(!named || temporary_use(named)))
        return false;
    job_set_reading(work);
    /* The leader learns the ranges of the columns as it reads. */
    const bool needs_ranges = job_needs_ranges(work);
    *own = (slice){.was_dealt = own_rank() > 0 || needs_ranges ||
                                !table_has_slices(parsed->data, &parsed->reading)};
    ranks_tell(0, &own->was_dealt, sizeof own->was_dealt);
    return own->was_dealt ? deal(own, work) : read_own(own, work);
}

void slice_free(slice *own)
{
    dataset_free(&own->data);
    free(own->weights.data);
    free(own->all_labels.data);
    free(own->all_neighbours.data);
    free(own->all_distances.data);
}

bool slice_weigh(slice *own, const job *work)
{
    return !work->arguments->given[FLAG_WEIGHTS] || own->weights.data ||
           ranks_deal(work->numbers[SIDE_WEIGHTS].values.data, own->data.numbers.rows,
                      sizeof(double), &own->weights);
}

/* The ranks learn one after another, so that the scaling is that of a single process to the bit. */
bool slice_standardize(slice *own, job *work)
{
    standardization *scale = &work->scale;
    const exemplar_matrix *numbers = &own->data.numbers;
    scale->columns = allocate_zeros(numbers->columns, sizeof *scale->columns);
    if (!ranks_agree(scale->columns) || !slice_weigh(own, work))
        return false;
    for (size_t rank = 0; rank < count_ranks(); rank++) {
        if (rank == own_rank())
            dataset_learn_scale(&own->data, scale, own->weights.data);
        ranks_tell(rank, scale->columns, numbers->columns * sizeof *scale->columns);
        ranks_tell(rank, &scale->weight, sizeof scale->weight);
    }
    return ranks_agree(dataset_scale(&own->data, scale));
}

/* Takes the rows in rising order, as they are to be kept. */
static bool hand_in_sorted(const slice *own, job *work, const array *rows, array *mine, array *all)
{
    const size_t *sorted = rows->data;
    const size_t bytes = work->data.columns.width * type_size(work->data.columns.type);
    bool done = true;
    for (size_t j = 0; done && j < rows->count; j++) {
        const span record = dataset_original(&own->data, sorted[j] - own->first).record;
        done = array_extend(mine, record.text, record.length, 1);
    }
    if (!ranks_agree(done) || !ranks_collect(mine->data, mine->count, 1, all))
        return false;
    for (size_t j = 0; done && own_rank() == 0 && j < rows->count; j++) {
        const row_origin origin = {.record = {(const char *)all->data + j * bytes, bytes}};
        done =
            originals_add(&work->data.originals, &(batch){{.rows = 1}, &origin}, sorted[j], true);
    }
    return ranks_agree(done);
}

bool slice_hand_in_records(const slice *own, job *work, const size_t *exemplars, size_t count)
{
    array rows = {0}, mine = {0}, all = {0};
    if (own->was_dealt || !work->arguments->reading.keep_records)
        return true;
    bool done = ranks_agree(array_extend(&rows, exemplars, count, sizeof *exemplars));
    if (done) {
        qsort(rows.data, count, sizeof *exemplars, compare_rows);
        done = hand_in_sorted(own, work, &rows, &mine, &all);
    }
    free(rows.data);
    free(mine.data);
    free(all.data);
    return done;
}

/* The leader thins the ranks' previews out as far as it would have thinned its own. */
bool slice_hand_in_preview(const slice *own, preview *some)
{
    const exemplar_matrix *numbers = &own->data.numbers;
    const size_t columns = numbers->columns;
    preview mine = {.rows = {0}}, all = {.rows = {0}};
    bool done = ranks_agree(preview_add_all(&mine, &own->data, own->first)) &&
                ranks_collect(mine.rows.data, mine.rows.count, sizeof(size_t), &all.rows) &&
                ranks_collect(mine.numbers.data, mine.numbers.count, sizeof(double), &all.numbers);
    some->halvings = (unsigned)ranks_most(mine.halvings);
    bool added = true;
    for (size_t i = 0; done && added && i < all.rows.count; i++) {
        const exemplar_matrix row = {(double *)all.numbers.data + i * columns, EXEMPLAR_FP64, 1,
                                     columns};
        added = preview_add(some, &row, ((const size_t *)all.rows.data)[i]);
    }
    preview_free(&mine);
    preview_free(&all);
    return done && ranks_agree(added);
}
