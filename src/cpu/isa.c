/* Picks the instruction set at run time. */
#include "config.h"
#include "cpu/kernels.h"

#include <stdlib.h>
#include <string.h>

#ifdef HAVE_AVX512
static bool has_avx512(void)
{
    return __builtin_cpu_supports("avx512f");
}
#endif

#ifdef HAVE_AVX2
/* Every processor with these two has F16C. */
static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}
#endif

static bool always(void)
{
    return true;
}

#define KERNELS(isa)                                                                               \
    &exm_fp32_##isa, &exm_fp64_##isa, exm_exact_##isa, exm_widen_##isa, &exm_codes_##isa,          \
        exm_descend_##isa, &exm_strips_##isa

const exm_isa exm_isas[] = {
#ifdef HAVE_AVX512
    {"avx512", has_avx512, KERNELS(avx512)},
#endif
#ifdef HAVE_AVX2
    {"avx2", has_avx2, KERNELS(avx2)},
#endif
    {"baseline", always, KERNELS(baseline)},
    {0},
};

const exm_isa *exm_widest_isa(void)
{
    const exm_isa *isa = exm_isas;
    while (!isa->runs_here())
        isa++;
    return isa;
}

exemplar_status exm_choose_isa(const exm_isa **isa)
{
    const char *name = getenv("EXEMPLAR_ISA");
    *isa = exm_widest_isa();
    if (!name || !*name)
        return EXEMPLAR_OK;
    for (const exm_isa *other = *isa; other->name; other++)
        if (strcmp(other->name, name) == 0 && other->runs_here()) {
            *isa = other;
            return EXEMPLAR_OK;
        }
    return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                    "EXEMPLAR_ISA is \"%.100s\", which does not run here (unset it to use %s)",
                    name, (*isa)->name);
}
