/* The units and the precision in which a kernel sees a problem. */
#include "core/frame.h"

#include <math.h>

exm_frame exm_exact_frame(const exm_ground *ground)
{
    const exm_metric *metric = &ground->metric;
    const bool cosine = metric->kind == EXEMPLAR_METRIC_COSINE;
    return (exm_frame){.precision = EXEMPLAR_FP64,
                       .scale = 1,
                       .unit = 1,
                       .metric = cosine ? EXEMPLAR_METRIC_SQEUCLIDEAN : metric->kind,
                       .degree = metric->degree,
                       .gamma = metric->gamma,
                       .coef0 = metric->coef0};
}

exm_frame exm_frame_of(const exm_ground *ground, exemplar_type precision)
{
    exm_frame frame = exm_exact_frame(ground);
    if (frame.metric == EXEMPLAR_METRIC_CUSTOM) {
        frame.precision = exm_sum_type(precision);
        return frame;
    }
    frame.precision = precision;
    frame.centre = ground->centre;
    frame.scale = ldexp(1, ground->extent > 0x1p-400 ? 4 - ilogb(ground->extent) : 0);
    if (frame.metric == EXEMPLAR_METRIC_RBF || frame.metric == EXEMPLAR_METRIC_POLYNOMIAL)
        frame.gamma /= frame.scale * frame.scale;
    else if (frame.metric == EXEMPLAR_METRIC_SQEUCLIDEAN)
        frame.unit = frame.scale * frame.scale;
    else
        frame.unit = frame.scale;
    return frame;
}
