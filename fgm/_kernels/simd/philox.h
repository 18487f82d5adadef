/* Philox4x32-10 (Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3").
 *
 * A word is a pure function of (key, sequence, purpose, position). The counter holds
 * position / 2 in its low 60 bits, then 4 bits of purpose, then the sequence; each counter
 * gives two 64-bit words. Stored streams rely on this layout.
 */
#ifndef FGM_PHILOX_H
#define FGM_PHILOX_H

#include <stdint.h>

#define PHILOX_ROUNDS 10
#define PHILOX_MULTIPLIER_0 0xD2511F53u
#define PHILOX_MULTIPLIER_1 0xCD9E8D57u
#define PHILOX_KEY_STEP_0 0x9E3779B9u
#define PHILOX_KEY_STEP_1 0xBB67AE85u

enum {
    FGM_RANKS = 0,
    FGM_CLOSE_CALLS = 1,
    FGM_START = 2,
    FGM_BURST_BLOCKS = 3,
    FGM_BURST_PHASE = 4,
    FGM_FILTER_START = 5,
    FGM_XOSHIRO_SEEDS = 15
};

typedef struct {
    uint64_t key, sequence, position;
} fgm_cursor;

static inline uint64_t fgm_word(uint64_t key, uint64_t sequence, int purpose, uint64_t position)
{
    uint64_t block = position >> 1 | (uint64_t)purpose << 60;
    uint32_t x0 = (uint32_t)block, x1 = block >> 32, x2 = (uint32_t)sequence, x3 = sequence >> 32;
    uint32_t k0 = (uint32_t)key, k1 = key >> 32;
    for (int round = 0; round < PHILOX_ROUNDS; round++) {
        uint64_t p0 = (uint64_t)x0 * PHILOX_MULTIPLIER_0, p1 = (uint64_t)x2 * PHILOX_MULTIPLIER_1;
        x0 = (p1 >> 32) ^ x1 ^ k0;
        x1 = (uint32_t)p1;
        x2 = (p0 >> 32) ^ x3 ^ k1;
        x3 = (uint32_t)p0;
        k0 += PHILOX_KEY_STEP_0;
        k1 += PHILOX_KEY_STEP_1;
    }
    return position & 1 ? x2 | (uint64_t)x3 << 32 : x0 | (uint64_t)x1 << 32;
}

/* The middle of one of 2^52 cells, so never 0 or 1. */
static inline double fgm_uniform(uint64_t word)
{
    return ((double)(int64_t)(word >> 12) + 0.5) * 0x1p-52;
}

#endif
