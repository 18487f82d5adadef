/* FGM ranks with no serial arithmetic; docs/method.md has the proof.
 *
 * A word holds 52 bits for h = |F - 1/2|, one fresh sign, and an 11-bit coin. With probability
 * 4|r| h h' a rank copies the sign before it (inverted, for r < 0); else it takes its fresh one.
 */
#define COIN_CELLS 2048
#define GROUP 64 /* signs that one addition settles */

INLINE doubles distance_from_median(words w) { return as_doubles(w >> 12 | BITS_OF_HALF) - 0.5; }

/* 1/2 - h, in the middle of its cell. */
INLINE doubles tail(words w)
{
    return as_doubles(w >> 12 ^ (BITS_OF_HALF | MANTISSA)) - (0.5 - 0x1p-54);
}

/* A state, F - 1/2, as the word that would have left it. */
INLINE uint64_t state_word(double state) { return (uint64_t)(int64_t)(fabs(state) * 0x1p53) << 12; }

/* How far the threshold for copying lies above the start of the coin's cell, in cells. */
INLINE doubles copy_margin(words own, words before, double r)
{
    doubles product = distance_from_median(own) * distance_from_median(before);
    return 4 * COIN_CELLS * fabs(r) * product - to_doubles(own & (COIN_CELLS - 1));
}

INLINE unsigned sure_copies(doubles margin) { return signs(margin - 1.0) ^ ALL_LANES; }
INLINE unsigned close_calls(doubles margin) { return signs(margin - 1.0) & ~signs(margin); }

/* A threshold inside the coin's cell takes another word, or it would be biased. */
OUT_OF_LINE unsigned close_call(uint64_t key, uint64_t sequence, uint64_t position, double margin)
{
    return fgm_uniform(fgm_word(key, sequence, FGM_CLOSE_CALLS, position)) < margin;
}

/* Which ranks copy. */
OUT_OF_LINE uint64_t exact_copies(const fgm_cursor *at, const uint64_t *w, double r, int n)
{
    uint64_t copies = 0;
    for (int i = 0; i < n; i += LANES) {
        doubles margin = copy_margin(load_words(w + i), load_words(w + i - 1), r);
        unsigned found = sure_copies(margin), open = close_calls(margin);
        for (int lane = 0; open >> lane; lane++)
            if (open >> lane & 1)
                found |= close_call(at->key, at->sequence, at->position + i + lane,
                                    LANE(margin, lane)) << lane;
        copies |= (uint64_t)found << i;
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

/* Writes n <= GROUP ranks and returns the last sign.
 *
 * The top 16 bits of h and h' give the threshold, in units of 2^-31 and short by under 2^18. That
 * settles every coin of a group 96 times in 100; exact_copies serves the rest. */
INLINE uint64_t sign_group(const fgm_cursor *at, const uint64_t *w, double r, halves strength,
                           uint64_t before, double *out, int n)
{
    const uint32_t cell = 1 << 20, shortfall = 1 << 18;
    halves close = {0};
    uint64_t borrows = 0, fresh = 0;
    UNROLLED for (int i = 0; i < GROUP; i += HALVES) {
        if (i >= n) break;
        halves sign_and_coin = low_halves(w + i) << 20;
        halves product = top_product(high_halves(w + i), high_halves(w + i - 1));
        /* The top bit flips where the whole cell lies below the threshold. */
        halves gap = (sign_and_coin | (cell - 1)) - top_product(product, strength);
        close |= gap ^ (gap - (cell + shortfall));
        borrows |= (uint64_t)half_signs(gap) << i;
        fresh |= (uint64_t)half_signs(sign_and_coin) << i;
    }
    uint64_t copies = in_order(borrows ^ fresh);
    if (UNLIKELY(half_signs(close))) copies = exact_copies(at, w, r, n);
    uint64_t negative = scan_signs(copies, in_order(fresh), before, r < 0);
    int i = 0;
    UNROLLED for (; i + LANES <= n; i += LANES)
        store(out + i, negate_where(tail(load_words(w + i)), negative, i));
    if (i < n) store_some(out + i, negate_where(tail(load_words(w + i)), negative, i), n - i);
    return negative >> (n - 1) & 1;
}

INLINE doubles fresh_rank(words w) { return times_sign(tail(w), as_doubles(w << 52)); }

/* The same for r = 0, where no rank copies. */
INLINE uint64_t independent_group(const uint64_t *w, double *out, int n)
{
    int i = 0;
    UNROLLED for (; i + LANES <= n; i += LANES) store(out + i, fresh_rank(load_words(w + i)));
    if (i < n) store_some(out + i, fresh_rank(load_words(w + i)), n - i);
    return w[n - 1] >> 11 & 1;
}

/* `previous` is F - 1/2 of the rank before, and 0 at the start of a sequence. */
static void sign_chain(const fgm_cursor *from, int xoshiro, double r, double *previous, double *out,
                       ptrdiff_t n)
{
    _Alignas(64) uint64_t buffer[FGM_BLOCK + 2 * FGM_WORD_SLACK];
    uint64_t *w = buffer + FGM_WORD_SLACK;
    uint64_t last_word = state_word(*previous);
    uint64_t sign = bits_of(*previous) >> 63;
    const halves strength = splat_half((uint32_t)(fabs(r) * 0x1p15) << 16);
    const int independent = r == 0;
    xoshiro_generators generators;
    fgm_cursor at = *from;
    while (n > 0) {
        int count = n < FGM_BLOCK ? (int)n : FGM_BLOCK, i = 0;
        if (xoshiro) count = xoshiro_count(&at, n);
        /* Whole vectors are read. Past the end, these coins make no close call. */
        memset(w + ((count - 1) & -HALVES), 0xFF, HALVES * sizeof *w);
        if (xoshiro)
            xoshiro_run(&generators, at.position != from->position, &at, w, count);
        else
            fill_words(&at, w, count);
        w[-1] = last_word;
        for (; i + GROUP <= count; i += GROUP, at.position += GROUP) {
            /* Fetch the next block's part of the output while this one is computed. */
            UNROLLED for (int k = 0; k < GROUP; k += 8)
                PREFETCH_FOR_WRITING((uintptr_t)(out + i) + (FGM_BLOCK + k) * sizeof *out);
            sign = independent ? independent_group(w + i, out + i, GROUP)
                               : sign_group(&at, w + i, r, strength, sign, out + i, GROUP);
        }
        int rest = count & (GROUP - 1);
        if (rest)
            sign = independent ? independent_group(w + i, out + i, rest)
                               : sign_group(&at, w + i, r, strength, sign, out + i, rest);
        last_word = w[count - 1];
        at.position += rest;
        out += count;
        n -= count;
    }
    *previous = (double)(int64_t)(last_word >> 12) * (sign ? -0x1p-53 : 0x1p-53);
}
