/* Dates as people write them, with or without a time of day. They count as days since 1970. */
#ifndef CLI_READ_INPUT_DATE_H
#define CLI_READ_INPUT_DATE_H

#include "cli/base/span.h"

/* Reads 2024-03-31, 2024/03/31, 31.03.2024, 31 Mar 2024 and March 31, 2024, and 3/31/2024 or
 * 31/3/2024 as `day_first` says. A time such as "T12:30:00Z" or " 12:30" may follow. A day that its
 * month lacks makes it no date. */
bool read_date(span field, bool day_first, double *days);

#endif
