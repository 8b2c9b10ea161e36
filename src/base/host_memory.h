/* How much memory the host has, and how much of it a call may take. */
#ifndef EXM_BASE_HOST_MEMORY_H
#define EXM_BASE_HOST_MEMORY_H

#include "base/ledger.h"

size_t exm_host_memory(void);

/* What this process can still take, within its control group's limit. `root` is the folder that
 * holds proc and sys: "" for the running system. */
size_t exm_host_free_memory(const char *root);

/* The budget to use: the caller's limit if there is one, but never more than is free less a
 * margin for drivers and other programs. */
size_t exm_budget(size_t limit, size_t free_bytes);

/* The same for all that a ledger counts. It asks the system once in each call of the library. */
size_t exm_ledger_budget(exm_ledger *ledger);

#endif
