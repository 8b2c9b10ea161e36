/* Compares the exemplars with all rows, column by column. The job has read only the columns that it
 * uses, so the file is read once more, as a mixed table and in constant memory. */
#include "cli/write/report/page.h"

#include "cli/base/message.h"
#include "cli/read/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* So many columns are compared, and so many categories of each. Where the distances use more than
 * the third count of columns, those are a vector and are left out. */
enum { MOST_COMPARED = 40, MOST_CATEGORIES = 12, MOST_USED = 16 };

enum { EXEMPLARS, ALL_ROWS, SUBSETS };

typedef struct {
    const page *own;
    layout columns;
    mixed_columns mixed;
    size_t *wanted, next; /* the exemplars' rows, rising */
    preview subsets[SUBSETS];
    array values[SUBSETS]; /* of one column, rising and without the missing ones */
} comparing;

static bool take_batch(void *context, const batch *rows)
{
    comparing *work = context;
    const exemplar_matrix *numbers = &rows->numbers;
    bool done = true;
    for (size_t i = 0; done && i < numbers->rows; i++) {
        const exemplar_matrix row = {(const char *)numbers->data +
                                         i * numbers->columns * type_size(numbers->type),
                                     numbers->type, 1, numbers->columns};
        const bool is_exemplar = work->next < work->own->own->result.count &&
                                 work->wanted[work->next] == rows->origins[i].number;
        done = preview_add(&work->subsets[ALL_ROWS], &row, rows->origins[i].number) &&
               (!is_exemplar || preview_add(&work->subsets[EXEMPLARS], &row, work->next++));
    }
    return done;
}

/* The report can do without, so a file that does not read this way is no error. */
static bool read_again(comparing *work)
{
    const job *source = work->own->own->source;
    const read_options *first = &source->reading;
    const read_options options = {first->format,
                                  first->separator,
                                  first->mark,
                                  first->header,
                                  first->comments,
                                  first->skips,
                                  first->skip,
                                  .missing = first->missing,
                                  first->array,
                                  .categories = &work->mixed.words,
                                  .has_bits = first->has_bits,
                                  .paths = first->paths,
                                  first->shared_path,
                                  .takes_all_plain = true,
                                  .threads = first->threads,
                                  .streams = first->streams};
    const bool was_quiet = silence_notes(true);
    silence_complaints(true);
    const bool done = files_stream(source->arguments->data, &options, &work->columns,
                                   (row_sink){take_batch, work});
    silence_complaints(false);
    silence_notes(was_quiet);
    return done && work->subsets[EXEMPLARS].rows.count > 0;
}

static bool sort_values(comparing *work, size_t used)
{
    for (size_t s = 0; s < SUBSETS; s++) {
        const preview *some = &work->subsets[s];
        array *values = &work->values[s];
        values->count = 0;
        for (size_t i = 0; i < some->rows.count; i++) {
            const double x = ((const double *)some->numbers.data)[i * some->columns + used];
            if (!isnan(x) && !array_append(values, &x, sizeof x))
                return false;
        }
        if (values->count > 0)
            qsort(values->data, values->count, sizeof(double), compare_numbers);
    }
    return true;
}

static void write_value(const comparing *work, size_t place, double x)
{
    const char *word = mixed_word(&work->mixed, &work->columns, place, x, &(date_text){""});
    if (word)
        write_name(work->own->to, word);
    else
        fprintf(work->own->to, "%.6g", x);
}

/* Ends a row of the table with those counts. */
static void write_shares(const comparing *work, const size_t counts[SUBSETS])
{
    double percents[SUBSETS];
    for (size_t s = 0; s < SUBSETS; s++)
        fprintf(work->own->to, "<td>%.1f%%",
                percents[s] = 100 * (double)counts[s] / (double)work->subsets[s].rows.count);
    fprintf(work->own->to,
            "<td class='name'><span style='width:%.0fpx'></span><span class='all' "
            "style='width:%.0fpx'></span>",
            percents[EXEMPLARS], percents[ALL_ROWS]);
}

static size_t count_of(const array *values, double x)
{
    size_t count = 0;
    for (size_t i = 0; i < values->count; i++)
        count += ((const double *)values->data)[i] == x;
    return count;
}

/* Writes the values that all rows have most often, and returns how many differ. */
static size_t find_commonest(const array *values, double commonest[MOST_CATEGORIES + 1])
{
    const double *all = values->data;
    size_t counts[MOST_CATEGORIES + 1], distinct = 0;
    for (size_t first = 0, end = 0; first < values->count; first = end, distinct++) {
        while (end < values->count && all[end] == all[first])
            end++;
        size_t at = distinct < MOST_CATEGORIES ? distinct : MOST_CATEGORIES;
        for (; at > 0 && counts[at - 1] < end - first; at--) {
            counts[at] = counts[at - 1];
            commonest[at] = commonest[at - 1];
        }
        counts[at] = end - first;
        commonest[at] = all[first];
    }
    return distinct;
}

