/* Two lanes, for any processor. SSE2 is part of x86-64, so it needs no run-time check. */
#define LANES 2
#define NAME "portable"
#include "lanes.h"

#if defined(__SSE2__) && !defined(FGM_NO_INTRINSICS)
#include <emmintrin.h>
INLINE words wide_product(words a, words b) { return (words)_mm_mul_epu32((__m128i)a, (__m128i)b); }
INLINE words high_half(words a) { return (words)_mm_shuffle_epi32((__m128i)a, 0xB1); }
INLINE unsigned signs(doubles x) { return _mm_movemask_pd(x); }
INLINE doubles lesser(doubles a, doubles b) { return _mm_min_pd(a, b); }
INLINE doubles greater(doubles a, doubles b) { return _mm_max_pd(a, b); }
#else
INLINE words wide_product(words a, words b) { return (a & 0xFFFFFFFFu) * (b & 0xFFFFFFFFu); }
INLINE words high_half(words a) { return a >> 32; }
INLINE unsigned signs(doubles x) { return ((words)x)[0] >> 63 | ((words)x)[1] >> 63 << 1; }
INLINE doubles choose(words where, doubles a, doubles b)
{
    return (doubles)((where & (words)a) | (~where & (words)b));
}
INLINE doubles lesser(doubles a, doubles b) { return choose((words)(a < b), a, b); }
INLINE doubles greater(doubles a, doubles b) { return choose((words)(a > b), a, b); }
#endif

INLINE doubles mul_add(doubles a, doubles b, doubles c) { return a * b + c; }
INLINE unsigned nans(doubles x) { return signs((doubles)(x != x)); }

INLINE doubles negate_where(doubles x, uint64_t mask, int first)
{
    static const words flips[4] = {{0, 0}, {SIGN_BIT, 0}, {0, SIGN_BIT}, {SIGN_BIT, SIGN_BIT}};
    return (doubles)((words)x ^ flips[mask >> first & 3]);
}

INLINE void store_interleaved(uint64_t *to, words even, words odd)
{
    store_words(to, (words){even[0], odd[0]});
    store_words(to + 2, (words){even[1], odd[1]});
}

INLINE void load_columns(const double *rows, const uint64_t *offsets, doubles *columns)
{
    const double *a = rows + offsets[0], *b = rows + offsets[1];
    UNROLLED for (int k = 0; k < FGM_TERMS; k++) columns[k] = (doubles){a[k], b[k]};
}

#include "kernels.h"

const fgm_kernels *fgm_portable(void) { return &kernels; }
