/* What lets a program and a library of different versions work together. An option struct starts
 * with its size, which tells the fields that the caller knows. */
#include "base/abi.h"

#include "base/error.h"
#include "base/sizes.h"
#include "config.h"

#include <string.h>

enum { LARGEST_OPTIONS = 4096 };

const char *exemplar_version(void)
{
    return PACKAGE_VERSION;
}

exemplar_status exm_read_options(void *ours, size_t our_size, const void *theirs, const char *name)
{
    memset(ours, 0, our_size);
    if (!theirs)
        return EXEMPLAR_OK;
    const unsigned char *bytes = theirs;
    size_t size;
    memcpy(&size, theirs, sizeof size);
    /* A size that splits a field would leave half a pointer. */
    if (size == 0 || size > LARGEST_OPTIONS || size % sizeof(size_t) != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s.size is %zu (set it to sizeof(%s))", name,
                        size, name);
    for (size_t i = our_size; i < size; i++)
        if (bytes[i] != 0)
            return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                            "%s sets a field at byte %zu that libexemplar " PACKAGE_VERSION
                            " does not know (upgrade the library, or leave that field zero)",
                            name, i);
    memcpy(ours, theirs, min_size(size, our_size));
    return EXEMPLAR_OK;
}
