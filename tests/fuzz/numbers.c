/* libFuzzer's entry to the reader of numbers. What it accepts without thousands, strtod() must read
 * to the same bits; and it must accept every plain number that strtod() does. */
#include "cli/base/array.h"
#include "cli/read/input/number.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    const span field = {(const char *)bytes, count};
    char *text = copy_text(field.text, count), *end;
    double ours = 0;
    classify(field, 0, &ours);
    evidence_of(field);
    const bool accepted = read_number(field, '.', &ours);
    const double theirs = strtod(text, &end);
    const bool is_plain = count > 0 && strspn(text, "0123456789+-.eE") == count;
    if (is_plain && (accepted != (end == text + count) ||
                     (accepted && (ours != theirs || signbit(ours) != signbit(theirs)))))
        abort();
    free(text);
    return 0;
}
