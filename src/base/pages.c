/* Makes the files, and watches the resident size. */
#include "base/pages.h"

#include "base/clock.h"
#include "base/resident.h"
#include "base/sizes.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* One fault maps up to this much. */
#define LARGEST_PAGE (2 * EXM_MIB)

#define WATCH_INTERVAL 1e-3

/* So many of those make a thread's margin, and as many the least that it may keep mapped. */
enum { PAGES_PER_THREAD = 4 };

_Atomic bool exm_touched[EXM_RUNS];

/* Not every file system can make a file that never has a name. */
static int open_unnamed(const char *folder)
{
#ifdef O_TMPFILE
    const int unnamed = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (unnamed >= 0)
        return unnamed;
#endif
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/.exemplar-XXXXXX", folder);
    const int named = mkostemp(path, O_CLOEXEC);
    if (named >= 0)
        unlink(path);
    return named;
}

/* /tmp often lies in memory itself, so /var/tmp comes first. */
static const char *temporary_folder(void)
{
    const char *named = getenv("TMPDIR");
    return named && *named ? named : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

exemplar_status exm_map_new_file(exm_mapping *mapping, const char *folder, size_t bytes)
{
    folder = folder ? folder : temporary_folder();
    const int file = open_unnamed(folder);
    int error = file < 0 ? errno : bytes > PTRDIFF_MAX ? EFBIG : EINTR;
    while (error == EINTR)
        error = posix_fallocate(file, 0, (off_t)bytes);
    void *start = error ? NULL : mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    error = start == MAP_FAILED ? errno : error;
    if (file >= 0)
        close(file);
    if (error)
        return EXM_FAIL(EXEMPLAR_ERROR_MEMORY,
                        "memory is short, and the folder %s cannot take %s more: %s (free some "
                        "space, or name another folder with --work)",
                        folder, exm_bytes((double)bytes).text, exm_errno_text(error).text);
    *mapping = (exm_mapping){NULL, start, bytes};
    return EXEMPLAR_OK;
}

void exm_pages_add(exm_pages *pages, exm_mapping *mapping)
{
    pthread_mutex_lock(&pages->lock);
    mapping->next = pages->mappings;
    pages->mappings = mapping;
    pthread_mutex_unlock(&pages->lock);
}

void exm_pages_remove(exm_pages *pages, const exm_mapping *mapping)
{
    pthread_mutex_lock(&pages->lock);
    exm_mapping **link = &pages->mappings;
    while (*link && *link != mapping)
        link = &(*link)->next;
    if (*link)
        *link = mapping->next;
    pthread_mutex_unlock(&pages->lock);
}

/* A thread that comes to a new run in the meantime waits for the lock, so it maps no more. */
static void give_up(const exm_pages *pages)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (const exm_mapping *own = pages->mappings; own; own = own->next) {
        const size_t first = (uintptr_t)own->start >> EXM_RUN_BITS;
        for (size_t run = 0; run < (own->bytes >> EXM_RUN_BITS) + 2; run++)
            atomic_store_explicit(&exm_touched[(first + run) % EXM_RUNS], false,
                                  memory_order_relaxed);
    }
    for (const exm_mapping *own = pages->mappings; own; own = own->next) {
        const size_t skipped = (page - (uintptr_t)own->start % page) % page;
        madvise(own->start + skipped, round_down(minus(own->bytes, skipped), page), MADV_DONTNEED);
    }
}

size_t exm_pages_give_up(exm_pages *pages)
{
    pthread_mutex_lock(&pages->lock);
    give_up(pages);
    pthread_mutex_unlock(&pages->lock);
    const int meter = exm_resident_open();
    const size_t left = meter < 0 ? 0 : exm_resident_bytes(meter);
    if (meter >= 0)
        close(meter);
    return left;
}

void exm_pages_expect(exm_pages *pages, const void *start, size_t bytes, bool jumps)
{
    pthread_mutex_lock(&pages->lock);
    for (const exm_mapping *own = pages->mappings; own; own = own->next) {
        const size_t offset = (uintptr_t)start - (uintptr_t)own->start;
        if (offset >= own->bytes)
            continue;
        const size_t first = round_down(offset, LARGEST_PAGE),
                     end =
                         min_size(round_up(min_size(plus(offset, bytes), own->bytes), LARGEST_PAGE),
                                  own->bytes);
        madvise(own->start + first, end - first, jumps ? MADV_RANDOM : MADV_NORMAL);
#ifdef MADV_HUGEPAGE
        madvise(own->start + first, end - first, jumps ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
#endif
    }
    pthread_mutex_unlock(&pages->lock);
}

void exm_fetch_soon(const void *start, size_t bytes)
{
    const size_t before = (uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)start - before, before + bytes, MADV_WILLNEED);
}

/* If what cannot be given up leaves no room, the work must still be able to go on. */
void exm_pages_check(exm_pages *pages)
{
    pthread_mutex_lock(&pages->lock);
    if (exm_resident_bytes(pages->meter) >
        max_size(pages->trigger, pages->lowest + pages->least_growth)) {
        give_up(pages);
        pages->lowest = exm_resident_bytes(pages->meter);
    }
    pages->looked = exm_seconds();
    pthread_mutex_unlock(&pages->lock);
}

void exm_pages_stand_in(exm_pages *pages)
{
    if (pages->is_watched && exm_seconds() - pages->looked > 2 * WATCH_INTERVAL)
        exm_pages_check(pages);
}

static void *watch(void *context)
{
    exm_pages *pages = context;
    while (!pages->is_ending) {
        exm_pages_check(pages);
        nanosleep(&(struct timespec){.tv_nsec = (long)(WATCH_INTERVAL * 1e9)}, NULL);
    }
    return NULL;
}

size_t exm_pages_allowance(unsigned threads)
{
    return 2 * (threads + (size_t)1) * PAGES_PER_THREAD * LARGEST_PAGE;
}

exemplar_status exm_pages_watch(exm_pages *pages, size_t ceiling, unsigned threads)
{
    pages->meter = exm_resident_open();
    if (pages->meter < 0)
        return EXEMPLAR_OK;
    pages->least_growth = exm_pages_allowance(threads) / 2;
    pages->trigger = minus(ceiling, ceiling / 16 + pages->least_growth);
    pages->lowest = 0;
    pages->is_ending = false;
    /* The caller's signals are for the caller's threads. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pages->is_watched = pthread_create(&pages->watcher, NULL, watch, pages) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (pages->is_watched)
        return EXEMPLAR_OK;
    close(pages->meter);
    return EXM_FAIL(EXEMPLAR_ERROR_MEMORY, "no thread could be started to keep the memory budget");
}

void exm_pages_rest(exm_pages *pages)
{
    if (!pages->is_watched)
        return;
    pages->is_ending = true;
    pthread_join(pages->watcher, NULL);
    close(pages->meter);
    pages->is_watched = false;
    exm_pages_give_up(pages);
}
