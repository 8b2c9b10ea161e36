/* Adds up profiles, and puts one in words. The lines are the same for every device, so that two
 * runs can be compared. */
#include "cli/base/profile.h"

#include <inttypes.h>

#define MIB 1048576.0

void profile_add(exemplar_profile *sum, const exemplar_profile *more)
{
    sum->host_seconds += more->host_seconds;
    sum->wait_seconds += more->wait_seconds;
    sum->kernel_seconds += more->kernel_seconds;
    sum->bytes_sent += more->bytes_sent;
    sum->bytes_read += more->bytes_read;
    sum->send_waits += more->send_waits;
    sum->read_waits += more->read_waits;
}

void profile_print(FILE *to, const char *prefix, const exemplar_profile *profile)
{
    fprintf(to, "%shost     %9.3f s at work, and %.3f s waiting\n", prefix, profile->host_seconds,
            profile->wait_seconds);
    fprintf(to, "%skernels  %9.3f s\n", prefix, profile->kernel_seconds);
    fprintf(to, "%ssent     %9.3f MiB, with %" PRIu64 " waits\n", prefix,
            (double)profile->bytes_sent / MIB, profile->send_waits);
    fprintf(to, "%sread     %9.3f MiB, with %" PRIu64 " waits\n", prefix,
            (double)profile->bytes_read / MIB, profile->read_waits);
}
