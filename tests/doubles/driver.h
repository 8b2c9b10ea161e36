/* A double of NVIDIA's OpenCL driver. It stands between a program and a real driver, by being
 * linked or preloaded ahead of the ICD loader. It reports a Quadro RTX 5000, allocates lazily, and
 * aborts if one of that GPU's fixed limits is broken. A test that links it can change and watch it.
 */
#ifndef TEST_DRIVER_H
#define TEST_DRIVER_H

#include <stdbool.h>
#include <stddef.h>

enum { VENDOR_NVIDIA = 0x10de, VENDOR_AMD = 0x1002, VENDOR_INTEL = 0x8086, VENDOR_OTHER = 0x1234 };

typedef struct {
    unsigned vendor;
    const char *extensions, *version;
    unsigned half_config; /* CL_DEVICE_HALF_FP_CONFIG; 0: the query is refused */
    const char *files;    /* the paths of NVIDIA's that exist, with a space after each */
    size_t taken_devices; /* so many of the first are in another program's exclusive use */
    size_t full_devices;  /* and so many have no memory free, as AMD's query tells */
    size_t memory, buffer_limit;
    size_t free_memory;       /* a buffer that does not fit fails when it is first used */
    size_t kernel_group_size; /* of the library's kernels */
    double speed;             /* simulated multiply-adds a second */
    size_t full_launch;       /* a launch of fewer groups takes as long as one of so many */
    bool simulates_events;    /* events tell the simulated time, and not the real one */
    double watchdog;          /* simulated seconds after which a launch is killed; 0: never */
    /* Kernels whose build options hold that text: */
    const char *faster;      /* run at twice the speed */
    const char *wrong;       /* give wrong results */
    const char *unbuildable; /* fail to build; TEST_DRIVER_UNBUILDABLE sets this too */
    const char *too_large;   /* are refused at their launch with CL_OUT_OF_RESOURCES */
    /* A command that is not run, which only its event tells: a kernel whose name or options hold
     * that text, or "fill". */
    const char *lost;
    int lost_code;
    bool builds_half; /* half arithmetic is built as float, in place of being refused */
    long fail_at;     /* the call that fails, counted from 1; 0: none */
    int fail_code;
    bool keeps_failing; /* as does every later call */
} driver_settings;

typedef struct {
    long calls, references;
    size_t resident, most_resident;
    size_t refusals; /* of memory */
    size_t launches, most_groups, ground_uploads;
    size_t overlapped_uploads;            /* made while a kernel had not been waited for */
    size_t bytes_sent, waits, bytes_read; /* every call that blocks is a wait */
    double seconds, last_launch;          /* simulated */
} driver_record;

extern driver_settings driver;
extern driver_record driver_seen;

/* Back to the Quadro. The counts of references and resident bytes go on. */
void driver_reset(void);

/* For the double's own files. */
int driver_fault(void);
size_t driver_device_number(const void *device);
void *driver_next(const char *name);
#define REAL(name) ((__typeof__(&(name)))driver_next(#name))

#define MAY_FAIL()                                                                                 \
    do {                                                                                           \
        const int fault = driver_fault();                                                          \
        if (fault)                                                                                 \
            return fault;                                                                          \
    } while (0)

#endif
