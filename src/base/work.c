/* A stage's file holds its findings, and then a fingerprint of its key and of them. It gets its
 * name only when it is whole. Nothing waits for the disk, as a file that a crash has spoilt fails
 * its fingerprint. */
#include "base/work.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define PREFIX "exemplar-"
#define SUFFIX ".stage"
#define UNFINISHED "unfinished"
#define PIECE_BYTES EXM_MIB

enum { NAME_BYTES = 128 };

static exemplar_status refuse(const exm_work_folder *folder, const char *verb, int error)
{
    const bool is_full = error == ENOSPC || error == EDQUOT || error == EFBIG;
    return EXM_FAIL(is_full ? EXEMPLAR_ERROR_MEMORY : EXEMPLAR_ERROR_ARGUMENT,
                    "the work folder %s cannot be %s: %s%s", folder->path, verb,
                    exm_errno_text(error).text,
                    is_full ? " (free some space; the stages that are finished stay there)" : "");
}

static size_t rank_of(const exm_work_folder *folder)
{
    return exm_ranks_link(folder->ranks)->rank;
}

/* Only files with names of ours are ever removed. Returns whether any was a finished one. */
static bool remove_others(const exm_work_folder *folder)
{
    char own[NAME_BYTES];
    snprintf(own, sizeof own, PREFIX "%016" PRIx64, folder->input);
    DIR *files = opendir(folder->path);
    size_t removed = 0;
    /* NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream. */
    for (const struct dirent *file; files && (file = readdir(files));) {
        const char *name = file->d_name, *suffix = strrchr(name, '.');
        if (strncmp(name, PREFIX, strlen(PREFIX)) == 0 && suffix && strcmp(suffix, SUFFIX) == 0 &&
            strncmp(name, own, strlen(own)) != 0 && unlinkat(folder->folder, name, 0) == 0)
            removed += !strstr(name, UNFINISHED);
    }
    if (files)
        closedir(files);
    return removed > 0;
}

