/* Four lanes, with AVX2 and FMA. */
#include "api.h"
#include "compiler.h"

#if defined(FGM_VECTORS) && defined(__x86_64__)
#include <immintrin.h>
#include <math.h>
#include <string.h>
#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif

#define LANES 4
#define NAME "avx2"
#define FUSED 1
#define X86(name) _mm256_##name
typedef __m256i integers;
typedef __m256 floats;
#include "lanes.h"
#include "x86.h"

INLINE doubles mul_add(doubles a, doubles b, doubles c) { return _mm256_fmadd_pd(a, b, c); }

INLINE doubles pair_sums(doubles a, doubles b)
{
    return _mm256_permute4x64_pd(_mm256_hadd_pd(a, b), 0xD8);
}

#define FLIPS(m) {SIGN_BIT * (m), SIGN_BIT * ((m) / 2), SIGN_BIT * ((m) / 4), SIGN_BIT * ((m) / 8)}
#define FOUR_FLIPS(m) FLIPS(m), FLIPS(m + 1), FLIPS(m + 2), FLIPS(m + 3)

INLINE doubles negate_where(doubles x, uint64_t mask, int first)
{
    static const words flips[16] = {FOUR_FLIPS(0), FOUR_FLIPS(4), FOUR_FLIPS(8), FOUR_FLIPS(12)};
    return (doubles)((words)x ^ flips[mask >> first & 15]);
}

/* Halves come in the order 0 1 4 5 2 3 6 7. */
INLINE uint64_t in_order(uint64_t bits)
{
    uint64_t differ = (bits ^ bits >> 2) & 0x0C0C0C0C0C0C0C0Cu;
    return bits ^ differ ^ differ << 2;
}

INLINE doubles two_pairs(const double *low, const double *high)
{
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

/* Estrin's scheme. Each half of a vector loads pairs of coefficients from its own row, since
 * shuffles across the halves are slow. */
INLINE doubles evaluate_rows(const uint64_t *rows, doubles x)
{
    doubles square = x * x, lines[2];
    doubles squares[] = {_mm256_unpacklo_pd(square, square), _mm256_unpackhi_pd(square, square)};
    UNROLLED for (int k = 0; k < 2; k++) {
        doubles pairs[4], fourth = squares[k] * squares[k];
        UNROLLED for (int i = 0; i < 4; i++)
            pairs[i] = two_pairs(row_at(rows[k]) + 2 * i, row_at(rows[k + 2]) + 2 * i);
        lines[k] = mul_add(mul_add(fourth, pairs[3], pairs[1]), squares[k],
                           mul_add(fourth, pairs[2], pairs[0]));
    }
    return mul_add(_mm256_unpackhi_pd(lines[0], lines[1]), x, _mm256_unpacklo_pd(lines[0], lines[1]));
}

#include "kernels.h"

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const fgm_kernels *fgm_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &kernels : NULL;
}
#else
const fgm_kernels *fgm_avx2(void) { return NULL; }
#endif
