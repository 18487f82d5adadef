/* The kernels, written once. The including file gives NAME, lanes.h and the following.
 *
 * For doubles:
 *   lesser(a, b), greater(a, b)  b where a is NaN
 *   mul_add(a, b, c)             rounded once if FUSED is 1, and else twice
 *   signs(x), less(a, b)         one bit a lane
 *   if_negative(x, a)            a where x < 0, and 0 elsewhere
 *   negate_where(x, m, i)        flips the lanes whose bit is set in m >> i
 *   pair_sums(a, b)              the sums of neighbouring lanes of a, then those of b
 *   rough_root(x)                good to 14 bits at least
 *   add_rough_quotient(x, a, b)  x + a / b, with the quotient as good
 *   evaluate_rows(rows, x)       the polynomial at each lane's address, at its x
 * For HALVES words, in any fixed order:
 *   low_halves(w), high_halves(w)
 *   top_product(a, b)            the product of the top 16 bits of each, right in its top 16 bits
 *   half_signs(x)                one bit a half
 *   in_order(m)                  puts 64 such bits in the order of the words
 * For COUNTERS counters of Philox, with IN_FLIGHT vectors of them at a time:
 *   counter_offsets()            which counter each place holds
 *   multiply(x, m, &high, &low)  the halves of the 64-bit products
 *   mix(high, x, key)            their exclusive or
 *   store_counters(to, x0, x1, x2, x3)
 */
#include "words.h"
#include "xoshiro.h"

#include "autoregression.h"
#include "elementary.h"
#include "filters.h"
#include "iterated_chain.h"
#include "quantiles.h"
#include "sign_chain.h"
#include "sign_rows.h"
#include "table.h"

static const fgm_kernels kernels = {
    .name = NAME,
    .words = fill_words,
    .word_pairs = fill_word_pairs,
    .xoshiro_words = fill_xoshiro_words,
    .sign_chain = sign_chain,
    .sign_rows = sign_rows,
    .iterated_chain = iterated_chain,
    .autoregression = autoregression,
    .filter_bank = filter_bank,
    .exponential = map_exponential,
    .power_law = map_power_law,
    .exp = map_exp,
    .table = map_table,
};
