/* The forward and backward recursions on a bare stream, with one drift in each lane. Getting lost
 * and being found is a reversible chain, so the two directions are the same filter. */
#include "kernels/soft.h"

#define EACH(...) _Pragma("GCC unroll 32") for (__VA_ARGS__)

enum { VECTORS = INDEL_CELLS / LANES };

/* A tile can double a weight 128 times, so weights start this small. */
static const float SMALL = 0x1p-32F;
static const float TINY = 1e-36F;
static const float ALMOST_ONE = 1 - 0x1p-15F;

/* Known when each loop is compiled. A row is the drifts of one turn. While a tile is crossed, they
 * are dealt out to the row's vectors in turn, so that a slip moves whole vectors and seldom lanes.
 */
typedef struct {
    int bits, turns, drifts;
    int row, cells, slots; /* the first two in vectors */
    int steps;
} shape;

/* Soft bits, with the first bit of every symbol, then the second, and so on. */
typedef struct {
    floats samples[INDEL_TILE_SAMPLES / LANES];
    floats priors[INDEL_TILE / LANES];
    floats dealt[INDEL_TILE_SAMPLES / LANES]; /* the samples, dealt out as the drifts are */
} tile;

typedef struct {
    float below, above, turn, stay;
} weights;

/* Puts every `ways`-th value first, then those after each, and so on. */
INLINE void deal(const floats* from, int count, int ways, floats* to)
{
    floats rounds[2][INDEL_TILE_SAMPLES / LANES];
    EACH (int done = 1, side = 0; done < ways; done *= 2, side ^= 1) {
        floats* next = 2 * done == ways && from != to ? to : rounds[side];
        _Pragma("GCC unroll 8") for (int i = 0; i < count / 2; i++)
        {
            next[i] = even_lanes(from[2 * i], from[2 * i + 1]);
            next[count / 2 + i] = odd_lanes(from[2 * i], from[2 * i + 1]);
        }
        from = next;
    }
    _Pragma("GCC unroll 8") for (int i = 0; from != to && i < count; i++) to[i] = from[i];
}

/* The reverse, for one row. */
INLINE void gather(floats* v, int count)
{
    EACH (int done = 1; done < count; done *= 2) {
        floats next[VECTORS];
        EACH (int i = 0; i < count / 2; i++) {
            next[2 * i] = SHUFFLE(v[i], v[count / 2 + i], ZIP_LOW);
            next[2 * i + 1] = SHUFFLE(v[i], v[count / 2 + i], ZIP_HIGH);
        }
        EACH (int i = 0; i < count; i++)
            v[i] = next[i];
    }
}

INLINE void load(shape z, const indel_band* band, const indel_crossing* c, float stay, tile* t)
{
    const int count = (INDEL_TILE + z.drifts * z.bits) / LANES;
    const floats sign = choose((LANE_NUMBERS & 1) == (band->alphabet->mirrored ? 1 : 2),
                               (floats){0} - 1, (floats){0} + 1);
    const floats factor = sign * (z.turns == 1 && c->turn ? -1.F : 1.F) * band->agreement;
    const float scale = band->scale / INDEL_SAMPLE_UNIT;
    for (int i = 0; i < count; i++) {
        const floats v = load_bytes(c->samples + i * LANES);
        if (scale > 0)
            t->samples[i] = factor * rough_soft_bits(v * scale);
        else
            t->samples[i] = factor * (1.F / INDEL_FULL_SCALE) * v;
    }
    /* With one bit to a symbol, this saves a product in each step. */
    const float unit = (z.bits == 1 ? stay : 1) / INDEL_FULL_SCALE;
    for (int i = 0; i < INDEL_TILE / LANES; i++)
        t->priors[i] = load_bytes(c->priors + i * LANES) * unit;
    deal(t->samples, count, z.bits, t->samples);
    deal(t->priors, INDEL_TILE / LANES, z.bits, t->priors);
    if (z.row > 1)
        deal(t->samples, count, z.row, t->dealt);
}

/* Bit b of a symbol as this row sees it, from these samples, which are cut into parts. */
INLINE floats turned(shape z, const float* samples, int part, int row, int b)
{
    const int turn = row * (4 / z.turns);
    const floats v = load_floats(samples + indel_turned_place(turn, b) * part);
    return indel_turn_negates(turn, b) ? -v : v;
}

/* For the drifts of one vector of states. */
INLINE floats seen(shape z, const tile* t, int at, int b, int step)
{
    const unsigned symbol = (unsigned)(step + at % z.row), ways = (unsigned)z.row;
    const int part = (z.steps + z.drifts) / z.row;
    const float* samples = (const float*)(z.row > 1 ? t->dealt : t->samples);
    return turned(z, samples + (size_t)(symbol % ways) * z.bits * part + symbol / ways, part,
                  at / z.row, b);
}

