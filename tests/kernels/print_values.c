/* Prints what each kernel gives on the fastest path of this build, for .ci/c11 to compare. */
#include <stdio.h>

#include "api.h"
#include "wide_product.h"

#define N 500

static const fgm_kernels *kernels;
static const fgm_cursor at = {0xFEDCBA9876543210u, 0x8000000000000005u, 7};
static double x[N];

static void draw_ranks(double r)
{
    double previous = 0.25;
    kernels->sign_chain(&at, 0, r, &previous, x, N);
}

static void print_values(const char *name)
{
    for (int i = 0; i < N; i++) printf("%s %.17g\n", name, x[i]);
}

/* In halves, which doubles hold exactly. */
static void print_word(const char *name, uint64_t word)
{
    printf("%s %lu\n%s %lu\n", name, (unsigned long)(word >> 32), name, (unsigned long)(uint32_t)word);
}

static void print_words(void)
{
    uint64_t buffer[N + 2 * FGM_WORD_SLACK], *words = buffer + FGM_WORD_SLACK;
    kernels->words(&at, words, N);
    for (int i = 0; i < N; i++) print_word("words", words[i]);
    for (int i = 1; i < N; i++) print_word("high_product", fgm_high_product(words[i - 1], words[i]));
    fgm_cursor even = {1, 2, 4};
    kernels->word_pairs(&even, FGM_START, words, N / 2);
    for (int i = 0; i < N; i++) print_word("word_pairs", words[i]);
}

/* Across the end of a block, from the middle of a turn. */
static void print_xoshiro(void)
{
    const fgm_cursor late = {at.key, at.sequence, 3 * FGM_XOSHIRO_BLOCK - 203};
    uint64_t words[N];
    double previous = 0.25;
    kernels->xoshiro_words(&late, words, N);
    for (int i = 0; i < N; i++) print_word("xoshiro_words", words[i]);
    kernels->sign_chain(&late, 1, 0.7, &previous, x, N);
    print_values("xoshiro_ranks");
}

static void print_rows(void)
{
    enum { ROWS = N / FGM_ROW };
    int offsets[ROWS];
    double states[ROWS];
    for (int i = 0; i < ROWS; i++) offsets[i] = 3 * i, states[i] = (i - 30) / 64.0;
    kernels->sign_rows(&at, offsets, ROWS, FGM_ROW, -0.9, states, x);
    print_values("sign_rows");
    for (int i = 0; i < ROWS; i++) printf("sign_states %.17g\n", states[i]);
}

static void print_table(void)
{
    enum { ROWS = 2 * 9 }; /* four octaves of two pieces, and the end */
    double rows[ROWS * FGM_TERMS];
    int missed[N];
    for (int i = 0; i < ROWS * FGM_TERMS; i++) rows[i] = i < FGM_TERMS ? NAN : 1 + i % 13;
    fgm_table table = {.rows = rows, .first = 1 / 32.0, .last = 0.5,
                       .lowest = 2, .highest = 15, .bits = 1};
    draw_ranks(0);
    printf("misses %d\n", kernels->table(&table, x, N, missed));
    print_values("table");
}

int main(void)
{
    const fgm_kernels *paths[] = {fgm_portable(), fgm_neon(), fgm_avx2(), fgm_avx512()};
    for (int i = 0; i < 4; i++)
        if (paths[i]) kernels = paths[i];
    print_words();
    print_xoshiro();
    print_rows();
    print_table();

    for (int r = -2; r <= 2; r++) {
        draw_ranks(r / 2.0);
        print_values("sign_chain");
    }
    kernels->exponential(3, x, N);
    print_values("exponential");
    for (int i = 0; i < 2; i++) {
        fgm_power_law law;
        fgm_prepare_power_law(&law, i ? 2.5 : 0.4, 3);
        draw_ranks(0);
        x[0] = 1e-9;
        kernels->power_law(&law, x, N);
        print_values("power_law");
    }

    double tilts[2] = {0}, state[FGM_MOST_LAGS] = {0}, weights[FGM_MOST_LAGS];
    draw_ranks(0);
    kernels->iterated_chain(0.8, 1.8, tilts, x, N);
    print_values("iterated_chain");

    /* On positive values, so that no sum cancels. */
    kernels->exp(1, x, N);
    for (int k = 0; k < FGM_MOST_LAGS; k++) weights[k] = 0.1 / (k + 1);
    for (int order = 1; order <= FGM_MOST_LAGS; order += 33) {
        kernels->autoregression(weights, order, 0.5, state, x, N);
        print_values("autoregression");
    }
    kernels->filter_bank(weights, weights + 1, 0.5, state, x, N);
    print_values("filter_bank");
    return 0;
}
