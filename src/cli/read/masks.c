/* Tells a mask from row numbers, which would be the same two over and over. */
#include "cli/read/masks.h"

bool is_mask(const size_t *values, size_t count, numbering numbers)
{
    bool fits = count == numbered_count(numbers) && count > 2;
    for (size_t i = 0; fits && i < count; i++)
        fits = values[i] <= 1;
    return fits;
}

size_t rows_of_mask(size_t *values, numbering numbers)
{
    size_t count = 0;
    for (size_t i = 0; i < numbered_count(numbers); i++)
        if (values[i] &&
            (numbers.of_columns || library_number(&numbers.data->dropped, i) != DROPPED))
            values[count++] = i;
    return count;
}
