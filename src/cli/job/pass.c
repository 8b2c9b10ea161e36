/* One reading of a job's data in batches. It refuses a file that has changed since the first
 * reading. */
#include "cli/job/pass.h"

#include "cli/base/message.h"
#include "cli/base/progress.h"
#include "cli/options/outputs.h"
#include "cli/read/files.h"

static bool refuse_change(const job *work)
{
    return FAIL("%s: the file changed while it was being read", work->arguments->data);
}

static bool take_batch(void *context, const batch *rows)
{
    pass *own = context;
    job *work = own->work;
    if (own->readings == 0 && own->input_rows == 0 &&
        !check_fit(work->arguments, &work->data.columns))
        return false;
    if (rows->numbers.columns != work->data.columns.used)
        return refuse_change(work);
    own->input_rows = rows->input_rows;
    batch scaled = *rows;
    work->numbers[SIDE_WEIGHTS].values.count = 0;
    const bool done =
        weights_take(&work->numbers[SIDE_WEIGHTS], &work->data.columns, rows) &&
        (!own->scales || standardization_apply(&work->scale, &scaled.numbers, &own->scaled)) &&
        own->take(own->context, &scaled, work->numbers[SIDE_WEIGHTS].values.data);
    own->rows += rows->numbers.rows;
    if (own->all_rows > 0)
        progress_show((double)own->rows / own->all_rows, NULL);
    else
        progress_count(own->rows);
    return done;
}

bool pass_read(pass *own)
{
    job *work = own->work;
    const bool is_first = own->readings == 0;
    const size_t rows = own->rows;
    layout again = {0};
    read_options options = work->reading;
    options.continues = !is_first;
    options.like = is_first ? NULL : &work->data.columns;
    own->rows = own->input_rows = 0;
    const bool quiet = silence_notes(true);
    silence_notes(quiet || !is_first);
    const bool done =
        files_stream(work->arguments->data, &options, is_first ? &work->data.columns : &again,
                     (row_sink){take_batch, own}) &&
        weights_finish(&work->numbers[SIDE_WEIGHTS], own->input_rows);
    silence_notes(quiet);
    layout_free(&again);
    progress_clear();
    own->readings++;
    return done && (is_first || own->rows == rows || refuse_change(work));
}
