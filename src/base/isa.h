/* The instruction sets that this build holds, and the choice among them at run time. Each file
 * named *_tmpl.c is compiled once for each, and its header declares the copies with EXM_PER_ISA. */
#ifndef EXM_BASE_ISA_H
#define EXM_BASE_ISA_H

#include "base/error.h"
#include "config.h"

#include <stdbool.h>

typedef struct {
    const char *name;
    bool (*runs_here)(void);
} exm_isa;

/* The widest comes first, and the last entry has no name. */
extern const exm_isa exm_isas[];

const exm_isa *exm_widest_isa(void);

/* Whether the processor has AVX-512's products of four bytes. */
bool exm_has_vnni(void);

/* Gives the one that EXEMPLAR_ISA names, or else the widest. */
exemplar_status exm_choose_isa(const exm_isa **isa);

#ifdef HAVE_AVX512
#define EXM_IF_AVX512(...) __VA_ARGS__,
#else
#define EXM_IF_AVX512(...)
#endif
#ifdef HAVE_AVX2
#define EXM_IF_AVX2(...) __VA_ARGS__,
#else
#define EXM_IF_AVX2(...)
#endif

/* The name of this file's copy. The build defines ISA. */
#define EXM_PASTE(name, isa) name##_##isa
#define EXM_EXPAND(name, isa) EXM_PASTE(name, isa)
#define EXM_FOR_ISA(name) EXM_EXPAND(name, ISA)

/* Declares the copies of a kernel or of a table of kernels, and name(isa), which picks one. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses. */
#define EXM_PER_ISA(type, name)                                                                    \
    extern type name##_avx512, name##_avx2, name##_baseline;                                       \
    static inline type *name(const exm_isa *isa)                                                   \
    {                                                                                              \
        static type *const copies[] = {EXM_IF_AVX512(&name##_avx512)                               \
                                           EXM_IF_AVX2(&name##_avx2)(&name##_baseline)};           \
        return copies[isa - exm_isas];                                                             \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
