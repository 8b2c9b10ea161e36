/* Lists of numbers that are written into one cell: [1, 2], {1,2}, NumPy's [1. 2.], array([1, 2])
 * and tensor([1., 2.]). */
#ifndef CLI_READ_INPUT_LIST_H
#define CLI_READ_INPUT_LIST_H

#include "cli/base/span.h"

/* Gives what lies between the brackets, if the cell has them. */
bool open_list(span cell, span *inside);

/* Takes the next item off that. It is empty at the end. */
span take_item(span *rest);

typedef struct {
    size_t length;
    bool has_fractions, has_negatives;
} list_shape;

/* Whether the cell is a list whose items all look like numbers, or like missing ones. */
bool measure_list(span cell, list_shape *shape);

#endif
