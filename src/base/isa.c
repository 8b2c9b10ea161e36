/* Picks the instruction set at run time. Each entry asks the processor whether it can run, and the
 * widest that can is taken. */
#include "base/isa.h"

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

const exm_isa exm_isas[] = {
    EXM_IF_AVX512({"avx512", has_avx512}) EXM_IF_AVX2({"avx2", has_avx2}){"baseline", always}, {0}};

const exm_isa *exm_widest_isa(void)
{
    const exm_isa *isa = exm_isas;
    while (!isa->runs_here())
        isa++;
    return isa;
}

bool exm_has_vnni(void)
{
#ifdef HAVE_AVX512
    return __builtin_cpu_supports("avx512vnni");
#else
    return false;
#endif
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
