/* Allocates host memory: on the heap, in pages of its own, or in a file. */
#include "base/memory.h"

#include "base/sizes.h"
#include "base/spill.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64 };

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
