/* What each instruction set provides. kernels.h is the one source of all of them.
 *
 * A rank is stored as a signed tail probability t with 0 < |t| <= 1/2: t > 0 is a survival
 * value, and t < 0 is minus a cumulative one. Both tails thus keep their digits.
 */
#ifndef FGM_API_H
#define FGM_API_H

#include <stddef.h>

#include "philox.h"

#define FGM_BLOCK 512     /* the most values that `words` and `table` take in a call */
#define FGM_WORD_SLACK 32 /* `words` may write this far past either end of its output */
#define FGM_TERMS 8       /* coefficients of a table piece: one cache line */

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
    void (*sign_chain)(const fgm_cursor *at, double r, double *previous, double *out, ptrdiff_t n);
    void (*exponential)(double mu, double *ranks, ptrdiff_t n);
    void (*power_law)(double exponent, double tau_min, double *ranks, ptrdiff_t n);
    void (*exp)(double factor, double *x, ptrdiff_t n);
    /* Leaves the values in marked pieces as they were, lists them, and returns their count. */
    int (*table)(const fgm_table *table, double *x, int n, int *missed);
} fgm_kernels;

/* Each returns NULL where the processor lacks the instructions. */
const fgm_kernels *fgm_portable(void);
const fgm_kernels *fgm_avx2(void);
const fgm_kernels *fgm_avx512(void);

#endif
