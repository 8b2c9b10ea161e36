/* The course of a command on data: check the outputs, read, scale, make the problem, and free it
 * all. The library's progress and notes are passed on to the user here. */
#include "cli/job/job.h"

#include "cli/base/interrupt.h"
#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/profile.h"
#include "cli/base/progress.h"
#include "cli/base/suggest.h"
#include "cli/base/temporary.h"
#include "cli/job/groups.h"
#include "cli/options/outputs.h"
#include "cli/read/files.h"
#include "cli/read/input/source.h"

#include <stdlib.h>
#include <string.h>

static int on_progress(void *context, double done)
{
    const job *work = context;
    if (work->shows_progress && work->info->loss > 0)
        progress_gap(work->info->loss, work->info->loss_bound);
    else if (work->shows_progress)
        progress_show(done, work->info->stage);
    return interrupted() || (work->deadline > 0 && seconds_now() > work->deadline);
}

static void on_note(void *context, const char *text)
{
    (void)context;
    note("%s", text);
}

bool job_match_columns(const job *work, const layout *wanted, const char *path, dataset *rows,
                       bool by_rows)
{
    const layout *own = &rows->columns;
    /* Places have been put in order by their own names. */
    if (!wanted->names || !dataset_has_names(rows, !by_rows) ||
        (work->reading.has_places && !by_rows))
        return true;
    name_index names = {.names = {0}};
    size_t *order = allocate_zeros(wanted->used, sizeof *order);
    bool done = order != NULL;
    for (size_t i = 0; done && i < (by_rows ? wanted->used : own->width); i++)
        if (by_rows || own->roles[i] == ROLE_USED)
            done =
                name_index_add(&names, by_rows ? dataset_name(rows, false, i)
                                               : copy_text(own->names[i], strlen(own->names[i])));
    for (size_t c = 0, used = 0; done && c < wanted->width; c++)
        if (wanted->roles[c] == ROLE_USED) {
            order[used] = name_index_find(&names, wanted->names[c], used);
            done = order[used++] < REPEATED_NAME ||
                   FAIL("%s does not name the column %s of the data exactly once", input_name(path),
                        label_of(wanted, c).text);
        }
    done = done && dataset_reorder_columns(rows, order);
    name_index_free(&names);
    free(order);
    return done;
}

read_options job_options_beside(const job *work)
{
    return (read_options){.like = &work->data.columns,
                          .categories = work->reading.categories,
                          .missing = work->reading.missing,
                          .has_places = work->reading.has_places,
                          .has_bits = work->reading.has_bits,
                          .is_packed = work->reading.is_packed};
}

bool job_match_vectors(const job *work, const char *path, dataset *vectors)
{
    const size_t columns = work->data.columns.used;
    return (vectors->numbers.columns == columns ||
            FAIL("%s has %zu columns, but %s has %zu", input_name(path), vectors->numbers.columns,
                 input_name(work->arguments->data), columns)) &&
           job_match_columns(work, &work->data.columns, path, vectors, false) &&
           dataset_scale(vectors, &work->scale);
}

bool job_read_vectors(const job *work, const char *path, dataset *vectors)
{
    const read_options options = job_options_beside(work);
    return dataset_read(vectors, path, &options, (row_sink){0}) &&
           job_match_vectors(work, path, vectors);
}

bool job_read_e0(job *work)
{
    const char *path = work->arguments->given[FLAG_E0];
    const size_t columns = work->data.columns.used;
    read_options options = job_options_beside(work);
    options.may_be_column = true;
    exemplar_matrix *e0 = &work->e0.numbers;
    if (work->reading.categories && !work->model &&
        !mixed_describe(&work->mixed, &work->data.columns,
                        work->arguments->given[FLAG_COLUMN_WEIGHTS],
                        input_name(work->arguments->data)))
        return false;
    if (work->arguments->options.e0 != EXEMPLAR_E0_VECTOR)
        return true;
    if (!dataset_read(&work->e0, path, &options, (row_sink){0})) {
        suggestion nearest = suggest_for(path, strlen(path));
        suggest_choices(&nearest, "origin|mean|none");
        return FAIL("--e0 takes origin, mean, none, or a file that holds one row%s",
                    nearest.advice);
    }
    /* A one-dimensional array reads as a column, and so does a Series of pandas. */
    const bool is_column = e0->columns == 1 && e0->rows == columns && columns > 1;
    if (is_column) {
        e0->columns = e0->rows;
        e0->rows = 1;
    }
    if (e0->rows != 1 || e0->columns != columns)
        return FAIL("%s has %zu rows of %zu columns, but e0 must be one row of %zu",
                    input_name(path), e0->rows, e0->columns, columns);
    return job_match_columns(work, &work->data.columns, path, &work->e0, is_column) &&
           dataset_scale(&work->e0, &work->scale);
}