static exemplar_status open_here(exm_work_folder *folder)
{
    if (mkdir(folder->path, 0777) != 0 && errno != EEXIST)
        return refuse(folder, "made", errno);
    folder->folder = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->folder < 0)
        return refuse(folder, "opened", errno);
    char name[NAME_BYTES];
    snprintf(name, sizeof name, PREFIX "%zu.lock", rank_of(folder));
    folder->lock = openat(folder->folder, name, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (folder->lock < 0)
        return refuse(folder, "written", errno);
    /* A file system without locks lets the run go on, since the fingerprints still guard it. */
    if (flock(folder->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "another run is using the work folder %s (wait for it, or name another)",
                        folder->path);
    return EXEMPLAR_OK;
}

exemplar_status exm_work_open(exm_work_folder *folder, const char *path, exm_fingerprint input,
                              exm_ranks *ranks, exm_notes notes)
{
    *folder = (exm_work_folder){path, -1, -1, input.second, ranks, notes};
    EXM_TRY(exm_ranks_agree(ranks, open_here(folder)));
    if (exm_ranks_any(ranks, remove_others(folder)))
        exm_note(&folder->notes,
                 "the work folder %s was made for another input, metric or number of ranks, so it "
                 "is built anew",
                 path);
    return EXEMPLAR_OK;
}

void exm_work_close(exm_work_folder *folder)
{
    if (!folder->path || folder->folder < 0)
        return;
    /* A child that was forked in the meantime shares the lock, so closing would not do. */
    if (folder->lock >= 0) {
        flock(folder->lock, LOCK_UN);
        close(folder->lock);
    }
    close(folder->folder);
}

static void name_file(exm_work work, const exm_kept_stage *stage, char name[NAME_BYTES])
{
    snprintf(name, NAME_BYTES, PREFIX "%016" PRIx64 "-%s-%016" PRIx64 "-%zu" SUFFIX,
             work.folder->input, stage->name, stage->key.second, rank_of(work.folder));
}

/* Returns 0, or the reason why not all the bytes could be moved. */
static int move_bytes(int file, char *bytes, size_t count, bool writes)
{
    while (count > 0) {
        const ssize_t moved = writes ? write(file, bytes, count) : read(file, bytes, count);
        if (moved == 0 || (moved < 0 && errno != EINTR))
            return moved == 0 ? EIO : errno;
        bytes += moved > 0 ? moved : 0;
        count -= moved > 0 ? (size_t)moved : 0;
    }
    return 0;
}

/* Writes or reads the file's contents. With a buffer, it only checks them. */
static int move_findings(int file, const exm_kept_stage *stage, bool writes, char *buffer)
{
    exm_fingerprint print = stage->key;
    for (const exm_stage_finding *own = stage->findings;
         own < stage->findings + EXM_LENGTH(stage->findings); own++)
        for (size_t at = 0; at < own->bytes; at += PIECE_BYTES) {
            const size_t count = min_size(PIECE_BYTES, own->bytes - at);
            char *piece = buffer ? buffer : (char *)own->start + at;
            const int error = move_bytes(file, piece, count, writes);
            if (error)
                return error;
            print = exm_fingerprint_on(print, piece, count);
        }
    exm_fingerprint stored = print;
    const int error = move_bytes(file, (char *)&stored, sizeof stored, writes);
    return error ? error : memcmp(&stored, &print, sizeof print) != 0 ? EIO : 0;
}

/* Tells whether the file is whole, and leaves it at its start. */
static exemplar_status check_file(const exm_kept_stage *stage, int file, bool *is_whole)
{
    EXM_SCRATCH(scratch);
    char *buffer = exm_take(&scratch, PIECE_BYTES, 1);
    EXM_TRY(scratch.status);
    struct stat about;
    *is_whole = fstat(file, &about) == 0 && S_ISREG(about.st_mode) &&
                move_findings(file, stage, false, buffer) == 0 &&
                lseek(file, 0, SEEK_CUR) == about.st_size && lseek(file, 0, SEEK_SET) == 0;
    return EXEMPLAR_OK;
}

static exemplar_status read_file(exm_work work, exm_kept_stage *stage, int file, const char *name)
{
    bool is_whole = false;
    EXM_TRY(file >= 0 ? check_file(stage, file, &is_whole) : EXEMPLAR_OK);
    if (file >= 0 && !is_whole)
        exm_note(&work.folder->notes, "%s/%s is damaged, so it is built anew", work.folder->path,
                 name);
    stage->is_found = exm_ranks_all(work.folder->ranks, is_whole) && is_whole;
    work.folder->is_reused = work.folder->is_reused || stage->is_found;
    const int error = stage->is_found ? move_findings(file, stage, false, NULL) : 0;
    return error ? refuse(work.folder, "read", error) : EXEMPLAR_OK;
}

exemplar_status exm_work_find(exm_work work, exm_kept_stage *stage)
{
    if (!work.folder)
        return EXEMPLAR_OK;
    stage->key = exm_fingerprint_on(work.input, stage->name, strlen(stage->name));
    for (const exm_fact *own = stage->facts; own < stage->facts + EXM_LENGTH(stage->facts); own++)
        stage->key = exm_fingerprint_on(stage->key, own->start, own->start ? own->bytes : 0);
    char name[NAME_BYTES];
    name_file(work, stage, name);
    const int file = openat(work.folder->folder, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const exemplar_status status = read_file(work, stage, file, name);
    if (file >= 0)
        close(file);
    return status;
}

exemplar_status exm_work_keep(exm_work work, const exm_kept_stage *stage)
{
    if (!work.folder || stage->is_found)
        return EXEMPLAR_OK;
    const int folder = work.folder->folder;
    char name[NAME_BYTES], draft[NAME_BYTES];
    name_file(work, stage, name);
    snprintf(draft, sizeof draft, PREFIX UNFINISHED "-%zu" SUFFIX, rank_of(work.folder));
    const int file = openat(folder, draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0)
        return refuse(work.folder, "written", errno);
    int error = move_findings(file, stage, true, NULL);
    error = close(file) != 0 && !error ? errno : error;
    if (!error && renameat(folder, draft, folder, name) == 0)
        return EXEMPLAR_OK;
    error = error ? error : errno;
    unlinkat(folder, draft, 0);
    return refuse(work.folder, "written", error);
}
