/* Which of the input's rows were dropped. Only their numbers are stored, and a search among them
 * converts between the two numberings. */
#include "cli/read/dropped.h"

bool dropped_note(dropped_rows *dropped, const batch *rows)
{
    for (size_t i = 0; dropped->input_rows < rows->input_rows; dropped->input_rows++)
        if (i < rows->numbers.rows && rows->origins[i].number == dropped->input_rows)
            i++;
        else if (!array_append(&dropped->rows, &dropped->input_rows, sizeof(size_t)))
            return false;
    return true;
}

/* How many dropped rows come before that row, in either numbering. */
static size_t count_before(const dropped_rows *dropped, size_t row, bool is_library_number)
{
    const size_t *rows = dropped->rows.data;
    size_t low = 0;
    for (size_t high = dropped->rows.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (is_library_number ? rows[middle] - middle <= row : rows[middle] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t input_number(const dropped_rows *dropped, size_t library_row)
{
    return library_row + count_before(dropped, library_row, true);
}

size_t library_number(const dropped_rows *dropped, size_t input_row)
{
    const size_t before = count_before(dropped, input_row, false);
    const bool is_dropped =
        before < dropped->rows.count && ((const size_t *)dropped->rows.data)[before] == input_row;
    return is_dropped ? DROPPED : input_row - before;
}
