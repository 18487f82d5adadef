/* Vector log and exp, and the two closed-form quantiles built on them.
 * The polynomials are Chebyshev fits, with errors under 2e-17 of the result. */

#define BITS_OF_ROOT_HALF 0x3FE6A09E667F3BCDu
#define LOG_2_HIGH 0x1.62e42feep-1 /* 32 bits, so that its multiples are exact */
#define LOG_2_LOW 0x1.a39ef35793c76p-33

INLINE doubles polynomial(doubles x, const double *highest_first, int terms)
{
    doubles sum = splat(highest_first[0]);
    UNROLLED for (int k = 1; k < terms; k++) sum = mul_add(sum, x, splat(highest_first[k]));
    return sum;
}

/* The log of a rank's survival value, which must be a normal double. */
INLINE doubles log_survival(doubles rank)
{
    static const double atanh_terms[] = {
        0.14616449685043406, 0.15331721600556042, 0.18182889125261723, 0.2222221113479508,
        0.28571428625975487, 0.39999999999899505, 0.666666666666667,
    };
    doubles whole = (doubles)((words)(rank < 0.0) & BITS_OF_ONE);
    doubles survival = whole + rank, rounded_off = (whole - survival) + rank;
    words shifted = (words)survival + (BITS_OF_ONE - BITS_OF_ROOT_HALF);
    doubles power = (doubles)(shifted >> 52 | BITS_OF_2_TO_52) - (0x1p52 + 1023);
    doubles reduced = (doubles)((shifted & MANTISSA) + BITS_OF_ROOT_HALF);
    /* log(1 + f) = 2 atanh(s) = f - s (f - s^2 P(s^2)), with s = f / (2 + f). */
    doubles f = (reduced - 1.0) + rounded_off, s = f / (reduced + 1.0), square = s * s;
    doubles series = mul_add(square, polynomial(square, atanh_terms, 7), -f);
    return mul_add(power, splat(LOG_2_HIGH + LOG_2_LOW), mul_add(s, series, f));
}

/* For x >= -700. Overflows to infinity as exp does. */
INLINE doubles exp_lanes(doubles x)
{
    static const double terms[] = {
        2.5100752813790333e-08, 2.7620094893258814e-07, 2.7557267578823306e-06,
        2.4801521282397366e-05, 0.00019841269863746897, 0.0013888888917222442,
        0.008333333333329864,   0.04166666666662411,    0.16666666666666669,
        0.5000000000000001,     1.0,                    1.0,
    };
    /* Adding this rounds to an integer and leaves the exponent of half its power of two. */
    const double rounder = 0x1.8p52 + 1022;
    x = lesser(x, splat(710.0));
    doubles biased = mul_add(x, splat(1.4426950408889634), splat(rounder)), power = biased - rounder;
    doubles rest = mul_add(power, splat(-LOG_2_LOW), mul_add(power, splat(-LOG_2_HIGH), x));
    return 2.0 * polynomial(rest, terms, 12) * (doubles)((words)biased << 52);
}

/* Replaces each value x by `expression`. The last few take the same instructions as the rest,
 * so a value does not depend on where it falls in a block. */
#define MAP_IN_PLACE(values, n, expression)                \
    do {                                                   \
        ptrdiff_t i = 0;                                   \
        for (; i + LANES <= (n); i += LANES) {             \
            doubles x = load((values) + i);                \
            store((values) + i, expression);               \
        }                                                  \
        if (i < (n)) {                                     \
            doubles x = load_some((values) + i, (n) - i);  \
            store_some((values) + i, expression, (n) - i); \
        }                                                  \
    } while (0)

static void map_exponential(double mu, double *ranks, ptrdiff_t n)
{
    MAP_IN_PLACE(ranks, n, -mu * log_survival(x));
}

static void map_exp(double *values, ptrdiff_t n) { MAP_IN_PLACE(values, n, exp_lanes(x)); }

/* Two short loops overlap better than one long chain of dependent operations. */
static void map_power_law(double exponent, double tau_min, double *ranks, ptrdiff_t n)
{
    map_exponential(exponent, ranks, n);
    MAP_IN_PLACE(ranks, n, tau_min * exp_lanes(x));
}
