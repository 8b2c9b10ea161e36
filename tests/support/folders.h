/* Folders for the tests of what the library writes. Their paths last until the test ends. */
#ifndef TEST_FOLDERS_H
#define TEST_FOLDERS_H

#include "support/harness.h"

/* An empty one within the current folder. */
const char *new_folder(void);

/* The path of one of its files whose name holds those words, or NULL. They count from 0. */
const char *file_in(const char *folder, const char *words, size_t number);

/* Returns how many files it held. */
size_t remove_folder(const char *folder);

/* No file may then grow beyond so many bytes, as on a full disk. 0 lifts that. */
void limit_files(size_t bytes);

#endif
