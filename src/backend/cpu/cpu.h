/* The CPU back end, as the rest of the library sees it. It needs no driver, so it also stands in
 * wherever another back end lacks double precision. */
#ifndef EXM_BACKEND_CPU_CPU_H
#define EXM_BACKEND_CPU_CPU_H

#include "backend/table/backend.h"

typedef enum {
    EXM_KEEP_GROUND,  /* pack the ground set once, if the budget has room for it */
    EXM_STREAM_GROUND /* stand in for another back end: hold little, and never refuse a budget */
} exm_cpu_role;

exemplar_status exm_cpu_open(const exm_setup *setup, exm_cpu_role role, exm_backend **backend);

void exm_cpu_describe(exm_device_entry *entry);

#endif
