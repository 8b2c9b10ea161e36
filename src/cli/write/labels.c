/* Writes --labels. It walks the input's rows, so a dropped row has its line too. */
#include "cli/write/labels.h"

#include "cli/base/output.h"

bool write_labels(const char *path, const size_t *labels, const dropped_rows *dropped)
{
    output file;
    if (!path || !output_open(&file, path))
        return !path;
    for (size_t row = 0; row < dropped->input_rows; row++) {
        const size_t library_row = library_number(dropped, row);
        fprintf(file.stream, "%lld\n",
                library_row == DROPPED || labels[library_row] == EXEMPLAR_UNSERVED
                    ? -1
                    : (long long)labels[library_row]);
    }
    return output_close(&file, true);
}