INLINE float prior_of(shape z, const tile* t, int b, int step)
{
    return ((const float*)t->priors)[b * z.steps + step];
}

/* The weight of passing a symbol on, with one of its bits left out, or -1 for none. */
INLINE floats passing(shape z, const tile* t, int at, int step, float stay, int without)
{
    floats weight = (floats){0} + stay;
    EACH (int b = 0; b < z.bits; b++) {
        const floats agreeing = prior_of(z, t, b, step) * seen(z, t, at, b, step);
        if (b != without && z.bits == 1)
            weight += agreeing;
        else if (b != without)
            weight += weight * agreeing;
    }
    return weight;
}

/* With no tile, the symbol has no pilot. */
INLINE void take_step(shape z, floats* v, weights w, const tile* t, int step)
{
    const floats zero = {0};
    floats next[VECTORS];
    EACH (int at = 0; at < z.cells; at++) {
        const floats below = at % z.row > 0 ? v[at - 1] : lanes_from_last(zero, v[at + z.row - 1]);
        const floats above =
            at % z.row + 1 < z.row ? v[at + 1] : lanes_from_second(v[at + 1 - z.row], zero);
        floats sum = v[at] * w.stay;
        if (t)
            sum = v[at] * passing(z, t, at, step, w.stay, -1);
        if (z.turns == 2)
            sum += w.turn * v[(at + z.row) % z.cells];
        if (z.turns == 4)
            sum += w.turn * (v[(at + z.row) % z.cells] + v[(at + 3 * z.row) % z.cells]);
        sum += w.below * below;
        next[at] = sum + w.above * above;
    }
    EACH (int at = 0; at < z.cells; at++)
        v[at] = next[at];
}

/* Returns the chance of no event. */
INLINE float pass_blanks(shape z, floats* v, weights w, int leap, int count)
{
    float calm = 1;
    for (; count > 0; count -= leap) {
        const float k = (float)(count < leap ? count : leap);
        const weights wide = {k * w.below, k * w.above, k * w.turn, 1 - k * (1 - w.stay)};
        EACH (int slot = 0; slot < z.slots; slot++)
            take_step(z, v + slot * z.cells, wide, NULL, 0);
        calm *= wide.stay;
    }
    return calm;
}

/* Moves the belief to this tile's band, and lets it be lost or found. Returns the lost weight. */
INLINE float enter(shape z, const indel_band* band, const indel_crossing* c, floats* v)
{
    const float lost = c->from->lost;
    const float found = SMALL * lost * band->recovery / (float)(z.turns * z.drifts);
    const int move = c->move < -z.drifts ? -z.drifts : c->move > z.drifts ? z.drifts : c->move;
    EACH (int row = 0; row < z.turns; row++) {
        floats padded[3 * VECTORS];
        EACH (int i = 0; i < z.row; i++) {
            padded[i] = padded[2 * z.row + i] = (floats){0};
            padded[z.row + i] = ((const floats*)c->from->held)[row * z.row + i];
        }
        EACH (int i = 0; i < z.row; i++)
            v[row * z.row + i] =
                found + SMALL * (1 - band->loss) * load_floats((float*)(padded + z.row + i) + move);
    }
    return SMALL * (lost * (1 - band->recovery) + (1 - lost) * band->loss);
}

/* Returns the sum of all weights. */
INLINE float summarize(shape z, const floats* v, float lost, indel_summary* summary)
{
    floats drifts = {0};
    floats squares = {0};
    float held = TINY;
    float most = -1;
    EACH (int row = 0; row < z.turns; row++) {
        floats in_row = {0};
        EACH (int i = 0; i < z.row; i++) {
            const floats d =
                __builtin_convertvector(LANE_NUMBERS + (i * LANES - z.drifts / 2), floats);
            in_row += v[row * z.row + i];
            drifts += v[row * z.row + i] * d;
            squares += v[row * z.row + i] * d * d;
        }
        const float sum = sum_lanes(in_row);
        summary->turn = sum > most ? row : summary->turn;
        most = sum > most ? sum : most;
        held += sum;
    }
    const float unit = 1 / held;
    summary->lost = lost / (held + lost);
    summary->mean = sum_lanes(drifts) * unit;
    summary->variance = __builtin_fabsf(sum_lanes(squares) * unit - summary->mean * summary->mean);
    summary->turn_doubt = 1 - most * unit;
    return held + lost;
}

