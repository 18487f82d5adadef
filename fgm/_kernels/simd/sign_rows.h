/* The ranks of sign_chain.h for many short draws, one sequence in each lane. A call for each would
 * spend its time waiting for a single vector of Philox. */

#define ROW_PAIRS (2 * FGM_ROW_SPAN + FGM_WORD_SLACK)

static void sign_rows(const fgm_cursor *from, const int *offsets, int rows, int length, double r,
                      double *states, double *out)
{
    _Alignas(64) uint64_t pairs[FGM_ROW / 2 + 1][ROW_PAIRS];
    const int odd = from->position & 1;
    const unsigned inverted = r < 0 ? ALL_LANES : 0;
    fgm_cursor at = {from->key, from->sequence, from->position - odd};
    for (int k = 0; 2 * k < odd + length; k++, at.position += 2)
        fill_word_pairs(&at, FGM_RANKS, pairs[k], offsets[rows - 1] + 1);
    for (int first = 0; first < rows; first += LANES) {
        int row[LANES], place[LANES];
        unsigned negative = 0;
        words before = {0}, own = {0};
        UNROLLED for (int lane = 0; lane < LANES; lane++) { /* Spare lanes repeat the last row. */
            row[lane] = first + lane < rows ? first + lane : rows - 1;
            place[lane] = 2 * offsets[row[lane]];
            LANE(before, lane) = state_word(states[row[lane]]);
            negative |= (unsigned)(bits_of(states[row[lane]]) >> 63) << lane;
        }
        for (int k = 0; k < length; k++, before = own) {
            const uint64_t *w = pairs[(k + odd) / 2] + (k + odd) % 2;
            UNROLLED for (int lane = 0; lane < LANES; lane++) LANE(own, lane) = w[place[lane]];
            doubles margin = copy_margin(own, before, r);
            unsigned copies = sure_copies(margin), open = close_calls(margin);
            for (int lane = 0; UNLIKELY(open >> lane); lane++)
                if (open >> lane & 1)
                    copies |= close_call(from->key, from->sequence + place[lane] / 2,
                                         from->position + k, LANE(margin, lane)) << lane;
            negative = (copies & (negative ^ inverted)) | (~copies & signs(as_doubles(own << 52)));
            doubles ranks = negate_where(tail(own), negative, 0);
            UNROLLED for (int lane = 0; lane < LANES; lane++)
                out[row[lane] * length + k] = LANE(ranks, lane);
        }
        doubles last = negate_where(distance_from_median(before), negative, 0);
        UNROLLED for (int lane = 0; lane < LANES; lane++) states[row[lane]] = LANE(last, lane);
    }
}
