/* Eight lanes, with AVX-512 F and DQ. */
#include "api.h"

#if defined(__x86_64__)
#include <immintrin.h>
#include <math.h>
#include <string.h>
#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx512f,avx512dq")
#endif

#define LANES 8
#define NAME "avx512"
#include "lanes.h"

INLINE words wide_product(words a, words b)
{
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}
INLINE words high_half(words a) { return (words)_mm512_shuffle_epi32((__m512i)a, 0xB1); }
INLINE unsigned signs(doubles x) { return _mm512_movepi64_mask((__m512i)x); }
INLINE unsigned nans(doubles x) { return _mm512_cmp_pd_mask(x, x, _CMP_UNORD_Q); }
INLINE doubles lesser(doubles a, doubles b) { return _mm512_min_pd(a, b); }
INLINE doubles greater(doubles a, doubles b) { return _mm512_max_pd(a, b); }
INLINE doubles mul_add(doubles a, doubles b, doubles c) { return _mm512_fmadd_pd(a, b, c); }

INLINE doubles negate_where(doubles x, uint64_t mask, int first)
{
    return _mm512_mask_xor_pd(x, (__mmask8)(mask >> first), x, splat(-0.0));
}

INLINE doubles pick(doubles a, doubles b, words lanes)
{
    return _mm512_permutex2var_pd(a, (__m512i)lanes, b);
}

INLINE void store_interleaved(uint64_t *to, words even, words odd)
{
    const words first_half = {0, 8, 1, 9, 2, 10, 3, 11};
    store_words(to, (words)pick((doubles)even, (doubles)odd, first_half));
    store_words(to + 8, (words)pick((doubles)even, (doubles)odd, first_half + 4));
}

INLINE doubles load_halves(const double *low, const double *high)
{
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), _mm256_loadu_pd(high), 1);
}

/* Whole rows and a transpose: cheaper than a gather for each coefficient. */
INLINE void load_columns(const double *rows, const uint64_t *offsets, doubles *columns)
{
    const words first_pairs = {0, 1, 8, 9, 4, 5, 12, 13};
    UNROLLED for (int k = 0; k < FGM_TERMS; k += 4) {
        doubles quarter[4];
        UNROLLED for (int i = 0; i < 4; i++)
            quarter[i] = load_halves(rows + offsets[i] + k, rows + offsets[i + 4] + k);
        doubles even_01 = _mm512_unpacklo_pd(quarter[0], quarter[1]);
        doubles even_23 = _mm512_unpacklo_pd(quarter[2], quarter[3]);
        doubles odd_01 = _mm512_unpackhi_pd(quarter[0], quarter[1]);
        doubles odd_23 = _mm512_unpackhi_pd(quarter[2], quarter[3]);
        columns[k] = pick(even_01, even_23, first_pairs);
        columns[k + 1] = pick(odd_01, odd_23, first_pairs);
        columns[k + 2] = pick(even_01, even_23, first_pairs + 2);
        columns[k + 3] = pick(odd_01, odd_23, first_pairs + 2);
    }
}

#include "kernels.h"

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const fgm_kernels *fgm_avx512(void)
{
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? &kernels : NULL;
}
#else
const fgm_kernels *fgm_avx512(void) { return NULL; }
#endif
