/* The free amount comes from /proc and from the limits of the process's control groups. */
#include "base/host_memory.h"

#include "base/sizes.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PATH_BYTES = 1024 };

size_t exm_host_memory(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES), page = sysconf(_SC_PAGESIZE);
    return pages > 0 && page > 0 ? times((size_t)pages, (size_t)page) : 1024 * EXM_MIB;
}

/* Copies what follows `key` in the first line of folder/name that holds it. */
static bool read_field(const char *folder, const char *name, const char *key, char rest[PATH_BYTES])
{
    char line[PATH_BYTES];
    if (snprintf(line, sizeof line, "%s/%s", folder, name) >= PATH_BYTES)
        return false;
    FILE *file = fopen(line, "re");
    if (!file)
        return false;
    const char *found = NULL;
    while (!found && fgets(line, sizeof line, file))
        found = strstr(line, key);
    fclose(file);
    if (found) {
        found += strlen(key);
        snprintf(rest, PATH_BYTES, "%.*s", (int)strcspn(found, "\n"), found);
    }
    return found != NULL;
}

static size_t read_number(const char *folder, const char *name, const char *key, size_t otherwise)
{
    char text[PATH_BYTES], *end;
    if (!read_field(folder, name, key, text))
        return otherwise;
    const double number = (double)strtoull(text, &end, 10);
    return end == text ? otherwise : to_size(number);
}

typedef struct {
    const char *key, *mount, *limit, *usage, *reclaimable;
} control_groups;

/* The least room in this process's control group and in those above it. */
static size_t group_room(const char *root, const control_groups *groups)
{
    char group[PATH_BYTES], folder[2 * PATH_BYTES];
    if (!read_field(root, "proc/self/cgroup", groups->key, group))
        return SIZE_MAX;
    size_t room = SIZE_MAX;
    for (;;) {
        snprintf(folder, sizeof folder, "%s%s%s", root, groups->mount, group);
        const size_t used = minus(read_number(folder, groups->usage, "", 0),
                                  read_number(folder, "memory.stat", groups->reclaimable, 0));
        room = min_size(room, minus(read_number(folder, groups->limit, "", SIZE_MAX), used));
        char *slash = strrchr(group, '/');
        if (!slash)
            return room;
        *slash = '\0';
    }
}

size_t exm_host_free_memory(const char *root)
{
    static const control_groups versions[] = {
        {"0::", "/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file "},
        {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
         "total_inactive_file "},
    };
    const size_t half_of_all = exm_host_memory() / 2 / EXM_KIB;
    size_t room = times(read_number(root, "proc/meminfo", "MemAvailable:", half_of_all), EXM_KIB);
    for (size_t i = 0; i < EXM_LENGTH(versions); i++)
        room = min_size(room, group_room(root, &versions[i]));
    return room;
}

size_t exm_budget(size_t limit, size_t free_bytes)
{
    const size_t usable = free_bytes - free_bytes / 8;
    return limit ? min_size(limit, usable) : usable;
}

size_t exm_ledger_budget(exm_ledger *ledger)
{
    if (ledger->available == 0)
        ledger->available =
            plus(exm_host_free_memory("") / max_size(ledger->sharers, 1), ledger->used);
    return exm_budget(ledger->limit, ledger->available);
}