static void write_categories(const comparing *work, size_t place, const double *values,
                             size_t count)
{
    size_t rest[SUBSETS] = {work->values[EXEMPLARS].count, work->values[ALL_ROWS].count};
    for (size_t j = 0; j < count; j++) {
        size_t counts[SUBSETS];
        for (size_t s = 0; s < SUBSETS; s++)
            rest[s] -= counts[s] = count_of(&work->values[s], values[j]);
        fputs("\n<tr><td class='name'>", work->own->to);
        write_value(work, place, values[j]);
        write_shares(work, counts);
    }
    if (rest[EXEMPLARS] + rest[ALL_ROWS] > 0) {
        fputs("\n<tr><td class='name'><em>others</em>", work->own->to);
        write_shares(work, rest);
    }
}

static void write_spread(const comparing *work, size_t place)
{
    static const char *const names[] = {"lowest", "lower quartile", "median", "upper quartile",
                                        "highest"};
    for (size_t j = 0; j < LENGTH(names); j++) {
        fprintf(work->own->to, "\n<tr><td class='name'><em>%s</em>", names[j]);
        for (const array *values = work->values; values < work->values + SUBSETS; values++) {
            fputs("<td>", work->own->to);
            if (values->count > 0)
                write_value(work, place,
                            ((const double *)values->data)[(j * (values->count - 1) + 2) / 4]);
        }
        fputs("<td>", work->own->to);
    }
}

/* Numbers with few values, such as those of classes, count as categories. */
static void write_column(const comparing *work, size_t place)
{
    FILE *to = work->own->to;
    const layout *columns = &work->columns;
    double commonest[MOST_CATEGORIES + 1];
    const size_t distinct = find_commonest(&work->values[ALL_ROWS], commonest);
    fputs("<table class='bars'><tr><th class='name'>", to);
    if (columns->names)
        write_name(to, columns->names[place]);
    else
        fprintf(to, "column %zu", place);
    fputs("<th>exemplars<th>all rows<th>", to);
    if (distinct <= MOST_CATEGORIES && columns->kinds[place] != KIND_CATEGORY)
        qsort(commonest, distinct, sizeof *commonest, compare_numbers);
    if (distinct <= MOST_CATEGORIES || columns->kinds[place] == KIND_CATEGORY)
        write_categories(work, place, commonest,
                         distinct < MOST_CATEGORIES ? distinct : MOST_CATEGORIES);
    else
        write_spread(work, place);
    const size_t missing[] = {work->subsets[EXEMPLARS].rows.count - work->values[EXEMPLARS].count,
                              work->subsets[ALL_ROWS].rows.count - work->values[ALL_ROWS].count};
    if (missing[EXEMPLARS] + missing[ALL_ROWS] > 0) {
        fputs("\n<tr><td class='name'><em>missing</em>", to);
        write_shares(work, missing);
    }
    fputs("</table>\n", to);
}

static bool is_part_of_vector(const layout *first, size_t place)
{
    return first->used > MOST_USED && place < first->width && first->roles[place] == ROLE_USED;
}

static bool write_all(comparing *work)
{
    const layout *columns = &work->columns, *first = &work->own->own->source->data.columns;
    const preview *all = &work->subsets[ALL_ROWS];
    size_t count = 0;
    for (size_t c = 0, used = 0; c < columns->width && count < MOST_COMPARED;
         used += columns->roles[c++] == ROLE_USED) {
        if (columns->roles[c] != ROLE_USED || is_part_of_vector(first, c))
            continue;
        if (count++ == 0)
            fprintf(work->own->to,
                    "<h2>Columns</h2><p>The exemplars beside %s%zu rows, each of which counts "
                    "once.</p><div class='columns'>",
                    all->halvings ? "a sample of " : "all ", all->rows.count);
        if (!sort_values(work, used))
            return false;
        write_column(work, c);
    }
    fputs(count > 0 ? "</div>\n" : "", work->own->to);
    return true;
}

bool write_column_shares(const page *own)
{
    const picks *all = own->own;
    const layout *first = &all->source->data.columns;
    if (!own->vectors || (first->used > MOST_USED && first->used == first->width) ||
        all->result.count == 0)
        return true;
    if (!files_can_be_read_again(&all->source->arguments->paths, &(const char *){0})) {
        fputs("<h2>Columns</h2><p>They are compared only for a file, as a pipe cannot be read "
              "again.</p>",
              own->to);
        return true;
    }
    comparing work = {own, .wanted = allocate_zeros(all->result.count, sizeof(size_t))};
    bool done = work.wanted != NULL;
    if (done)
        qsort(memcpy(work.wanted, all->numbers, all->result.count * sizeof(size_t)),
              all->result.count, sizeof(size_t), compare_rows);
    done = done && (!read_again(&work) || write_all(&work));
    for (size_t s = 0; s < SUBSETS; s++) {
        preview_free(&work.subsets[s]);
        free(work.values[s].data);
    }
    layout_free(&work.columns);
    mixed_free(&work.mixed);
    free(work.wanted);
    return done;
}
