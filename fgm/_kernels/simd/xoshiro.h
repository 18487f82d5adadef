/* xoshiro256++ (Blackman and Vigna, "Scrambled linear pseudorandom number generators").
 *
 * A sequence's words come in blocks of FGM_XOSHIRO_BLOCK. A block has GENERATORS generators of its
 * own, which take turns: word i is output i / GENERATORS of generator i % GENERATORS. Philox gives
 * their states, so a word depends only on the key, the sequence and the position.
 */
#define GENERATORS 8
#define STATE_WORDS 4
#define SEED_WORDS (STATE_WORDS * GENERATORS)

/* Two vectors of generators fit into sixteen registers, with their temporaries. */
#define XOSHIRO_WAYS (LANES < GENERATORS ? 2 : 1)

/* Word k of generator g is state[k * GENERATORS + g]. Philox may write past the end. */
typedef struct {
    _Alignas(64) uint64_t state[SEED_WORDS + FGM_WORD_SLACK];
} xoshiro_generators;

INLINE words rotate_left(words x, int bits) { return x << bits | x >> (64 - bits); }

INLINE words xoshiro_next(words *s)
{
    const words result = rotate_left(s[0] + s[3], 23) + s[0];
    const words shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate_left(s[3], 45);
    return result;
}

/* Takes `turns` outputs from every generator. Without `out`, they are passed over. */
INLINE void xoshiro_turns(xoshiro_generators *generators, int turns, uint64_t *out)
{
    const int ways = XOSHIRO_WAYS;
    for (int first = 0; first < GENERATORS; first += ways * LANES) {
        uint64_t *stored = generators->state + first;
        words s[XOSHIRO_WAYS][STATE_WORDS];
        UNROLLED for (int k = 0; k < STATE_WORDS; k++)
            EACH s[j][k] = load_words(stored + k * GENERATORS + j * LANES);
        if (out) {
            for (ptrdiff_t turn = 0; turn < turns; turn++)
                EACH store_words(out + turn * GENERATORS + first + j * LANES, xoshiro_next(s[j]));
        } else {
            for (int turn = 0; turn < turns; turn++)
                EACH xoshiro_next(s[j]);
        }
        UNROLLED for (int k = 0; k < STATE_WORDS; k++)
            EACH store_words(stored + k * GENERATORS + j * LANES, s[j][k]);
    }
}

/* Sets the generators to the turn that holds the cursor's word. */
static void xoshiro_seek(xoshiro_generators *generators, const fgm_cursor *at)
{
    const uint64_t block = at->position / FGM_XOSHIRO_BLOCK;
    const int turns = at->position % FGM_XOSHIRO_BLOCK / GENERATORS;
    const fgm_cursor seeds = {at->key, at->sequence, block * SEED_WORDS};
    philox_words(&seeds, FGM_XOSHIRO_SEEDS, generators->state, SEED_WORDS);
    if (turns) xoshiro_turns(generators, turns, NULL);
}

/* How many of n words the next run takes. Runs end at multiples of FGM_BLOCK, so none crosses into
 * another block, and each but the first starts on a whole turn. */
INLINE int xoshiro_count(const fgm_cursor *at, ptrdiff_t n)
{
    const int room = FGM_BLOCK - at->position % FGM_BLOCK;
    return n < room ? (int)n : room;
}

/* Writes a run of words. It `goes_on` if the generators have just made the run before it. */
static void xoshiro_run(xoshiro_generators *generators, int goes_on, const fgm_cursor *at,
                        uint64_t *out, int count)
{
    const int earlier = at->position % GENERATORS; /* words of the first turn before the cursor */
    if (!goes_on || at->position % FGM_XOSHIRO_BLOCK == 0) xoshiro_seek(generators, at);
    xoshiro_turns(generators, (earlier + count + GENERATORS - 1) / GENERATORS, out - earlier);
}

static void fill_xoshiro_words(const fgm_cursor *from, uint64_t *out, ptrdiff_t n)
{
    _Alignas(64) uint64_t buffer[FGM_BLOCK + 2 * FGM_WORD_SLACK];
    xoshiro_generators generators;
    fgm_cursor at = *from;
    for (ptrdiff_t done = 0; done < n;) {
        const int count = xoshiro_count(&at, n - done);
        xoshiro_run(&generators, done > 0, &at, buffer + FGM_WORD_SLACK, count);
        memcpy(out + done, buffer + FGM_WORD_SLACK, count * sizeof *out);
        at.position += count;
        done += count;
    }
}
