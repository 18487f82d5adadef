/* Evaluates an fgm_table. */

/* Stores each lane's row offset, and returns its place in the piece, in [-1/2, 1/2). */
INLINE doubles locate(const fgm_table *table, doubles t, uint64_t *offsets)
{
    doubles x = magnitude(t) + table->shift;
    words bits = (words)lesser(greater(x, splat(table->first)), splat(table->last));
    words piece = (bits - bits_of(table->first)) >> (52 - table->bits);
    store_words(offsets, (2 * piece + ((words)t >> 63)) * FGM_TERMS);
    return (doubles)((bits << table->bits & MANTISSA) | BITS_OF_ONE) - 1.5;
}

INLINE doubles evaluate(const fgm_table *table, const uint64_t *offsets, doubles place)
{
    doubles columns[FGM_TERMS];
    load_columns(table->rows, offsets, columns);
    doubles sum = columns[FGM_TERMS - 1];
    UNROLLED for (int k = FGM_TERMS - 2; k >= 0; k--) sum = mul_add(sum, place, columns[k]);
    /* In this order a NaN passes through. */
    return lesser(splat(table->highest), greater(splat(table->lowest), sum));
}

static int map_table(const fgm_table *shared, double *x, int n, int *missed)
{
    const fgm_table table = *shared;
    uint64_t offsets[FGM_BLOCK] __attribute__((aligned(64)));
    doubles places[FGM_BLOCK / LANES];
    int misses = 0, i = 0;
    for (; i + LANES <= n; i += LANES) places[i / LANES] = locate(&table, load(x + i), offsets + i);
    if (i < n) places[i / LANES] = locate(&table, load_some(x + i, n - i), offsets + i);
    for (i = 0; i < n; i += LANES) {
        doubles value = evaluate(&table, offsets + i, places[(unsigned)i / LANES]);
        if (__builtin_expect(!nans(value) && i + LANES <= n, 1)) {
            store(x + i, value);
            continue;
        }
        double lanes[LANES];
        store(lanes, value);
        for (int lane = 0; lane < LANES && i + lane < n; lane++) {
            if (lanes[lane] == lanes[lane])
                x[i + lane] = lanes[lane];
            else
                missed[misses++] = i + lane;
        }
    }
    return misses;
}
