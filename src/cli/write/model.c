/* Describes the job's columns to the library, which writes the model. All categories of a job share
 * one vocabulary, but in a model each column has its own words. */
#include "cli/write/model.h"

#include "cli/base/message.h"
#include "cli/base/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Gives the column the words that its rows or its exemplars have, and numbers the exemplars' anew.
 */
static bool take_words(const job *work, size_t c, const exemplar_model *model)
{
    const vocabulary *all = &work->mixed.words;
    const array *seen = &work->ranges.seen[c];
    const exemplar_matrix *exemplars = &model->exemplars;
    exemplar_column *described = &model->columns[c];
    size_t *places = allocate_zeros(all->words.count, sizeof *places);
    const char **words = places ? allocate_zeros(all->words.count, sizeof *words) : NULL;
    for (size_t j = 0; words && j < exemplars->rows; j++)
        if (!isnan(table_at(exemplars, j, c)))
            places[(size_t)table_at(exemplars, j, c)] = 1;
    for (size_t word = 0; words && word < all->words.count; word++)
        if (places[word] || (word < seen->count && ((const bool *)seen->data)[word]))
            words[places[word] = described->word_count++] = vocabulary_word(all, word);
    for (size_t j = 0; words && j < exemplars->rows; j++) {
        double *x = (double *)exemplars->data + j * exemplars->columns + c;
        *x = isnan(*x) ? *x : (double)places[(size_t)*x];
    }
    free(places);
    described->words = words;
    described->low = described->high = NAN;
    described->range = 0;
    return words != NULL;
}

static bool take_levels(const vocabulary *levels, exemplar_column *described)
{
    const char **words = allocate_zeros(levels->words.count, sizeof *words);
    for (; words && described->word_count < levels->words.count; described->word_count++)
        words[described->word_count] = vocabulary_word(levels, described->word_count);
    described->words = words;
    return words != NULL;
}

static bool describe_column(const job *work, size_t position, size_t c, const exemplar_model *model)
{
    const layout *columns = &work->data.columns;
    const column_ranges *ranges = &work->ranges;
    const column_kind kind = columns->kinds[position];
    exemplar_column *described = &model->columns[c];
    *described = (exemplar_column){
        columns->names ? columns->names[position] : NULL,
        position,
        kind == KIND_CATEGORY || kind == KIND_CODE         ? EXEMPLAR_COLUMN_CATEGORY
        : kind == KIND_RANK                                ? EXEMPLAR_COLUMN_RANK
        : kind == KIND_DATE || kind == KIND_DAY_FIRST_DATE ? EXEMPLAR_COLUMN_DATE
                                                           : EXEMPLAR_COLUMN_NUMBER,
        kind == KIND_DAY_FIRST_DATE,
        .low = ranges->lows ? ranges->lows[c] : NAN,
        ranges->lows ? ranges->highs[c] : NAN,
        ranges->lows ? ranges->widths[c] : 0,
        work->mixed.weights ? work->mixed.weights[c] : 1};
    standardization_describe(&work->scale, c, described);
    return kind == KIND_CATEGORY
               ? take_words(work, c, model)
               : kind != KIND_RANK || take_levels(columns->levels[position], described);
}

static bool describe(const picks *own, const double *vectors, exemplar_model *model)
{
    const job *work = own->work;
    const layout *columns = &work->data.columns;
    const size_t picked = own->result.count * columns->used;
    double *numbers = (double *)model->exemplars.data;
    memcpy(numbers, vectors, picked * sizeof *numbers);
    /* Given vectors follow the exemplars, as their labels do. */
    for (size_t at = 0; at < work->given.numbers.rows * columns->used; at++)
        numbers[picked + at] =
            table_at(&work->given.numbers, at / columns->used, at % columns->used);
    for (size_t c = 0, used = 0; c < columns->width; used += columns->roles[c++] == ROLE_USED)
        if (columns->roles[c] == ROLE_USED &&
            !describe_column(work, c, used ^ columns->swaps_places, model))
            return false;
    return true;
}

static void note_other_labels(const picks *own)
{
    const char *cause = own->result.loads ? "capacities"
                        : own->groups     ? "groups"
                        : !own->result.labels_exact && own->result.labels
                            ? "many exemplars on a graph"
                            : NULL;
    if (cause)
        note("the model gives each row its nearest exemplar, which with %s need not be its label "
             "here",
             cause);
}

bool model_save(const picks *own, const double *vectors)
{
    const job *work = own->work;
    const arguments *parsed = work->arguments;
    const char *path = parsed->given[FLAG_SAVE];
    if (!path)
        return true;
    const layout *columns = &work->data.columns;
    const size_t count = own->result.count + work->given.numbers.rows;
    exemplar_model model = {sizeof model,
                            parsed->options.metric,
                            parsed->options.degree,
                            parsed->options.gamma,
                            parsed->given[FLAG_COEF0] ? parsed->values[FLAG_COEF0].number : 1,
                            parsed->options.packed,
                            columns->has_signed_bytes,
                            parsed->given[FLAG_MISSING],
                            columns->width,
                            allocate_zeros(columns->used, sizeof(exemplar_column)),
                            {allocate_zeros(count * columns->used, sizeof(double)), EXEMPLAR_FP64,
                             count, columns->used}};
    output file;
    const bool done =
        model.columns && model.exemplars.data && describe(own, vectors, &model) &&
        output_open(&file, path) &&
        output_close(&file, exemplar_model_write(&model, file.stream) == EXEMPLAR_OK ||
                                FAIL("%s: %s", path, exemplar_error()));
    for (size_t c = 0; model.columns && c < columns->used; c++)
        free((void *)model.columns[c].words);
    free(model.columns);
    free((void *)model.exemplars.data);
    if (done)
        note_other_labels(own);
    return done;
}
