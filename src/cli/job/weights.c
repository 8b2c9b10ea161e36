/* Matches the rows of a weights file to those of DATA. The names are the columns that both headers
 * have or, failing that, the pair of text columns that agree most in DATA's first rows. */
#include "cli/job/weights.h"

#include "cli/base/names.h"
#include "cli/read/text/records.h"

#include <stdlib.h>

static bool is_name(column_role role)
{
    return role == ROLE_TEXT || role == ROLE_INDEX;
}

/* A new string with those fields of the row. Only a plain table is split again; in any other format
 * the row's whole name stands for each field. */
static char *key_of(const layout *columns, const key_columns *key, row_origin row)
{
    if (columns->format != FORMAT_TEXT)
        return name_as_utf8(row.name.text, row.name.length);
    splitter splitting;
    splitter_init(&splitting, columns->separator, ANSWER_NO);
    record whole;
    array text = {0};
    bool done = split_line(&splitting, row.record, &whole) != RECORD_FAILED;
    for (size_t i = 0; done && i < key->count; i++) {
        const span field =
            splitting.open ? row.name : field_at(&whole, field_of_column(columns, key->columns[i]));
        done = array_extend(&text, ", ", i ? 2 : 0, 1) &&
               array_extend(&text, field.text, field.length, 1);
    }
    char *joined = done ? name_as_utf8(text.data, text.count) : NULL;
    splitter_free(&splitting);
    free(text.data);
    return joined;
}

static bool index_names(row_weights *own, const key_columns *key)
{
    name_index_free(&own->names);
    for (size_t i = 0; i < own->file.numbers.rows; i++)
        if (!name_index_add(&own->names,
                            key_of(&own->file.columns, key, dataset_original(&own->file, i))))
            return false;
    return true;
}

/* Returns the column of DATA with the same name as that of the file, or DATA's width. */
static size_t namesake(const layout *file, size_t column, const layout *data)
{
    size_t c = file->names && data->names && *file->names[column] && data->format == FORMAT_TEXT
                   ? 0
                   : data->width;
    while (c < data->width && strcmp(data->names[c], file->names[column]) != 0)
        c++;
    return c;
}

/* Of two columns of numbers, the first is an identifier if DATA has a column of its name. */
static bool find_weights(row_weights *own, const layout *data)
{
    layout *columns = &own->file.columns;
    const exemplar_matrix *numbers = &own->file.numbers;
    size_t first = 0;
    while (columns->roles[first] != ROLE_USED)
        first++;
    if (numbers->columns == 2 && namesake(columns, first, data) < data->width) {
        columns->roles[first] = ROLE_TEXT;
        own->column = 1;
    } else if (numbers->columns != 1) {
        return FAIL("%s has %zu columns, but the %s must be one to a row", input_name(own->path),
                    numbers->columns, side_table[own->side].nouns);
    }
    for (size_t i = 0; i < numbers->rows; i++)
        if (table_at(numbers, i, own->column) < 0 && own->side != SIDE_SCORES)
            return FAIL("%s: the %s of row %zu is %g, but must not be negative",
                        input_name(own->path), side_table[own->side].noun, i,
                        table_at(numbers, i, own->column));
    return true;
}

static bool count_matches(row_weights *own, const layout *data, size_t column, const batch *rows,
                          size_t *count)
{
    *count = 0;
    for (size_t i = 0; i < rows->numbers.rows; i++) {
        char *name = key_of(data, &(key_columns){1, {column}}, rows->origins[i]);
        if (!name)
            return false;
        *count += name_index_find(&own->names, name, rows->origins[i].number) != NO_SUCH_NAME;
        free(name);
    }
    return true;
}

/* Whether the names are 0, 1, 2 or 1, 2, 3 and so on, as pandas and R make them up. */
static bool is_default_index(const name_index *names)
{
    const size_t start = strcmp(name_index_at(names, 0), "0") != 0;
    for (size_t i = 0; i < names->names.count; i++) {
        char *end;
        if (strtoull(name_index_at(names, i), &end, 10) != start + i || *end)
            return false;
    }
    return true;
}

/* Text that matches nothing is still paired, so that it is refused. A made-up index must match in
 * full, and any other at least in part. */
static bool pair_by_values(row_weights *own, const layout *data, const batch *rows,
                           key_columns *key)
{
    const layout *file = &own->file.columns;
    size_t best = 0;
    for (size_t j = 0; j < file->width; j++) {
        if (!is_name(file->roles[j]))
            continue;
        if (!index_names(own, &(key_columns){1, {j}}))
            return false;
        const bool is_made_up = is_default_index(&own->names);
        for (size_t c = 0, matches; c < data->width; c++) {
            const bool may_be_text = data->roles[c] == ROLE_IGNORED && file->roles[j] == ROLE_TEXT;
            if (!is_name(data->roles[c]) && !may_be_text)
                continue;
            if (!count_matches(own, data, c, rows, &matches))
                return false;
            const size_t least = is_made_up ? rows->numbers.rows : file->roles[j] != data->roles[c];
            if (matches >= least && (matches > best || key->count == 0)) {
                best = matches;
                *key = (key_columns){1, {j}};
                own->data_key = (key_columns){1, {c}};
            }
        }
    }
    return true;
}

