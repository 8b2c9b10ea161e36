/* A progress bar on standard error, where that is a terminal. Elsewhere these calls draw
 * nothing. */
#ifndef CLI_BASE_PROGRESS_H
#define CLI_BASE_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

/* A signal handler may call this one. */
double seconds_now(void);

/* Starts the clock for the time left. Nothing is drawn for work that is soon done. */
void progress_start(bool wanted);

/* The stage has a name, or is NULL. */
void progress_show(double done, const char *stage);

/* For work of unknown length. */
void progress_count(size_t rows);

/* The same for a selection that is closing a gap. */
void progress_gap(double loss, double bound);

/* Call before writing anything else to the terminal. */
void progress_clear(void);

#endif
