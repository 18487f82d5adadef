/* FGM ranks with no serial arithmetic; docs/method.md has the proof.
 *
 * A word holds 52 bits for h = |F - 1/2|, one fresh sign, and an 11-bit coin. With probability
 * 4|r| h h' a rank copies the sign before it (inverted, for r < 0); else it takes its fresh one.
 */
#include <math.h>

#define COIN_CELLS 2048
#define GROUP 64 /* signs that one addition settles */

INLINE doubles distance_from_median(words w) { return (doubles)(w >> 12 | BITS_OF_HALF) - 0.5; }

/* How far the coin's cell starts below the threshold: 1 or more copies, 0 or less does not. */
INLINE doubles coin_margin(const uint64_t *w, double scale)
{
    words own = load_words(w);
    doubles product = distance_from_median(own) * distance_from_median(load_words(w - 1));
    return scale * product - to_doubles(own & (COIN_CELLS - 1));
}

/* A threshold inside the coin's cell takes another word, or the coin would be biased. */
static uint64_t close_calls(const fgm_cursor *at, const uint64_t *w, double scale, int n)
{
    uint64_t copies = 0;
    for (int i = 0; i < n; i += LANES) {
        doubles margin = coin_margin(w + i, scale);
        for (unsigned open = signs(margin - 1.0) & ~signs(margin); open; open &= open - 1) {
            int lane = __builtin_ctz(open);
            uint64_t more = fgm_word(at->key, at->sequence, FGM_CLOSE_CALLS, at->position + i + lane);
            copies |= (uint64_t)(fgm_uniform(more) < margin[lane]) << (i + lane);
        }
    }
    return copies;
}

/* Copying a sign is how a carry runs through an adder, so one addition does the whole scan. */
INLINE uint64_t scan_signs(uint64_t copies, uint64_t fresh, uint64_t before, int inverted)
{
    uint64_t alternate = inverted ? 0x5555555555555555u : 0;
    uint64_t generated = (fresh ^ alternate) & ~copies;
    uint64_t carried_in = ((generated | copies) + generated + before) ^ copies;
    return (generated | (copies & carried_in)) ^ alternate;
}

/* Writes n <= GROUP ranks and returns the last sign. */
INLINE uint64_t sign_group(const fgm_cursor *at, const uint64_t *w, double r, uint64_t before,
                           double *out, int n)
{
    const double scale = 4 * COIN_CELLS * fabs(r);
    doubles tails[GROUP / LANES], closest = splat(1.0);
    uint64_t unsure = 0, fresh = 0;
    UNROLLED for (int i = 0; i < GROUP; i += LANES) {
        if (i >= n) break;
        words own = load_words(w + i);
        doubles margin = coin_margin(w + i, scale);
        unsure |= (uint64_t)signs(margin - 1.0) << i;
        fresh |= (uint64_t)signs((doubles)(own << 52)) << i;
        closest = lesser(closest, magnitude(margin - 0.5));
        tails[i / LANES] = (0.5 - 0x1p-54) - distance_from_median(own);
    }
    uint64_t copies = ~unsure;
    if (__builtin_expect(signs(closest - 0.5), 0)) copies |= close_calls(at, w, scale, n);
    uint64_t negative = scan_signs(copies, fresh, before, r < 0);
    int i = 0;
    UNROLLED for (; i + LANES <= n; i += LANES)
        store(out + i, negate_where(tails[i / LANES], negative >> i));
    if (i < n) store_some(out + i, negate_where(tails[i / LANES], negative >> i), n - i);
    return negative >> (n - 1) & 1;
}

/* `previous` is F - 1/2 of the rank before, and 0 at the start of a sequence. */
static void sign_chain(const fgm_cursor *from, double r, double *previous, double *out, ptrdiff_t n)
{
    uint64_t buffer[FGM_BLOCK + 2 * FGM_WORD_SLACK] __attribute__((aligned(64)));
    uint64_t *w = buffer + FGM_WORD_SLACK;
    uint64_t last_word = (uint64_t)(int64_t)(fabs(*previous) * 0x1p53) << 12;
    uint64_t sign = bits_of(*previous) >> 63;
    fgm_cursor at = *from;
    while (n > 0) {
        int count = n < FGM_BLOCK ? n : FGM_BLOCK, i = 0;
        fill_words(&at, w, (count + LANES - 1) & -LANES);
        w[-1] = last_word;
        for (; i + GROUP <= count; i += GROUP, at.position += GROUP)
            sign = sign_group(&at, w + i, r, sign, out + i, GROUP);
        if (i < count) sign = sign_group(&at, w + i, r, sign, out + i, (count - i) & (GROUP - 1));
        last_word = w[count - 1];
        out += count;
        n -= count;
    }
    *previous = (double)(int64_t)(last_word >> 12) * (sign ? -0x1p-53 : 0x1p-53);
}
