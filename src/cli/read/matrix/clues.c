/* Finds identifier columns, and distance matrices that are taken for something else. Each guess is
 * dropped at the first number that speaks against it, so ordinary data costs next to nothing. */
#include "cli/read/matrix/clues.h"

#include "cli/read/matrix/square.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Fewer rows may count, or have a diagonal of zeros, by chance. */
enum { LEAST_COUNTING_ROWS = 5, LEAST_SQUARE_ROWS = 3 };

typedef struct {
    size_t column, used; /* its place among all columns, and among the used ones */
    bool is_named;       /* its name has the word "id", or is one such as "index" */
    bool ends_in_id;     /* as "customerid" does, but "acid" too */
    bool counts, rises;
    double offset, last; /* from the row's number, and in the last row */
} suspect;

static bool starts_word(const char *name, const char *at)
{
    return at == name || !isalpha((unsigned char)at[-1]) ||
           (islower((unsigned char)at[-1]) && isupper((unsigned char)*at));
}

static suspect suspect_for(const layout *columns, size_t column, size_t used)
{
    static const char *const names[] = {"index", "idx", "no",  "no.",     "nr",
                                        "nr.",   "row", "key", "rownames"};
    const char *name = columns->names ? columns->names[column] : "";
    const size_t length = strlen(name);
    suspect own = {column, used, .counts = true, .rises = true, .last = -INFINITY};
    own.ends_in_id = length >= 2 && strcasecmp(name + length - 2, "id") == 0;
    own.is_named = (own.ends_in_id && starts_word(name, name + length - 2)) ||
                   (strncasecmp(name, "id", 2) == 0 &&
                    (!isalpha((unsigned char)name[2]) || starts_word(name, name + 2)));
    for (size_t i = 0; i < LENGTH(names); i++)
        own.is_named = own.is_named || strcasecmp(name, names[i]) == 0;
    return own;
}

static void follow_suspects(clues *own, const batch *rows, size_t i)
{
    suspect *suspects = own->suspects.data;
    size_t retained = 0;
    for (size_t j = 0; j < own->suspects.count; j++) {
        suspect column = suspects[j];
        const double x = table_at(&rows->numbers, i, column.used),
                     offset = x - (double)rows->origins[i].number;
        column.counts = column.counts && (own->rows == 0 || offset == column.offset);
        column.rises = column.rises && x > column.last;
        column.offset = offset;
        column.last = x;
        if (x == floor(x) &&
            (column.counts || column.is_named || (column.ends_in_id && column.rises)))
            suspects[retained++] = column;
    }
    own->suspects.count = retained;
}

static void follow_square(clues *own, const exemplar_matrix *numbers, size_t i)
{
    own->is_not_square = own->is_not_square || own->rows >= numbers->columns;
    for (size_t c = 0; !own->is_not_square && c < numbers->columns; c++) {
        const double x = table_at(numbers, i, c);
        own->positives += x > 0 && c != own->rows;
        const double against = c == own->rows ? fabs(x) : -x;
        own->largest = x > own->largest ? x : own->largest;
        own->largest_diagonal = against > own->largest_diagonal ? against : own->largest_diagonal;
    }
    own->is_not_square = own->is_not_square || own->largest_diagonal > 1e-3 * own->largest + 1e-6;
}

bool clues_gather(clues *own, const layout *columns, const batch *rows)
{
    for (size_t c = 0, used = 0; own->rows == 0 && rows->numbers.rows > 0 && c < columns->width;
         c++)
        if (columns->roles[c] == ROLE_USED) {
            const suspect column = suspect_for(columns, c, used++);
            if (columns->kinds[c] == KIND_NUMBER &&
                !array_append(&own->suspects, &column, sizeof column))
                return false;
        }
    for (size_t i = 0; i < rows->numbers.rows; i++, own->rows++) {
        follow_suspects(own, rows, i);
        follow_square(own, &rows->numbers, i);
        for (size_t c = 0; c < 2 && rows->numbers.columns == 2; c++)
            own->largest_angles[c] =
                fmax(own->largest_angles[c],
                     fabs(table_at(&rows->numbers, i, c ^ columns->swaps_places)));
        for (size_t c = 0; c < 2 && rows->numbers.columns == 3; c++)
            own->has_fractional_sites |=
                table_at(&rows->numbers, i, c) != floor(table_at(&rows->numbers, i, c));
    }
    return true;
}

static void note_identifier(const layout *columns, const suspect *column, const char *file)
{
    const column_label label = label_of(columns, column->column);
    const char *name = columns->names ? columns->names[column->column] : "";
    char word[sizeof label.text];
    const size_t length = strlen(name);
    bool is_plain = length > 0 && length < sizeof(excerpt) - sizeof "...";
    for (size_t i = 0; i < length; i++)
        is_plain = is_plain && (isalnum((unsigned char)name[i]) || strchr("_.", name[i]));
    if (is_plain)
        snprintf(word, sizeof word, "%s", name);
    else
        snprintf(word, sizeof word, "%zu", column->column);
    note("%s: column %s %s, but goes into the distances (--ignore %s leaves it out)", file,
         label.text, column->counts ? "counts the rows" : "looks like an identifier", word);
}

void clues_note(const clues *own, const layout *columns, const read_options *options,
                const char *file)
{
    const size_t rows = own->rows, used = columns->used;
    const suspect *suspects = own->suspects.data;
    const bool is_square = !own->is_not_square && rows == used && rows >= LEAST_SQUARE_ROWS &&
                           2 * own->positives >= rows * (rows - 1) - rows;
    for (size_t j = 0, noted = 0; j < own->suspects.count && noted < MOST_NAMED; j++)
        if (!options->columns && used > 1 && !is_square && !columns->has_pairs &&
            (suspects[j].is_named || rows >= LEAST_COUNTING_ROWS)) {
            note_identifier(columns, &suspects[j], file);
            noted++;
        }
    if (options->has_places && rows >= LEAST_COUNTING_ROWS && own->largest_angles[0] <= M_PI / 2 &&
        own->largest_angles[1] <= M_PI)
        note("%s: these places may be in radians, but are taken for degrees (multiply them by 180 "
             "/ pi)",
             file);
    if (is_square && !options->has_distances)
        note("%s: this is square with zeros on its diagonal, like a matrix of distances, but its "
             "columns are "
             "taken for features (--metric precomputed reads it as distances)",
             file);
    const size_t size =
        (rows == 1 || used == 1) && !options->slices ? condensed_size(rows * used) : 0;
    if (options->has_distances && size > 2)
        note("%s: this is taken for a matrix of one %s (--format condensed reads it as SciPy's "
             "condensed distances between %zu rows, the upper triangle; --format condensed-lower "
             "as RDKit's, the lower one)",
             file, used == 1 ? "candidate" : "row", size);
    if (options->has_distances && used == 3 && rows > 3 && !own->has_fractional_sites &&
        !columns->has_pairs && !options->format)
        note("%s: this is taken for a matrix of three candidates (--format pairs reads each line "
             "as an origin, a destination and a cost)",
             file);
}

void clues_free(clues *own)
{
    free(own->suspects.data);
}