static bool find_key(row_weights *own, const layout *data, const batch *rows)
{
    const layout *file = &own->file.columns;
    key_columns key = {0};
    for (size_t j = 0; j < file->width && key.count < MOST_KEY_COLUMNS; j++)
        if (is_name(file->roles[j]) && namesake(file, j, data) < data->width) {
            key.columns[key.count++] = j;
            own->data_key.columns[own->data_key.count++] = namesake(file, j, data);
        }
    if (key.count == 0 && data->format != FORMAT_LIBSVM && !pair_by_values(own, data, rows, &key))
        return false;
    char by_position[96];
    snprintf(by_position, sizeof by_position,
             "the %s go by position, since the data does not have these names",
             side_table[own->side].nouns);
    listing unused = {0};
    for (size_t j = 0, k = 0; j < file->width; j++)
        if (k < key.count && key.columns[k] == j)
            k++;
        else if (is_name(file->roles[j]))
            listing_add(&unused, label_of(file, j).text);
    listing_note(&unused, input_name(own->path),
                 key.count ? "what the data does not have is left out" : by_position, "column");
    if (key.count == 0)
        return true;
    own->taken = allocate_zeros(own->file.numbers.rows, sizeof *own->taken);
    return own->taken && index_names(own, &key);
}

static bool read_file(row_weights *own, const layout *data, const batch *rows)
{
    /* Beside data with decimal commas, a comma separates no columns here either. */
    const read_options options = {
        .separator = data->mark == ',' ? ';' : '\0', .keep_records = true, .keep_numbers = true};
    return dataset_read(&own->file, own->path, &options, (row_sink){0}) &&
           find_weights(own, data) && find_key(own, data, rows);
}

/* Gives the file's row for that row of DATA. */
static bool find_row(row_weights *own, const layout *data, row_origin row, size_t *found)
{
    *found = row.number;
    if (own->data_key.count == 0)
        return true;
    char *name = key_of(data, &own->data_key, row);
    if (!name)
        return false;
    *found = name_index_find(&own->names, name, row.number);
    const bool is_found = *found < REPEATED_NAME && !own->taken[*found];
    if (is_found)
        own->taken[*found] = true;
    else
        complain(
            "%s has %s %s for \"%s\", which names row %zu of %s (make the names agree, or remove "
            "them from the %s to go by position)",
            input_name(own->path),
            *found == NO_SUCH_NAME    ? "no"
            : *found == REPEATED_NAME ? "several"
                                      : "no second",
            *found == REPEATED_NAME ? side_table[own->side].nouns : side_table[own->side].noun,
            quote(name, strlen(name)).text, row.number, input_name(own->data_path),
            side_table[own->side].nouns);
    own->is_reordered = own->is_reordered || *found != row.number;
    free(name);
    return is_found;
}

static bool refuse_count(const row_weights *own, size_t input_rows, const char *bound)
{
    const exemplar_matrix *numbers = &own->file.numbers;
    return FAIL("%s has %zu %s, but %s has %s%zu rows%s", input_name(own->path), numbers->rows,
                side_table[own->side].nouns, input_name(own->data_path), bound, input_rows,
                numbers->rows == input_rows + 1 && table_at(numbers, 0, own->column) == 0
                    ? " (if its first 0 is the header that pandas writes, remove it)"
                    : "");
}

bool weights_take(row_weights *own, const layout *data, const batch *rows)
{
    for (size_t i = 0; own->column_name && i < rows->numbers.rows; i++) {
        const row_origin *row = &rows->origins[i];
        if (row->sides[own->side] < 0 && own->side != SIDE_SCORES)
            return FAIL("%s: the %s of row %zu is %g, but must not be negative",
                        input_name(own->data_path), side_table[own->side].noun, row->number,
                        row->sides[own->side]);
        if (!array_append(&own->values, &row->sides[own->side], sizeof(double)))
            return false;
    }
    if (!own->path || rows->numbers.rows == 0)
        return true;
    if (!own->file.numbers.data && !read_file(own, data, rows))
        return false;
    if (rows->input_rows > own->file.numbers.rows)
        return refuse_count(own, rows->input_rows, "at least ");
    for (size_t i = 0, row; i < rows->numbers.rows; i++)
        if (!find_row(own, data, rows->origins[i], &row) ||
            !array_append(&own->values, &(double){table_at(&own->file.numbers, row, own->column)},
                          sizeof(double)))
            return false;
    return true;
}

bool weights_finish(row_weights *own, size_t input_rows)
{
    if (!own->path)
        return true;
    if (own->taken)
        memset(own->taken, 0, own->file.numbers.rows * sizeof *own->taken);
    if (input_rows != own->file.numbers.rows)
        return refuse_count(own, input_rows, "");
    if (own->is_reordered)
        note("%s: the rows are in another order than those of %s, and are matched by name",
             input_name(own->path), input_name(own->data_path));
    return true;
}

void weights_free(row_weights *own)
{
    dataset_free(&own->file);
    name_index_free(&own->names);
    free(own->taken);
    free(own->values.data);
}
