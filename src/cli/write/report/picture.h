/* A row as a picture inside a page. It is a small PNG in a data URL, so the page needs no other
 * file. */
#ifndef CLI_WRITE_REPORT_PICTURE_H
#define CLI_WRITE_REPORT_PICTURE_H

#include "cli/read/batch/layout.h"

#include <stdio.h>

/* Writes a data URL with a small PNG, in which `low` is black and `high` white. Returns how many
 * bytes that took, or 0 after a failure. */
size_t write_picture(FILE *to, const double *row, image_shape shape, double low, double high);

#endif
