/* Vector log and exp, and the two closed-form quantiles built on them.
 * The polynomials are Chebyshev fits, with errors under 2e-17 of the result. */

#define BITS_OF_ROOT_HALF 0x3FE6A09E667F3BCDu
#define LOG_2_HIGH 0x1.62e42feep-1 /* 32 bits, so that its multiples are exact */
#define LOG_2_LOW 0x1.a39ef35793c76p-33

/* These are long chains of dependent operations, so each step is taken for several vectors. */
#define WAYS 6
#define EACH UNROLLED for (int j = 0; j < ways; j++)

INLINE void polynomial(int ways, const doubles *x, const double *highest_first, int terms,
                       doubles *sum)
{
    EACH sum[j] = splat(highest_first[0]);
    UNROLLED for (int k = 1; k < terms; k++)
        EACH sum[j] = mul_add(sum[j], x[j], splat(highest_first[k]));
}

/* Ranks become `factor` times the log of their survival value, which must be a normal double. */
INLINE void log_survival(int ways, doubles *x, double factor)
{
    static const double atanh_terms[] = {
        0.14616449685043406, 0.15331721600556042, 0.18182889125261723, 0.2222221113479508,
        0.28571428625975487, 0.39999999999899505, 0.666666666666667,
    };
    doubles f[WAYS], s[WAYS], square[WAYS], series[WAYS];
    EACH {
        doubles whole = (doubles)((words)(x[j] < 0.0) & BITS_OF_ONE), survival = whole + x[j];
        words shifted = (words)survival + (BITS_OF_ONE - BITS_OF_ROOT_HALF);
        doubles reduced = (doubles)((shifted & MANTISSA) + BITS_OF_ROOT_HALF);
        /* The second term restores what 1 - u rounded off. */
        f[j] = (reduced - 1.0) + ((whole - survival) + x[j]);
        s[j] = f[j] / (reduced + 1.0);
        x[j] = (doubles)(shifted >> 52 | BITS_OF_2_TO_52) - (0x1p52 + 1023);
    }
    /* log(1 + f) = 2 atanh(s) = f - s (f - s^2 P(s^2)), with s = f / (2 + f). */
    EACH square[j] = s[j] * s[j];
    polynomial(ways, square, atanh_terms, 7, series);
    EACH series[j] = mul_add(s[j], mul_add(square[j], series[j], -f[j]), f[j]);
    EACH x[j] = factor * mul_add(x[j], splat(LOG_2_HIGH + LOG_2_LOW), series[j]);
}

/* `factor` times exp, for x >= -700. It overflows to infinity as exp does. */
INLINE void exponentiate(int ways, doubles *x, double factor)
{
    static const double terms[] = {
        2.5100752813790333e-08, 2.7620094893258814e-07, 2.7557267578823306e-06,
        2.4801521282397366e-05, 0.00019841269863746897, 0.0013888888917222442,
        0.008333333333329864,   0.04166666666662411,    0.16666666666666669,
        0.5000000000000001,     1.0,                    1.0,
    };
    /* Adding this rounds to an integer and leaves the exponent of half its power of two. */
    const double rounder = 0x1.8p52 + 1022;
    doubles biased[WAYS], sum[WAYS];
    EACH {
        x[j] = lesser(x[j], splat(710.0));
        biased[j] = mul_add(x[j], splat(1.4426950408889634), splat(rounder));
    }
    EACH {
        doubles power = biased[j] - rounder;
        x[j] = mul_add(power, splat(-LOG_2_LOW), mul_add(power, splat(-LOG_2_HIGH), x[j]));
    }
    polynomial(ways, x, terms, 12, sum);
    EACH x[j] = factor * ((sum[j] + sum[j]) * (doubles)((words)biased[j] << 52));
}

/* The last few values take the same arithmetic as the rest, so a value does not depend on where
 * it falls in a block. */
#define MAP_IN_PLACE(function, factor, values, n)                               \
    do {                                                                        \
        const int ways = WAYS;                                                  \
        doubles x[WAYS];                                                        \
        for (; n >= WAYS * LANES; n -= WAYS * LANES, values += WAYS * LANES) {  \
            EACH x[j] = load(values + j * LANES);                               \
            function(WAYS, x, factor);                                          \
            EACH store(values + j * LANES, x[j]);                               \
        }                                                                       \
        for (; n > 0; n -= LANES, values += LANES) {                            \
            x[0] = n >= LANES ? load(values) : load_some(values, n);            \
            function(1, x, factor);                                             \
            n >= LANES ? store(values, x[0]) : store_some(values, x[0], n);     \
        }                                                                       \
    } while (0)

static void map_exponential(double mu, double *ranks, ptrdiff_t n)
{
    MAP_IN_PLACE(log_survival, -mu, ranks, n);
}

static void map_exp(double factor, double *values, ptrdiff_t n)
{
    MAP_IN_PLACE(exponentiate, factor, values, n);
}

static void map_power_law(double exponent, double tau_min, double *ranks, ptrdiff_t n)
{
    map_exponential(exponent, ranks, n);
    map_exp(tau_min, ranks, n);
}
