/* Decides what Ctrl-C does. While it is caught, work can stop at a safe point and keep what it
 * has. */
#ifndef CLI_BASE_INTERRUPT_H
#define CLI_BASE_INTERRUPT_H

#include <stdbool.h>

/* From here on it only sets a flag. A driver may install a handler of its own when it starts, so
 * call this again after opening a device. */
void catch_interrupt(void);

/* From here on it ends the program again. */
void release_interrupt(void);

bool interrupted(void);
void forget_interrupt(void);

#endif
