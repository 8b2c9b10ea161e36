/* Adds up the products of four pairs of bytes in each lane of a vector. Every form gives the same
 * whole numbers, and the host defines one of:
 *   PRODUCTS_DP4A    NVIDIA's instruction, which only inline PTX reaches
 *   PRODUCTS_KHR     the function of cl_khr_integer_dot_product
 *   PRODUCTS_NATIVE  those of a processor, where its driver's compiler has x86's
 *   PRODUCTS_VNNI    the same, on one that has VNNI, whether or not the compiler knows that
 *   PRODUCTS_PLAIN   shifts and multiplications
 * The first two take vectors of four. */

typedef PASTE(int, VECTOR) ints;

#if (defined(PRODUCTS_NATIVE) || defined(PRODUCTS_VNNI)) && VECTOR == 16 && defined(__AVX512BW__)
#define X86_BITS 512
#elif defined(PRODUCTS_NATIVE) && VECTOR == 8 && defined(__AVX2__)
#define X86_BITS 256
#elif defined(PRODUCTS_NATIVE) && VECTOR == 4 && defined(__SSSE3__)
#define X86_BITS 128
#endif

/* x86 multiplies a signed byte by an unsigned one. So one factor's codes are first raised, and the
 * sum is then too high by RAISE times the sum of the other's. */
#ifdef X86_BITS
#define RAISE LARGEST_CODE
#define RAISED(codes) ((((codes)&0x7f7f7f7f) + RAISE * 0x01010101) ^ ((codes) & ~0x7f7f7f7f))
typedef char x86_bytes __attribute__((ext_vector_type(4 * VECTOR)));
typedef short x86_shorts __attribute__((ext_vector_type(2 * VECTOR)));
#else
#define RAISE 0
#define RAISED(codes) (codes)
#endif

#if defined(PRODUCTS_DP4A)
INLINE int add_four(int sum, int a, int b)
{
    __asm__("dp4a.s32.s32 %0, %1, %2, %0;" : "+r"(sum) : "r"(a), "r"(b));
    return sum;
}
#elif defined(PRODUCTS_KHR)
/* Compilers that have it may not declare it for OpenCL C 1.2. */
int __attribute__((overloadable)) (dot_4x8packed_ss_int)(uint a, uint b);

INLINE int add_four(int sum, int a, int b)
{
    return sum + dot_4x8packed_ss_int(as_uint(a), as_uint(b));
}
#endif

INLINE ints add_byte_products(ints sums, ints raised, ints codes)
{
#if defined(PRODUCTS_DP4A) || defined(PRODUCTS_KHR)
    return (int4)(add_four(sums.s0, raised.s0, codes.s0), add_four(sums.s1, raised.s1, codes.s1),
                  add_four(sums.s2, raised.s2, codes.s2), add_four(sums.s3, raised.s3, codes.s3));
#elif defined(X86_BITS) && defined(PRODUCTS_VNNI)
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(raised), "v"(codes));
    return sums;
#elif defined(X86_BITS)
    const x86_shorts pairs = PASTE(__builtin_ia32_pmaddubsw, X86_BITS)(
        __builtin_astype(raised, x86_bytes), __builtin_astype(codes, x86_bytes));
    return sums + PASTE(__builtin_ia32_pmaddwd, X86_BITS)(pairs, (x86_shorts)1);
#else
    EACH(byte, 4) {
        const ints left = (int)(8 * byte);
        sums += (raised << left >> 24) * (codes << left >> 24);
    }
    return sums;
#endif
}
