/* Vector types of LANES doubles, and the operations that every instruction set shares. */
#include <string.h>

#include "api.h"

#define INLINE static inline __attribute__((always_inline))
#if defined(__clang__)
#pragma clang diagnostic ignored "-Wpass-failed" /* a last, partial group has no fixed length */
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif
#define SIGN_BIT 0x8000000000000000u
#define MANTISSA 0x000FFFFFFFFFFFFFu
#define BITS_OF_HALF 0x3FE0000000000000u
#define BITS_OF_ONE 0x3FF0000000000000u
#define BITS_OF_2_TO_52 0x4330000000000000u

typedef double doubles __attribute__((vector_size(8 * LANES)));
typedef uint64_t words __attribute__((vector_size(8 * LANES)));

INLINE doubles splat(double x) { return x - (doubles){0}; }
INLINE doubles magnitude(doubles x) { return (doubles)((words)x & ~SIGN_BIT); }
INLINE void store(double *to, doubles x) { memcpy(to, &x, sizeof x); }
INLINE void store_words(uint64_t *to, words x) { memcpy(to, &x, sizeof x); }

INLINE doubles load(const double *from)
{
    doubles x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE words load_words(const uint64_t *from)
{
    words x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof x);
    return bits;
}

/* For integers below 2^52; only AVX-512 has an instruction for this. */
INLINE doubles to_doubles(words x) { return (doubles)(x | BITS_OF_2_TO_52) - 0x1p52; }

/* The first n < LANES values, padded with a harmless rank. */
INLINE doubles load_some(const double *from, int n)
{
    doubles x = splat(0.25);
    UNROLLED for (int lane = 0; lane < LANES - 1; lane++)
        if (lane < n) x[lane] = from[lane];
    return x;
}

INLINE void store_some(double *to, doubles x, int n)
{
    UNROLLED for (int lane = 0; lane < LANES - 1; lane++)
        if (lane < n) to[lane] = x[lane];
}
