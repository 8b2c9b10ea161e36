/* The rules for columns. python/exemplar/_roles.py has the same ones for data frames. A column of
 * numbers with a few stray words stays one of numbers, so that those get an error. */
#include "cli/read/columns/roles.h"

#include <stdio.h>
#include <stdlib.h>

/* No number that people write has more digits. */
enum { LEAST_NAMES = 4, MOST_DIGITS = 20 };

static size_t filled(const field_facts *own)
{
    return own->numbers + own->words;
}

/* Whole numbers in lists of several lengths are tokens or tags. Any other list that differs in
 * length is a vector with a flaw. */
static field_form form_of(const field_facts *own, const read_options *options, bool takes_any_list)
{
    const bool is_even = own->shortest == own->longest;
    if (own->is_hexadecimal)
        return FORM_HEXADECIMAL;
    if (2 * own->lists > filled(own) && own->longest > 0)
        return is_even || own->has_fractions || takes_any_list ? FORM_LIST : FORM_PLAIN;
    return options->has_bits && !options->is_packed && own->bit_strings == filled(own) &&
                   own->longest > 1 && (is_even || own->longest > MOST_DIGITS)
               ? FORM_BITS
               : FORM_PLAIN;
}

/* With `is_lenient`, a stray word makes categories of a column, and so gets no error. */
static column_kind mixed_kind(const field_facts *own, bool is_lenient)
{
    const size_t dates = own->day_first > own->month_first ? own->day_first : own->month_first;
    if (own->levels.words.count > 0)
        return KIND_RANK;
    if (own->is_category)
        return KIND_CATEGORY;
    if (is_lenient && own->words > 0 && dates < filled(own))
        return KIND_CATEGORY;
    if (10 * dates > 9 * filled(own))
        return own->day_first > own->month_first ? KIND_DAY_FIRST_DATE : KIND_DATE;
    return own->padded > 0 ||
                   (10 * own->words > filled(own) && (own->words > 1 || own->numbers < 3))
               ? KIND_CATEGORY
               : KIND_NUMBER;
}

static column_role role_of(const field_facts *own, column_kind kind, bool is_mixed)
{
    if (own->is_index)
        return own->words > own->numbers ? ROLE_TEXT : ROLE_INDEX;
    if (own->is_other)
        return ROLE_IGNORED;
    if (filled(own) == 0)
        return own->gaps > 0 ? ROLE_USED : ROLE_EMPTY;
    if (kind == KIND_CATEGORY && !own->is_category)
        return filled(own) >= LEAST_NAMES && facts_distinct(own) > 0.9 * (double)filled(own)
                   ? ROLE_TEXT
                   : ROLE_USED;
    return is_mixed || kind == KIND_TRUTH || own->words <= own->numbers ? ROLE_USED : ROLE_TEXT;
}

static void judge_field(const reading *file, size_t f, bool takes_any_list)
{
    layout *columns = file->columns;
    const field_facts *own = &columns->facts[f];
    const bool is_mixed = file->options->categories;
    const field_form form = columns->fields[f].form =
        own->is_index ? FORM_PLAIN : form_of(own, file->options, takes_any_list);
    columns->fields[f].width = form == FORM_PLAIN ? 1 : own->longest;
    columns->kinds[f] = form != FORM_PLAIN                             ? KIND_NUMBER
                        : own->truths > 0 && own->truths == own->words ? KIND_TRUTH
                        : is_mixed ? mixed_kind(own, file->options->takes_all_plain)
                                   : KIND_NUMBER;
    columns->roles[f] = form != FORM_PLAIN ? ROLE_USED : role_of(own, columns->kinds[f], is_mixed);
    const bool is_folder = f >= columns->field_count - columns->folder_count;
    if (form == FORM_PLAIN && (is_folder ? !is_mixed : own->lists > 0 && !columns->is_text))
        columns->roles[f] = ROLE_IGNORED;
    columns->levels[f] = &own->levels;
}

