/* The columns that the user names: those to use or to leave out, categories, and each side's. */
#ifndef CLI_READ_COLUMNS_CHOICE_H
#define CLI_READ_COLUMNS_CHOICE_H

#include "cli/read/batch/batch.h"

bool apply_choices(const reading *file);

/* Marks the columns that a name, a number or a range such as 3-7 stands for, or complains. A name
 * in another letter case serves if none has that very one. */
bool mark_columns(const layout *columns, span item, bool *listed, const char *file);

/* The part of that which takes the columns of weights, costs and the like out of the features. */
bool set_sides_aside(const reading *file);

#endif
