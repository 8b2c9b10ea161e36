/* Goes from a device's name to its back end. This is the only way in which the layers above reach
 * one. */
#ifndef EXM_BACKEND_DEVICES_H
#define EXM_BACKEND_DEVICES_H

#include "backend/table/backend.h"

/* EXEMPLAR_DEVICE replaces a name that is "auto" or NULL. */
exemplar_status exm_device_parse(const char *name, exm_device_request *request);

/* Where a GPU is passed over for another or for the CPU, `note` says why. */
exemplar_status exm_device_open(exm_device_request request, const exm_setup *setup,
                                exm_backend **backend, char note[EXM_MESSAGE_BYTES]);

/* Opens the back end for EXM_FORM_HOST beside that of the device `id`. It is on the CPU, unless
 * only the device can compute the metric. */
exemplar_status exm_device_open_exact(const char *id, const exm_setup *setup,
                                      exm_backend **backend);

#endif
