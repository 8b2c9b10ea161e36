/* A small text file, read whole. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include <stdbool.h>

/* Free *text whether or not this succeeds. */
bool text_read(const char *path, char **text);

#endif
