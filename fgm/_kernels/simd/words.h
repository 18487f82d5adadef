/* Philox on many counters at once. One round is a chain of dependent products, so several vectors
 * must be in flight. */

INLINE void round_keys(uint64_t key, halves *keys)
{
    keys[0] = splat_half((uint32_t)key);
    keys[1] = splat_half(key >> 32);
    UNROLLED for (int k = 2; k < 2 * PHILOX_ROUNDS; k += 2) {
        keys[k] = keys[k - 2] + PHILOX_KEY_STEP_0;
        keys[k + 1] = keys[k - 1] + PHILOX_KEY_STEP_1;
    }
}

/* `counter` is the first vector's four values; the one at `moving` counts up. */
INLINE void philox_vectors(int ways, const halves *counter, int moving, const halves *keys,
                           uint64_t *out)
{
    halves x0[IN_FLIGHT], x1[IN_FLIGHT], x2[IN_FLIGHT], x3[IN_FLIGHT];
    EACH {
        x0[j] = counter[0] + (uint32_t)(moving == 0 ? j * COUNTERS : 0);
        x1[j] = counter[1];
        x2[j] = counter[2] + (uint32_t)(moving == 2 ? j * COUNTERS : 0);
        x3[j] = counter[3];
    }
    UNROLLED for (int round = 0; round < PHILOX_ROUNDS; round++) {
        EACH {
            halves high_0, low_0, high_1, low_1;
            multiply(x0[j], PHILOX_MULTIPLIER_0, &high_0, &low_0);
            multiply(x2[j], PHILOX_MULTIPLIER_1, &high_1, &low_1);
            x0[j] = mix(high_1, x1[j], keys[2 * round]);
            x2[j] = mix(high_0, x3[j], keys[2 * round + 1]);
            x1[j] = low_1;
            x3[j] = low_0;
        }
    }
    EACH store_counters(out + 2 * COUNTERS * j, x0[j], x1[j], x2[j], x3[j]);
}

INLINE void philox_run(uint64_t key, halves *counter, int moving, uint64_t *out, const uint64_t *end)
{
    halves keys[2 * PHILOX_ROUNDS];
    if (end - out <= 2 * COUNTERS) { /* Here the keys need never be stored. */
        round_keys(key, keys);
        philox_vectors(1, counter, moving, keys, out);
        return;
    }
    round_keys(key, keys);
    for (; end - out > 2 * COUNTERS * (IN_FLIGHT - 1); out += 2 * COUNTERS * IN_FLIGHT) {
        philox_vectors(IN_FLIGHT, counter, moving, keys, out);
        counter[moving] += COUNTERS * IN_FLIGHT;
    }
    if (IN_FLIGHT > 3 && end - out > 4 * COUNTERS)
        philox_vectors(3, counter, moving, keys, out);
    else if (end - out > 2 * COUNTERS)
        philox_vectors(2, counter, moving, keys, out);
    else if (end > out)
        philox_vectors(1, counter, moving, keys, out);
}

OUT_OF_LINE void philox_words(const fgm_cursor *at, int purpose, uint64_t *out, ptrdiff_t n)
{
    /* With the rest of the counter fixed, much of the first two rounds leaves the loop. */
    if (UNLIKELY((at->position + n) >> 33 != at->position >> 33)) {
        for (ptrdiff_t i = 0; i < n; i++)
            out[i] = fgm_word(at->key, at->sequence, purpose, at->position + i);
        return;
    }
    halves counter[4] = {
        counter_offsets() + (uint32_t)(at->position >> 1),
        splat_half(at->position >> 33 | (uint32_t)purpose << 28),
        splat_half((uint32_t)at->sequence), splat_half(at->sequence >> 32),
    };
    philox_run(at->key, counter, 0, out - (at->position & 1), out + n);
}

static void fill_words(const fgm_cursor *at, uint64_t *out, ptrdiff_t n)
{
    philox_words(at, FGM_RANKS, out, n);
}

static void fill_word_pairs(const fgm_cursor *at, int purpose, uint64_t *out, ptrdiff_t n)
{
    if (UNLIKELY((at->sequence + n) >> 32 != at->sequence >> 32)) {
        for (ptrdiff_t i = 0; i < 2 * n; i++)
            out[i] = fgm_word(at->key, at->sequence + i / 2, purpose, at->position + i % 2);
        return;
    }
    halves unused, offsets; /* in the order in which `multiply` leaves x2 */
    multiply(counter_offsets(), 1, &unused, &offsets);
    halves counter[4] = {
        splat_half((uint32_t)(at->position >> 1)),
        splat_half(at->position >> 33 | (uint32_t)purpose << 28),
        offsets + (uint32_t)at->sequence, splat_half(at->sequence >> 32),
    };
    philox_run(at->key, counter, 2, out, out + 2 * n);
}
