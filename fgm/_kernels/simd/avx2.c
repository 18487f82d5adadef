/* Four lanes, with AVX2 and FMA. */
#include "api.h"

#if defined(__x86_64__)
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
#include "lanes.h"

INLINE words wide_product(words a, words b)
{
    return (words)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}
INLINE words high_half(words a) { return (words)_mm256_shuffle_epi32((__m256i)a, 0xB1); }
INLINE unsigned signs(doubles x) { return _mm256_movemask_pd(x); }
INLINE unsigned nans(doubles x) { return signs((doubles)(x != x)); }
INLINE doubles lesser(doubles a, doubles b) { return _mm256_min_pd(a, b); }
INLINE doubles greater(doubles a, doubles b) { return _mm256_max_pd(a, b); }
INLINE doubles mul_add(doubles a, doubles b, doubles c) { return _mm256_fmadd_pd(a, b, c); }

INLINE doubles negate_where(doubles x, uint64_t mask, int first)
{
    words spread = (mask + (words){0}) << ((words){63, 62, 61, 60} - first);
    return (doubles)((words)x ^ (spread & SIGN_BIT));
}

INLINE void store_interleaved(uint64_t *to, words even, words odd)
{
    __m256i low = _mm256_unpacklo_epi64((__m256i)even, (__m256i)odd);
    __m256i high = _mm256_unpackhi_epi64((__m256i)even, (__m256i)odd);
    store_words(to, (words)_mm256_permute2x128_si256(low, high, 0x20));
    store_words(to + 4, (words)_mm256_permute2x128_si256(low, high, 0x31));
}

/* Whole rows and a transpose: cheaper than a gather for each coefficient. */
INLINE void load_columns(const double *rows, const uint64_t *offsets, doubles *columns)
{
    UNROLLED for (int k = 0; k < FGM_TERMS; k += 2) {
        __m256d even = _mm256_loadu2_m128d(rows + offsets[2] + k, rows + offsets[0] + k);
        __m256d odd = _mm256_loadu2_m128d(rows + offsets[3] + k, rows + offsets[1] + k);
        columns[k] = _mm256_unpacklo_pd(even, odd);
        columns[k + 1] = _mm256_unpackhi_pd(even, odd);
    }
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
