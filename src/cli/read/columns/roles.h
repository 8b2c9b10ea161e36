/* What each column is for when the user has not said. The rules rest on the facts of all rows. */
#ifndef CLI_READ_COLUMNS_ROLES_H
#define CLI_READ_COLUMNS_ROLES_H

#include "cli/read/batch/batch.h"

/* Gives each field a role and a kind from its facts, if it has any, and spreads each vector over as
 * many columns as it is long. */
bool find_roles(const reading *file);

/* If one vector is still in use, it is the data, and the columns beside it are left out. Several
 * are refused. */
bool choose_vector(const reading *file);

/* Once the roles are final: the least type that holds all that is used. */
bool find_type(const reading *file);

#endif
