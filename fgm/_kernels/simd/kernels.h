/* The kernels, written once. The including file gives lanes.h and these operations:
 *
 *   wide_product(a, b)   the 64-bit product of the low 32 bits of each lane
 *   high_half(a)         the high 32 bits moved down; what is left above them is arbitrary
 *   signs(x), nans(x)    one bit a lane
 *   negate_where(x, m, i)  flips the lanes whose bit is set in m >> i
 *   lesser, greater, mul_add, store_interleaved, load_columns
 */
#include "words.h"

#include "elementary.h"
#include "sign_chain.h"
#include "table.h"

static const fgm_kernels kernels = {
    NAME, fill_words, sign_chain, map_exponential, map_power_law, map_exp, map_table,
};
