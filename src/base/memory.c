/* Allocates host memory, and finds how much is free. The free amount comes from /proc and from the
 * limits of the process's control groups. */
#include "base/memory.h"

#include "base/sizes.h"
#include "base/spill.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, PATH_BYTES = 1024 };

/* They save most page faults. Where the system has none, nothing changes. */
static void ask_for_huge_pages(char *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t page = 2 * EXM_MIB, skipped = (page - (uintptr_t)memory % page) % page;
    if (bytes >= 4 * page)
        madvise(memory + skipped, round_down(bytes - skipped, page), MADV_HUGEPAGE);
#else
    (void)memory;
    (void)bytes;
#endif
}

static bool refuse(double bytes)
{
    exm_set_error("the host has no room for %s more (free some memory, or use less data)",
                  exm_bytes(bytes).text);
    return false;
}

void *exm_allocate(size_t count, size_t size)
{
    const size_t bytes = times(count, size);
    void *memory = NULL;
    if (bytes > PTRDIFF_MAX || posix_memalign(&memory, CACHE_LINE, max_size(bytes, 1)) != 0) {
        refuse((double)count * (double)size);
        return NULL;
    }
    ask_for_huge_pages(memory, bytes);
    return memory;
}

void *exm_allocate_zeros(size_t count, size_t size)
{
    void *memory = exm_allocate(count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

/* An array on the heap follows a cache line that holds this. A mapped one lies apart from it. */
typedef struct block {
    struct block *before;
    exm_ledger *ledger;
    size_t bytes;
    exm_home home;
    exm_mapping mapping;
} block;

static bool map_own_pages(block *made)
{
    void *start =
        mmap(NULL, made->bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return refuse((double)made->bytes);
    made->home = EXM_IN_OWN_PAGES;
    made->mapping = (exm_mapping){NULL, start, made->bytes};
    ask_for_huge_pages(start, made->bytes);
    return true;
}

static bool map_block(block *made)
{
    exm_ledger *ledger = made->ledger;
    if (made->home == EXM_IN_OWN_PAGES)
        return map_own_pages(made);
    if (exm_map_new_file(&made->mapping, ledger->spill.folder, made->bytes) != EXEMPLAR_OK)
        return ledger->spill.is_optional && map_own_pages(made);
    ask_for_huge_pages(made->mapping.start, made->bytes);
    exm_pages_add(&ledger->pages, &made->mapping);
    ledger->paged += made->bytes;
    return true;
}

void *exm_take(exm_arena *arena, size_t count, size_t size)
{
    const size_t bytes = plus(times(count, size), CACHE_LINE);
    const exm_home home = exm_home_for(bytes, arena->is_hot);
    block *made = exm_allocate(home == EXM_ON_HEAP ? bytes : CACHE_LINE, 1);
    if (made)
        *made = (block){arena->last, exm_current_ledger(), bytes, home};
    if (!made || (home != EXM_ON_HEAP && !map_block(made))) {
        free(made);
        arena->status = EXEMPLAR_ERROR_MEMORY;
        return NULL;
    }
    exm_ledger_add(made->ledger, bytes);
    arena->last = made;
    return home == EXM_ON_HEAP ? (char *)made + CACHE_LINE : made->mapping.start;
}

/* A new mapping holds zeros already. */
void *exm_take_zeros(exm_arena *arena, size_t count, size_t size)
{
    void *array = exm_take(arena, count, size);
    return array && ((block *)arena->last)->home == EXM_ON_HEAP ? memset(array, 0, count * size)
                                                                : array;
}

void exm_arena_free(exm_arena *arena)
{
    for (block *last; (last = arena->last); free(last)) {
        arena->last = last->before;
        exm_ledger_remove(last->ledger, last->bytes);
        if (last->home == EXM_IN_FILE) {
            exm_pages_remove(&last->ledger->pages, &last->mapping);
            last->ledger->paged -= last->bytes;
        }
        if (last->home != EXM_ON_HEAP)
            munmap(last->mapping.start, last->bytes);
    }
    arena->status = EXEMPLAR_OK;
}

void *exm_grow(void *array, size_t *room, size_t wanted, size_t size)
{
    if (wanted <= *room)
        return array;
    const size_t count = plus(wanted, wanted / 2 + 8);
    void *larger = exm_allocate(count, size);
    if (!larger)
        return NULL;
    if (array)
        memcpy(larger, array, *room * size);
    free(array);
    *room = count;
    return larger;
}

char *exm_copy_text(const char *text)
{
    const size_t bytes = strlen(text) + 1;
    char *copy = exm_allocate(bytes, 1);
    return copy ? memcpy(copy, text, bytes) : NULL;
}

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