/* What the pilots of the whole tile make of staying in one cell, from this weight. */
INLINE float staying(shape z, const tile* t, int cell, float stay, float weight)
{
    floats product = (floats){0} + 1;
    for (int b = 0; b < z.bits; b++)
        for (int step = 0; step < z.steps; step += LANES)
            product *= 1 + t->priors[(b * z.steps + step) / LANES] * (z.bits == 1 ? 1 / stay : 1) *
                               turned(z, (const float*)t->samples + step + cell % z.drifts,
                                      z.steps + z.drifts, cell / z.drifts, b);
    EACH (int lane = 0; lane < LANES; lane++)
        weight *= product[lane];
    return weight;
}

/* One slot's part of a round. */
typedef struct {
    tile tile;
    floats entry[VECTORS];
    float lost;
    float total; /* of all paths, when smoothing */
} slot_state;

INLINE void smooth(shape z, const indel_band* band, indel_crossing* c, slot_state* s)
{
    floats both[VECTORS];
    EACH (int at = 0; at < z.cells; at++)
        both[at] = s->entry[at] * ((const floats*)c->forward->held)[at];
    const float weight = band->recovery / (band->loss * (float)(z.turns * z.drifts));
    const float sum = summarize(z, both, s->lost * c->forward->lost * weight, &c->summary);
    c->summary.steady = c->forward->steady * ((const float*)both)[c->forward->cell] / sum;
    s->total = sum * (SMALL * c->forward->gain);
}

INLINE void leave(shape z, indel_crossing* c, const slot_state* s, const floats* v, float stay,
                  float calm, bool forward)
{
    indel_summary filtered = {0};
    const float lost = s->lost * c->suspicion;
    const float sum = summarize(z, v, lost, &filtered);
    indel_belief* to = c->to;
    EACH (int at = 0; at < z.cells; at++)
        ((floats*)to->held)[at] = v[at] * (1 / sum);
    to->lost = filtered.lost;
    to->gain = sum / SMALL < 0x1p127F ? sum / SMALL : 0x1p127F;
    if (!c->forward)
        c->summary = filtered;
    if (!forward)
        return;
    const int drift = (int)(filtered.mean + (float)z.drifts / 2 + 0.5F);
    to->cell = filtered.turn * z.drifts + drift;
    to->steady = 0;
    if (to->held[to->cell] > 0.5F)
        to->steady = staying(z, &s->tile, to->cell, stay, ((const float*)s->entry)[to->cell]) *
                     calm / (to->held[to->cell] * sum);
}

/* For one bit, between the forward states before its symbol and the backward ones after it. */
INLINE float extrinsic_odds(shape z, const slot_state* s, const floats* a, const floats* v,
                            int step, int b, float stay)
{
    floats sum = {0};
    EACH (int at = 0; at < z.cells; at++) {
        const floats through = a[at] * v[at] * seen(z, &s->tile, at, b, step);
        sum += through * passing(z, &s->tile, at, step, z.bits == 1 ? 1 : stay, b);
    }
    const float passed = sum_lanes(sum);
    const float total = s->total - passed * prior_of(z, &s->tile, b, step);
    const float limit = ALMOST_ONE * total;
    const float one = z.bits == 1 ? passed * stay : passed;
    const float signed_total = one > limit ? limit : one < -limit ? -limit : one;
    return total > TINY ? (total + signed_total) / (total - signed_total) : 1;
}

INLINE unsigned symbol_of(shape z, const indel_mask* mask, int step)
{
    const unsigned first = (unsigned)(step * z.bits);
    return (unsigned)(mask->words[first / 64] >> first % 64) & ((1U << z.bits) - 1);
}

/* Forward it stores the states, and backward it uses them up. */
INLINE floats* want(shape z, indel_round* round, const slot_state* slots, const floats* v,
                    floats* kept, int step, float stay, bool forward)
{
    const int size = z.slots * z.cells;
    if (forward) {
        EACH (int at = 0; at < size; at++)
            kept[at] = v[at];
        return kept + size;
    }
    kept -= size;
    for (unsigned rest = symbol_of(z, &round->wanted, step); rest; rest &= rest - 1) {
        const int b = z.bits == 1 ? 0 : __builtin_ctz(rest);
        EACH (int i = 0; i < z.slots; i++)
            round->slots[i].odds[step * z.bits + b] =
                extrinsic_odds(z, &slots[i], kept + i * z.cells, v + i * z.cells, step, b, stay);
    }
    return kept;
}

