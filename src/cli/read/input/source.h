/* A small text file, read whole. The source of a custom metric comes this way. */
#ifndef CLI_READ_INPUT_SOURCE_H
#define CLI_READ_INPUT_SOURCE_H

#include <stdbool.h>

/* Free *text whether or not this succeeds. */
bool text_read(const char *path, char **text);

#endif
