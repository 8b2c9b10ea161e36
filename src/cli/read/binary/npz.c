/* Reads one member of NumPy's .npz, which is a ZIP archive of .npy files. libzip unpacks it as it
 * is read, and checks its sum at the end. */
#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/arrays.h"
#include "cli/read/binary/sparse.h"
#include "config.h"

#ifdef HAVE_LIBZIP

#include <stdio.h>
#include <stdlib.h>
#include <zip.h>

#define ENDING ".npy"

typedef struct {
    input *in;
    zip_file_t *member;
} unpacking;

static bool refuse(const input *in, zip_error_t *error)
{
    return FAIL("%s: the ZIP archive is damaged, cut short or locked: %s", in->name,
                zip_error_strerror(error));
}

static size_t unpack(void *context, unsigned char *to, size_t room)
{
    const unpacking *own = context;
    const zip_int64_t count = zip_fread(own->member, to, room);
    if (count < 0)
        own->in->failed = !refuse(own->in, zip_file_get_error(own->member));
    return count > 0 ? (size_t)count : 0;
}

static bool find_member(const reading *file, zip_t *archive, zip_uint64_t *chosen)
{
    array_choice choice = {file};
    for (zip_uint64_t i = 0; i < (zip_uint64_t)zip_get_num_entries(archive, 0); i++) {
        const char *whole = zip_get_name(archive, i, 0),
                   *ending = whole ? strrchr(whole, '.') : NULL;
        if (!ending || strcmp(ending, ENDING) != 0)
            continue;
        char *name = copy_text(whole, (size_t)(ending - whole));
        if (!name)
            return false;
        *chosen = array_offer(&choice, name) ? i : *chosen;
        free(name);
    }
    return array_is_chosen(&choice);
}

static bool read_at(zip_t *archive, zip_int64_t index, reading *file, bool (*read)(reading *file))
{
    unpacking own = {&file->in, zip_fopen_index(archive, (zip_uint64_t)index, 0)};
    if (!own.member)
        return refuse(&file->in, zip_get_error(archive));
    input_redirect(&file->in, unpack, &own);
    const bool done = read(file);
    input_redirect(&file->in, NULL, NULL);
    zip_fclose(own.member);
    return done;
}

static zip_int64_t locate(zip_t *archive, const char *name)
{
    char whole[32];
    snprintf(whole, sizeof whole, "%s" ENDING, name);
    return zip_name_locate(archive, whole, 0);
}

static bool read_member(void *archive, const char *name, reading *file, bool (*read)(reading *file))
{
    const zip_int64_t index = locate(archive, name);
    return index >= 0 ? read_at(archive, index, file, read)
                      : FAIL("%s: the sparse matrix lacks its array \"%s\"", file->in.name, name);
}

bool read_npz(reading *file)
{
    descriptor_path path;
    if (!input_as_path(&file->in, &path))
        return false;
    int code = 0;
    zip_t *archive = zip_open(path.text, ZIP_RDONLY, &code);
    if (!archive) {
        zip_error_t error;
        zip_error_init_with_code(&error, code);
        refuse(&file->in, &error);
        zip_error_fini(&error);
        return false;
    }
    zip_uint64_t chosen = 0;
    const bool is_sparse = !file->options->array && locate(archive, "format") >= 0 &&
                           locate(archive, "shape") >= 0 && locate(archive, "data") >= 0;
    const bool done = is_sparse ? read_sparse(file, read_member, archive)
                                : find_member(file, archive, &chosen) &&
                                      read_at(archive, (zip_int64_t)chosen, file, read_npy);
    zip_discard(archive);
    return done;
}

#else

bool read_npz(reading *file)
{
    return FAIL("%s: this is a ZIP archive, such as .npz or a spreadsheet, and this build has no "
                "libzip (save it as .npy or CSV)",
                file->in.name);
}

#endif
