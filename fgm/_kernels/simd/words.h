/* Philox on many counters at once. Each 32-bit value sits in a 64-bit lane, whose top half
 * may hold anything until the end: wide_product ignores it. */

/* One round is a chain of dependent products, so several vectors must be in flight. */
#define IN_FLIGHT (LANES == 8 ? 4 : 3)

INLINE void philox_vectors(int count, words low, uint64_t high, uint64_t sequence,
                           const words *keys, uint64_t *out)
{
    const words multiplier_0 = PHILOX_MULTIPLIER_0 + (words){0};
    const words multiplier_1 = PHILOX_MULTIPLIER_1 + (words){0};
    words x0[IN_FLIGHT], x1[IN_FLIGHT], x2[IN_FLIGHT], x3[IN_FLIGHT];
    UNROLLED for (int i = 0; i < count; i++) {
        x0[i] = low + i * LANES;
        x1[i] = high + (words){0};
        x2[i] = sequence + (words){0};
        x3[i] = high_half(x2[i]);
    }
    UNROLLED for (int round = 0; round < PHILOX_ROUNDS; round++) {
        UNROLLED for (int i = 0; i < count; i++) {
            words p0 = wide_product(x0[i], multiplier_0), p1 = wide_product(x2[i], multiplier_1);
            x0[i] = high_half(p1) ^ (x1[i] ^ keys[2 * round]);
            x2[i] = high_half(p0) ^ (x3[i] ^ keys[2 * round + 1]);
            x1[i] = p1;
            x3[i] = p0;
        }
    }
    UNROLLED for (int i = 0; i < count; i++)
        store_interleaved(out + 2 * LANES * i, (x0[i] & 0xFFFFFFFFu) | x1[i] << 32,
                          (x2[i] & 0xFFFFFFFFu) | x3[i] << 32);
}

static void fill_words(const fgm_cursor *at, uint64_t *out, ptrdiff_t n)
{
    /* With the top of the counter fixed, much of the first two rounds leaves the loop. */
    uint64_t high = at->position >> 33, sequence = at->sequence, *end = out + n;
    if (__builtin_expect((at->position + n) >> 33 != high, 0)) {
        for (ptrdiff_t i = 0; i < n; i++)
            out[i] = fgm_word(at->key, sequence, FGM_RANKS, at->position + i);
        return;
    }
    words low, keys[2 * PHILOX_ROUNDS];
    UNROLLED for (int lane = 0; lane < LANES; lane++) low[lane] = lane;
    low += at->position >> 1;
    keys[0] = at->key + (words){0};
    keys[1] = high_half(keys[0]);
    UNROLLED for (int k = 2; k < 2 * PHILOX_ROUNDS; k += 2) {
        keys[k] = keys[k - 2] + PHILOX_KEY_STEP_0;
        keys[k + 1] = keys[k - 1] + PHILOX_KEY_STEP_1;
    }
    out -= at->position & 1;
    for (; end - out > 2 * LANES * (IN_FLIGHT - 1); out += 2 * LANES * IN_FLIGHT) {
        philox_vectors(IN_FLIGHT, low, high, sequence, keys, out);
        low += LANES * IN_FLIGHT;
    }
    if (IN_FLIGHT > 3 && end - out > 4 * LANES)
        philox_vectors(3, low, high, sequence, keys, out);
    else if (end - out > 2 * LANES)
        philox_vectors(2, low, high, sequence, keys, out);
    else if (end > out)
        philox_vectors(1, low, high, sequence, keys, out);
}