bool job_needs_ranges(const job *work)
{
    const arguments *parsed = work->arguments;
    const bool saves = parsed->given[FLAG_SAVE] != NULL;
    return work->reading.categories
               ? saves || parsed->given[FLAG_REPORT] || parsed->command == STREAM
               : saves && parsed->given[FLAG_STANDARDIZE];
}

bool job_learn_ranges(job *work, const exemplar_matrix *rows)
{
    return !job_needs_ranges(work) || ranges_learn(&work->ranges, &work->data.columns, rows,
                                                   work->arguments->given[FLAG_SAVE] != NULL);
}

static bool weigh_batch(void *context, const batch *rows)
{
    job *work = context;
    for (const row_origin *row = rows->origins; row < rows->origins + rows->numbers.rows; row++)
        if (work->reading.side_names[SIDE_GROUPS] &&
            !array_append(&work->groups, &row->group, sizeof row->group))
            return false;
    for (row_side side = 0; side < SIDE_GROUPS; side++)
        if (!weights_take(&work->numbers[side], &work->data.columns, rows))
            return false;
    return job_learn_ranges(work, &rows->numbers);
}
bool job_read_data(job *work, const read_options *options)
{
    return dataset_read(&work->data, work->arguments->data, options, (row_sink){weigh_batch, work});
}

/* Rows that other ranks have read are binary, and so have no names. */
static bool finish_weights(const job *work, row_weights *own)
{
    const dataset *data = &work->data;
    bool done = true;
    for (size_t i = own->values.count; done && own->path && i < data->numbers.rows; i++) {
        const row_origin origin = {input_number(&data->dropped, i), {"", 0}, {"", 0}};
        done = weights_take(own, &data->columns, &(batch){{.rows = 1}, &origin, origin.number + 1});
    }
    return done && weights_finish(own, data->dropped.input_rows);
}

bool job_read_list(job *work, row_side side, size_t count, const char *owner)
{
    const char *path = side_file(work->arguments, side);
    dataset file;
    bool done = dataset_read(&file, path, &(read_options){0}, (row_sink){0}) &&
                ((file.numbers.rows * file.numbers.columns == count &&
                  (file.numbers.rows == 1 || file.numbers.columns == 1)) ||
                 FAIL("%s must have one %s for each of the %s %zu %s", input_name(path),
                      side_table[side].noun, owner, count, work->model ? "exemplars" : "columns"));
    for (size_t c = 0; done && c < count; c++)
        done = array_append(&work->numbers[side].values, &(double){table_at(&file.numbers, 0, c)},
                            sizeof(double));
    dataset_free(&file);
    return done;
}

/* The candidates of a precomputed matrix are its columns, so those have the costs and the like. */
static bool finish_side(job *work, row_side side)
{
    const size_t columns = work->data.columns.used;
    if (!side_table[side].of_candidates || !job_is_precomputed(work))
        return finish_weights(work, &work->numbers[side]);
    if (work->numbers[side].column_name && work->data.numbers.rows != columns)
        return FAIL("the matrix is not square, so the %s of its columns must come from a file",
                    side_table[side].nouns);
    return !side_file(work->arguments, side) || job_read_list(work, side, columns, "matrix's");
}

bool job_finish_sides(job *work)
{
    for (row_side side = 0; side < SIDE_GROUPS; side++)
        if (!finish_side(work, side))
            return false;
    return true;
}

void job_set_numbers(const job *work, exemplar_select_options *options)
{
    const double *numbers[SIDES] = {0};
    for (row_side side = 0; side < SIDE_GROUPS; side++)
        numbers[side] = (side_table[side].of_candidates ? job_of_candidates(work) : work)
                            ->numbers[side]
                            .values.data;
    set_side_numbers(options, numbers);
}

bool job_is_precomputed(const job *work)
{
    return work->arguments->options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
}

numbering job_numbering(const job *work)
{
    const job *own = job_of_candidates(work);
    return (numbering){&own->data, job_is_precomputed(work), input_name(own->arguments->data)};
}

void job_set_reading(job *work)
{
    work->reading = work->arguments->reading;
    work->reading.groups = &work->group_names;
    work->scale.is_rounded = work->arguments->given[FLAG_SAVE] != NULL;
    if (work->arguments->options.metric == EXEMPLAR_METRIC_GOWER)
        work->reading.categories = &work->mixed.words;
}