/* Returns the chance of no event. */
INLINE float run_steps(shape z, indel_round* round, const slot_state* slots, floats* v, weights w,
                       int leap, bool forward)
{
    floats* kept = (floats*)round->kept;
    float calm = 1;
    int next = forward ? 0 : z.steps - 1;
    for (int i = 0; i < 2; i++) {
        const int word = forward ? i : 1 - i;
        for (uint64_t rest = round->known.words[word] | round->wanted.words[word]; rest;) {
            const int bit = forward ? __builtin_ctzll(rest) : 63 - __builtin_clzll(rest);
            const int step = (64 * word + bit) / z.bits;
            rest &= ~((uint64_t)((1U << z.bits) - 1) << (bit & -z.bits));
            calm *= pass_blanks(z, v, w, leap, forward ? step - next : next - step) * w.stay;
            next = forward ? step + 1 : step - 1;
            if (symbol_of(z, &round->wanted, step))
                kept = want(z, round, slots, v, kept, step, w.stay, forward);
            int again = step; /* sharing loads with the outputs would push the states out */
            __asm__("" : "+r"(again));
            EACH (int slot = 0; slot < z.slots; slot++)
                take_step(z, v + slot * z.cells, w, not_null(&slots[slot].tile), again);
        }
    }
    round->kept = (float*)kept;
    return calm * pass_blanks(z, v, w, leap, forward ? z.steps - next : next + 1);
}

INLINE void cross(const indel_band* band, indel_round* round, bool forward, int bits, int turns,
                  int drifts)
{
    const shape z = {bits,
                     turns,
                     drifts,
                     drifts / LANES,
                     turns * drifts / LANES,
                     indel_slots_for(bits == 1, turns * drifts),
                     INDEL_TILE / bits};
    const float turn = turns > 1 ? band->turn : 0;
    const weights w = {forward ? band->up : band->down, forward ? band->down : band->up,
                       turns == 4 ? turn / 2 : turn, 1 - band->up - band->down - turn};
    slot_state slots[INDEL_SLOTS];
    int slot = 0;
    do { /* after a `for`, GCC 12 warns that it may never run */
        load(z, band, &round->slots[slot], w.stay, &slots[slot].tile);
        slots[slot].lost = enter(z, band, &round->slots[slot], slots[slot].entry);
        slots[slot].total = 0;
        if (!forward && round->slots[slot].forward)
            smooth(z, band, &round->slots[slot], &slots[slot]);
    } while (++slot < z.slots);
    floats v[VECTORS];
    floats ends[VECTORS];
    EACH (int at = 0; at < z.slots * z.cells; at += z.row)
        deal(slots[at / z.cells].entry + at % z.cells, z.row, z.row, ends + at);
    EACH (int at = 0; at < z.slots * z.cells; at++)
        v[at] = ends[at];
    const float calm = run_steps(z, round, slots, v, w, band->leap, forward);
    EACH (int at = 0; at < z.slots * z.cells; at++)
        ends[at] = v[at];
    EACH (int at = 0; at < z.slots * z.cells; at += z.row)
        gather(ends + at, z.row);
    for (int i = 0; i < z.slots; i++)
        leave(z, &round->slots[i], &slots[i], ends + i * z.cells, w.stay, calm, forward);
}

/* clang-format off */
#define SHAPES(X) \
    X(1, 1, 16) X(1, 1, 32) X(1, 1, 64) X(1, 1, 128) \
    X(1, 2, 16) X(1, 2, 32) X(1, 2, 64) X(2, 4, 16) X(2, 4, 32) X(8, 2, 32)
/* clang-format on */

/* A function for each shape and direction, so that each has the registers to itself. */
#define DEFINE(bits, turns, drifts)                                                                \
    static void up_##bits##_##turns##_##drifts(const indel_band* band, indel_round* round)         \
    {                                                                                              \
        cross(band, round, true, bits, turns, drifts);                                             \
    }                                                                                              \
    static void down_##bits##_##turns##_##drifts(const indel_band* band, indel_round* round)       \
    {                                                                                              \
        cross(band, round, false, bits, turns, drifts);                                            \
    }
SHAPES(DEFINE)

#define LIST(bits, turns, drifts)                                                                  \
    {bits, turns, drifts, {down_##bits##_##turns##_##drifts, up_##bits##_##turns##_##drifts}},
static const struct {
    int bits, turns, drifts;
    void (*cross[2])(const indel_band* band, indel_round* round);
} BY_SHAPE[] = {SHAPES(LIST)};

void KERNEL(cross)(const indel_band* band, indel_round* round, int direction)
{
    const unsigned control = flush_denormals();
    for (size_t i = 0; i < sizeof BY_SHAPE / sizeof *BY_SHAPE; i++)
        if (BY_SHAPE[i].bits == band->alphabet->bits && BY_SHAPE[i].turns == band->turns &&
            BY_SHAPE[i].drifts == band->drifts)
            BY_SHAPE[i].cross[direction > 0](band, round);
    restore_denormals(control);
}
