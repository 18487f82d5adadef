/* What each instruction set provides. kernels.h is the one source of all of them.
 *
 * A rank is stored as a signed tail probability t with 0 < |t| <= 1/2: t > 0 is a survival
 * value, and t < 0 is minus a cumulative one. Both tails thus keep their digits.
 */
#ifndef FGM_API_H
#define FGM_API_H

#include <stddef.h>

#include "philox.h"
#include "power_law.h"

#define FGM_BLOCK 512     /* the most values that `words` and `table` take in a call */
#define FGM_WORD_SLACK 32 /* words may be written this far past either end of an output */
#define FGM_ROW 8         /* the most values in a row of `sign_rows` */
#define FGM_ROW_SPAN 256  /* and the most sequences that its rows may span */
#define FGM_MOST_LAGS 100
#define FGM_FILTERS 16
#define FGM_TERMS 8       /* coefficients of a table piece: one cache line */

/* Words between two seedings of xoshiro: a multiple of FGM_BLOCK. A seed's values rely on it. */
#define FGM_XOSHIRO_BLOCK 2048

/* The best lengths of a call for the chains that run in parts, which these keep off each other's
 * sets of the cache. */
#define FGM_ITERATED_BLOCK 8448
#define FGM_GAUSSIAN_BLOCK 2112

/* Polynomial pieces in x = |t| + shift, found from the exponent and top `bits` mantissa bits
 * of x. Row 2k serves t > 0 and row 2k + 1 serves t < 0. A row of NaN marks a piece that the
 * caller must compute. x is clamped to [first, last], so the end rows are such marks. */
typedef struct {
    const double *rows;
    double shift, first, last, lowest, highest;
    int bits;
} fgm_table;

typedef struct {
    const char *name;
    void (*words)(const fgm_cursor *at, uint64_t *out, ptrdiff_t n);
    /* For each of n sequences in a row, the words at an even position and the next. */
    void (*word_pairs)(const fgm_cursor *at, int purpose, uint64_t *out, ptrdiff_t n);
    /* Any number of words from xoshiro.h, and nothing outside them. */
    void (*xoshiro_words)(const fgm_cursor *at, uint64_t *out, ptrdiff_t n);
    /* FGM ranks, from xoshiro's words if `xoshiro` is set, and else from Philox's. */
    void (*sign_chain)(const fgm_cursor *at, int xoshiro, double r, double *previous, double *out,
                       ptrdiff_t n);
    /* The same by Philox, for a row from each sequence at these rising offsets, with one
     * state each. */
    void (*sign_rows)(const fgm_cursor *at, const int *offsets, int rows, int length, double r,
                      double *states, double *out);
    /* Turns independent ranks into those of the iterated FGM copula. */
    void (*iterated_chain)(double gamma, double omega, double *state, double *ranks, ptrdiff_t n);
    /* z[i] becomes deviation z[i] + the sum of weights[k] z[i - 1 - k]. The state holds the last
     * `order` values, latest first. */
    void (*autoregression)(const double *weights, int order, double deviation, double *state,
                           double *z, ptrdiff_t n);
    /* z[i] becomes deviation z[i] + the sum of gains[k] state[k].
     * Then each filter decays, and takes in the old z[i]. */
    void (*filter_bank)(const double *decays, const double *gains, double deviation, double *state,
                        double *z, ptrdiff_t n);
    void (*exponential)(double mu, double *ranks, ptrdiff_t n);
    void (*power_law)(const fgm_power_law *law, double *ranks, ptrdiff_t n);
    void (*exp)(double factor, double *x, ptrdiff_t n);
    /* Leaves the values in marked pieces as they were, lists them, and returns their count. */
    int (*table)(const fgm_table *table, double *x, int n, int *missed);
} fgm_kernels;

/* Each returns NULL where the processor lacks the instructions. */
const fgm_kernels *fgm_portable(void);
const fgm_kernels *fgm_neon(void);
const fgm_kernels *fgm_avx2(void);
const fgm_kernels *fgm_avx512(void);

#endif