static char *element_name(const layout_field *field, size_t number)
{
    const size_t room = strlen(field->name) + sizeof "[1048576]";
    char *name = allocate_zeros(room, 1);
    if (name)
        snprintf(name, room, field->form == FORM_PLAIN ? "%s" : "%s[%zu]", field->name, number);
    return name;
}

static bool spread_vectors(layout *columns, const char *file)
{
    size_t width = 0;
    bool has_vectors = false;
    for (size_t f = 0; f < columns->field_count && width <= MOST_COLUMNS; f++) {
        columns->fields[f].first = width;
        width += columns->fields[f].width;
        has_vectors = has_vectors || columns->fields[f].form != FORM_PLAIN;
    }
    if (width > MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", file, MOST_COLUMNS);
    if (!has_vectors)
        return true;
    layout wide = {0};
    bool done = layout_init(&wide, width) && (!columns->names || layout_init_names(&wide));
    for (size_t f = 0, c = 0; done && f < columns->field_count; f++)
        for (size_t i = 0; done && i < columns->fields[f].width; i++, c++) {
            wide.roles[c] = columns->roles[f];
            wide.kinds[c] = columns->kinds[f];
            wide.levels[c] = columns->levels[f];
            done = !wide.names || (wide.names[c] = element_name(&columns->fields[f], i));
        }
    if (done)
        layout_swap_columns(columns, &wide);
    layout_free(&wide);
    return done;
}

bool find_roles(const reading *file)
{
    layout *columns = file->columns;
    if (!columns->facts)
        return true;
    for (int takes_any_list = 0;
         takes_any_list == 0 || (takes_any_list == 1 && count_role(columns, ROLE_USED) == 0);
         takes_any_list++)
        for (size_t f = 0; f < columns->field_count; f++)
            judge_field(file, f, takes_any_list);
    if (columns->starts_with_name)
        columns->roles[0] = ROLE_TEXT;
    return spread_vectors(columns, file->in.name);
}

bool choose_vector(const reading *file)
{
    layout *columns = file->columns;
    listing vectors = {0};
    column_run chosen = {0};
    for (column_run run = {0}; next_run(columns, &run);)
        if (run.is_vector && count_in_run(columns, run, ROLE_USED) > 0) {
            listing_add(&vectors, run_label(columns, run).text);
            chosen = run;
        }
    if (vectors.count > 1)
        return FAIL("%s has %zu columns of vectors: %s (--columns picks one, or several to be used "
                    "side by side)",
                    file->in.name, vectors.count, vectors.text);
    for (size_t c = 0; vectors.count == 1 && c < columns->width; c++)
        if (columns->roles[c] == ROLE_USED && c - chosen.first >= chosen.width)
            columns->roles[c] = ROLE_IGNORED;
    return true;
}

bool find_type(const reading *file)
{
    layout *columns = file->columns;
    const read_options *options = file->options;
    size_t size = options->categories || columns->has_pairs || !columns->facts ? sizeof(double) : 1;
    for (size_t f = 0; columns->facts && f < columns->field_count; f++) {
        const layout_field *field = &columns->fields[f];
        const field_facts *own = &columns->facts[f];
        if (count_in_run(columns, (column_run){field->first, field->width}, ROLE_USED) == 0)
            continue;
        if (field->form >= FORM_BITS && options->is_packed)
            return FAIL("%s: its bits are read one by one, so it takes no --packed", file->in.name);
        const size_t needed = field->form >= FORM_BITS                ? 1
                              : own->size && own->words == own->lists ? own->size
                                                                      : sizeof(double);
        size = needed > size ? needed : size;
        columns->has_signed_bytes |= own->has_negatives;
    }
    columns->has_signed_bytes &= options->is_packed;
    if (columns->fields)
        columns->type = size == 1               ? EXEMPLAR_UINT8
                        : size == sizeof(float) ? EXEMPLAR_FP32
                                                : EXEMPLAR_FP64;
    return true;
}
