/* What one launch of cl/scan.cl reads back, and how that is added to the job's answer. The host
 * adds the launches in double precision, and raises each by what the device's sums may have lost.
 */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_SCAN_RESULTS_H
#define EXM_BACKEND_OPENCL_OPERATIONS_SCAN_RESULTS_H

#include "backend/opencl/state/state.h"

typedef struct {
    const exm_scan *job;
    exemplar_type type;
    const size_t *members; /* those of the launch, as positions in the job */
    size_t count;
    exm_row_list rows; /* among the back end's */
    size_t all_rows;
    bool is_last;   /* no rows follow for these members */
    bool *has_list; /* for each slot; NULL unless the launch has made lists */
    const void *numbers;
    const uint32_t *spared; /* for EXM_SCAN_PLACES, after the last rows */
} exm_scan_results;

exm_collector exm_collect_scan;

/* The factor that makes whole numbers of what a member spares an exemplar's rows. All of them
 * together then stay below 2^30. */
static inline double exm_to_whole(double removal)
{
    return removal > 0x1p-70 ? 0x1p30 / removal : 0x1p100;
}

/* Its inverse, raised by more than the products lose. */
static inline double exm_from_whole(double removal)
{
    return (1 + 0x1p-20) / exm_to_whole(removal);
}

#endif
