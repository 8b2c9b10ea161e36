/* Reaches the state that the library keeps for an OpenCL device. */
#ifndef TEST_CONTEXT_H
#define TEST_CONTEXT_H

#include <stdbool.h>

/* Makes the next problem start afresh: a new context, no programs, no tuning. */
void forget_opencl(void);

/* Makes FP16 problems use half arithmetic without a probe, or ends that. */
void force_half_arithmetic(bool force);

#endif