bool job_open(job *work)
{
    const arguments *parsed = work->arguments;
    const bool has_others = pool_path(parsed) || job_is_precomputed(work) || work->model;
    for (row_side side = 0; side < SIDE_GROUPS; side++)
        work->numbers[side] = (row_weights){
            side_table[side].of_candidates && has_others ? NULL : side_file(parsed, side),
            parsed->data, side, parsed->reading.side_names[side]};
    job_set_reading(work);
    work->data.keeps_records = parsed->reading.keep_records;
    return check_outputs(parsed) &&
           (!parsed->given[FLAG_WORK] || temporary_use(parsed->given[FLAG_WORK])) &&
           (!parsed->custom_path || text_read(parsed->custom_path, &work->source));
}

bool job_read(job *work)
{
    const arguments *parsed = work->arguments;
    const char *groups = side_file(parsed, SIDE_GROUPS);
    return job_open(work) && work->steps->read(work) && check_fit(parsed, &work->data.columns) &&
           job_finish_sides(work) &&
           (!groups || groups_read(groups, &work->data, &work->group_names, &work->groups)) &&
           note_twins(&work->group_names, "groups") &&
           note_twins(&work->mixed.words, "categories") &&
           (!parsed->given[FLAG_STANDARDIZE] || work->steps->standardize(work)) &&
           job_read_e0(work);
}

exemplar_options job_options(job *work)
{
    exemplar_options options = work->arguments->options;
    options.e0_vector = work->e0.numbers.data ? &work->e0.numbers : NULL;
    options.coef0 =
        work->arguments->given[FLAG_COEF0] ? &work->arguments->values[FLAG_COEF0].number : NULL;
    options.source = work->source;
    options.categories = work->mixed.categories.data;
    options.category_count = work->mixed.categories.count;
    const bool has_ranges = work->reading.categories && work->ranges.lows;
    options.ranges = has_ranges ? work->ranges.widths : NULL;
    options.middles = has_ranges ? work->ranges.middles : NULL;
    options.column_weights = work->mixed.weights;
    options.progress = on_progress;
    options.progress_context = work;
    options.note = on_note;
    options.lend_ground = 1;
    return options;
}

void job_runs_on(job *work, const exemplar_info *info)
{
    work->info = info;
    catch_interrupt();
    if (work->arguments->options.kernel == EXEMPLAR_KERNEL_CELL && strcmp(info->device, "cpu") == 0)
        note("the device is cpu, which has no cell kernel (add --device opencl to run it)");
}

bool job_start(job *work)
{
    work->started = seconds_now();
    if (!work->steps->start(work))
        return false;
    job_runs_on(work, exemplar_problem_info(work->problem));
    work->shows_progress = true;
    progress_start(!work->arguments->given[FLAG_QUIET]);
    return true;
}

bool job_stop(job *work, exemplar_status status)
{
    work->seconds = seconds_now() - work->started;
    progress_clear();
    if (work->info)
        profile_add(&work->profile, work->info->profile);
    work->interrupted = status == EXEMPLAR_ERROR_CANCELLED;
    if (status != EXEMPLAR_OK)
        return FAIL("%s", work->interrupted ? "interrupted" : exemplar_error());
    release_interrupt();
    const exemplar_info *info = work->info;
    const exemplar_type precision = work->arguments->options.precision;
    if (!info)
        return true;
    if (info->host_sets > 0 && (precision != EXEMPLAR_FP64 || strcmp(info->device, "cpu") != 0))
        note("%s was too coarse for %zu sets, which the host computed in double precision",
             choice_name(FLAG_PRECISION, precision), info->host_sets);
    return true;
}

static void free_own(job *work)
{
    dataset_free(&work->data);
    dataset_free(&work->e0);
    dataset_free(&work->given);
    for (row_side side = 0; side < SIDE_GROUPS; side++)
        weights_free(&work->numbers[side]);
    vocabulary_free(&work->group_names);
    free(work->groups.data);
    mixed_free(&work->mixed);
    ranges_free(&work->ranges);
    free(work->scale.columns);
    free(work->source);
}

int job_close(job *work, bool done)
{
    if (work->arguments->given[FLAG_PROFILE] && !work->arguments->given[FLAG_JSON] &&
        work->seconds > 0) {
        fflush(results());
        profile_print(stderr, "exemplar: ", &work->profile);
    }
    exemplar_problem_free(work->problem);
    free_own(work);
    if (work->pool) {
        free_own(work->pool);
        files_free((array *)&work->pool->arguments->paths);
    }
    free(work->pool);
    if (work->interrupted)
        return EXIT_INTERRUPTED;
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
