/* What a custom dissimilarity can use. It follows this file and comes before all others, so their
 * names cannot get in its way. */

#if PRECISION == 64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
typedef double real;
#else
typedef float real;
#endif

typedef struct {
    global const real *first;
    uint stride;
} point;

static inline real at(point p, uint column)
{
    return p.first[column * p.stride];
}

#line 1 "dissimilarity"
