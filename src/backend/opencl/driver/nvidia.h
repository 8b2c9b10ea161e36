/* What can be learnt about NVIDIA's GPUs without OpenCL. The answers come from its management
 * library, NVML, and from the files of its driver. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_NVIDIA_H
#define EXM_BACKEND_OPENCL_DRIVER_NVIDIA_H

#include <stdbool.h>
#include <stddef.h>

/* False if NVML is missing, or knows no card at that PCI address. */
bool exm_nvidia_free_memory(const char *address, size_t *bytes);

/* For when OpenCL lists no NVIDIA device. If there are signs of one, it gives the likely cause and
 * the remedy, and else NULL. */
const char *exm_nvidia_without_opencl(void);

#endif
