/* Writes the bytes to a file that has no name, and maps that. */
#include "cli/read/input/spool.h"

#include "cli/base/message.h"
#include "cli/base/temporary.h"

#include <stdlib.h>

static bool write_bytes(spool *own, const void *bytes, size_t count)
{
    own->written += count;
    return count == 0 || fwrite(bytes, 1, count, own->file) == count || temporary_complain();
}

bool spool_add(spool *own, const void *bytes, size_t count, size_t most_held)
{
    if (!own->file && (most_held == 0 || own->held.count + count <= most_held))
        return array_extend(&own->held, bytes, count, 1);
    if (!own->file) {
        own->file = temporary_open();
        if (!own->file || !write_bytes(own, own->held.data, own->held.count))
            return false;
        free(own->held.data);
        own->held = (array){0};
    }
    return write_bytes(own, bytes, count);
}

bool spool_finish(spool *own)
{
    if (!own->file)
        return true;
    const bool done = (fflush(own->file) == 0 &&
                       mapping_of_file(&own->map, fileno(own->file), own->written, 0, 1)) ||
                      temporary_complain();
    fclose(own->file);
    own->file = NULL;
    return done;
}

void spool_free(spool *own)
{
    if (own->file)
        fclose(own->file);
    mapping_close(&own->map);
    free(own->held.data);
    *own = (spool){.file = NULL};
}
