/* Chooses the units in which a kernel sees a problem. The scale is a power of two, so it adds no
 * rounding error. */
#include "ground/scaling.h"

#include <math.h>

exm_scaling exm_exact_scaling(const exm_ground *ground)
{
    const exm_metric *metric = &ground->metric;
    return (exm_scaling){.precision = EXEMPLAR_FP64,
                         .scale = 1,
                         .unit = 1,
                         .traits = metric->traits,
                         .degree = metric->degree,
                         .gamma = metric->gamma,
                         .coef0 = metric->coef0};
}

exm_scaling exm_scaling_of(const exm_ground *ground, exemplar_type precision)
{
    exm_scaling scaling = exm_exact_scaling(ground);
    if (!exm_is_tiled(scaling.traits) && !exm_is_lookup(ground)) {
        scaling.precision = exm_sum_type(precision);
        return scaling;
    }
    scaling.precision = precision;
    scaling.centre = ground->centre;
    scaling.scale = ldexp(1, ground->extent > 0x1p-400 ? 4 - ilogb(ground->extent) : 0);
    scaling.unit = pow(scaling.scale, scaling.traits->power);
    if (exm_is(scaling.traits, EXM_WITH_GAMMA) || scaling.traits->formula.finish == EXM_ARC)
        scaling.gamma /= scaling.scale * scaling.scale;
    return scaling;
}

exm_scaling exm_list_scaling(const exm_ground *ground)
{
    exm_scaling scaling = exm_scaling_of(ground, EXEMPLAR_FP32);
    scaling.scale *= 0x1p40;
    scaling.unit =
        scaling.scale * (scaling.traits->formula.term == EXM_SQUARES ? scaling.scale : 1);
    return scaling;
}
