/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The recursion of band.c for single bits in a narrow band, with a tile in each lane and a vector
 * for each state. One tile's steps wait on each other, and its sums go across lanes; here neither
 * happens. */
#include "base/kernels/band_shape.h"
#include "base/kernels/transpose.h"

enum { MAX_BATCH_STATES = INDEL_BATCH_STATES, WORD = 4 /* bytes */ };

/* The states may be so much too large before they are scaled back. */
static const float LEAST_FACTOR = 0x1p-24F;

/* A lane with no tile repeats the first. */
typedef struct {
    int rotations, drifts, cells, count;
    indel_tile_pass* slots[LANES];
} lanes;

typedef struct {
    floats samples[INDEL_TILE + MAX_BATCH_STATES]; /* as soft bits */
    floats priors[INDEL_TILE / WORD];              /* as words */
    floats entry[MAX_BATCH_STATES];
    floats lost, total;
} tiles;

#define OF_EACH(result, value)                                                                     \
    for (int lane = 0; lane < LANES; lane++) {                                                     \
        const indel_tile_pass* c = z->slots[lane];                                                 \
        (result)[lane] = (float)(value);                                                           \
    }

/* Vector i gets word i of each row, for whole squares. */
INLINE void load_words(const int8_t* const* rows, int bytes, floats* out)
{
    for (int first = 0; first < bytes; first += WORD * LANES, out += LANES) {
        floats words[LANES];
        EACH (int lane = 0; lane < LANES; lane++)
            memcpy(&words[lane], rows[lane] + first, sizeof *words);
        transpose_square(words);
        memcpy(out, words, sizeof words);
    }
}

INLINE floats byte_of(floats words, int b)
{
    return __builtin_convertvector((ints)((uints)words << (24 - 8 * b)) >> 24, floats);
}

INLINE floats prior_at(const tiles* t, unsigned step)
{
    return byte_of(t->priors[step / WORD], (int)(step % WORD)) * (1.F / INDEL_FULL_SCALE);
}

static void load_tiles(const lanes* z, const indel_band* band, tiles* t)
{
    const int8_t *samples[LANES], *priors[LANES];
    const int count = INDEL_TILE + z->drifts;
    floats factor = {0}, words[(INDEL_TILE + MAX_BATCH_STATES) / WORD + LANES];
    for (int lane = 0; lane < LANES; lane++) {
        samples[lane] = z->slots[lane]->samples;
        priors[lane] = z->slots[lane]->priors;
    }
    OF_EACH(factor, z->rotations == 1 && c->rotation ? -band->agreement : band->agreement)
    load_words(samples, count, words);
    load_words(priors, INDEL_TILE, t->priors);
    const float scale = band->scale / INDEL_SAMPLE_UNIT;
    for (int i = 0; i < count / WORD; i++)
        EACH (int b = 0; b < WORD; b++) {
            const floats v = byte_of(words[i], b);
            t->samples[WORD * i + b] = scale > 0 ? factor * rough_soft_bits(v * scale)
                                                 : factor * (1.F / INDEL_FULL_SCALE) * v;
        }
}

/* As in band.c. */
static void enter(const lanes* z, const indel_band* band, tiles* t)
{
    const float* rows[LANES];
    floats lost = {0}, padded[LANES][3 * MAX_BATCH_STATES / LANES];
    OF_EACH(lost, c->from->lost)
    const floats found = SMALL * lost * band->recovery / (float)z->cells;
    const int drifts = z->drifts, vectors = drifts / LANES;
    for (int row = 0; row < z->rotations; row++) {
        for (int lane = 0; lane < LANES; lane++) {
            const indel_tile_pass* c = z->slots[lane];
            EACH (int i = 0; i < MAX_BATCH_STATES / LANES; i++) {
                padded[lane][i] = padded[lane][2 * MAX_BATCH_STATES / LANES + i] = (floats){0};
                padded[lane][MAX_BATCH_STATES / LANES + i] =
                    i < vectors ? ((const floats*)c->from->locked)[row * vectors + i] : (floats){0};
            }
            rows[lane] = (const float*)padded[lane] + MAX_BATCH_STATES + move_within(c, drifts);
        }
        KERNEL(transpose)(rows, drifts, (float*)(t->entry + row * drifts));
    }
    for (int at = 0; at < z->cells; at++)
        t->entry[at] = found + SMALL * (1 - band->loss) * t->entry[at];
    t->lost = SMALL * (lost * (1 - band->recovery) + (1 - lost) * band->loss);
}

typedef struct {
    floats sum, lost, mean, variance, p_other_rotation;
    ints rotation;
} summaries;

static summaries summarize(const lanes* z, const floats* v, floats lost)
{
    floats drifts = {0}, squares = {0}, rows[2] = {{0}, {0}};
    for (int row = 0; row < z->rotations; row++)
        for (int d = 0; d < z->drifts; d++) {
            const floats weight = v[row * z->drifts + d];
            const int drift = d - z->drifts / 2;
            rows[row] += weight;
            drifts += weight * (float)drift;
            squares += weight * (float)(drift * drift);
        }
    const floats held = rows[0] + rows[1] + TINY, unit = 1 / held, mean = drifts * unit;
    const ints rotated = rows[1] > rows[0];
    return (summaries){held + lost,
                       lost / (held + lost),
                       mean,
                       size_of(squares * unit - mean * mean),
                       1 - choose(rotated, rows[1], rows[0]) * unit,
                       rotated & 1};
}

static void give_summaries(const lanes* z, const summaries* s, floats p_slip_free)
{
    for (int lane = 0; lane < z->count; lane++)
        z->slots[lane]->summary = (indel_belief_summary){s->lost[lane],
                                                         s->mean[lane],
                                                         s->variance[lane],
                                                         s->rotation[lane],
                                                         s->p_other_rotation[lane],
                                                         p_slip_free[lane]};
}

static floats pick(const floats* v, int count, ints which)
{
    floats picked = {0};
    for (int i = 0; i < count; i++)
        picked = choose(which == i, v[i], picked);
    return picked;
}

static void smooth(const lanes* z, const indel_band* band, tiles* t)
{
    const float* rows[LANES];
    floats both[MAX_BATCH_STATES], lost = {0}, gain = {0}, p_slip_free = {0}, cell = {0};
    for (int lane = 0; lane < LANES; lane++)
        rows[lane] = z->slots[lane]->forward->locked;
    OF_EACH(lost, c->forward->lost)
    OF_EACH(gain, c->forward->likelihood_ratio)
    OF_EACH(p_slip_free, c->forward->p_slip_free)
    OF_EACH(cell, c->forward->cell)
    KERNEL(transpose)(rows, z->cells, (float*)both);
    for (int at = 0; at < z->cells; at++)
        both[at] *= t->entry[at];
    const float weight = band->recovery / (band->loss * (float)z->cells);
    const summaries s = summarize(z, both, t->lost * lost * weight);
    give_summaries(z, &s,
                   p_slip_free * pick(both, z->cells, __builtin_convertvector(cell, ints)) / s.sum);
    t->total = s.sum * (SMALL * gain);
}

/* What the pilots make of staying in these states. It uses the samples up. */
static floats staying(const lanes* z, tiles* t, ints cell)
{
    const floats unit = choose(cell >= z->drifts, (floats){0} - 1, (floats){0} + 1);
    floats weight = pick(t->entry, z->cells, cell);
    shift_lanes(t->samples, INDEL_TILE, cell & (z->drifts - 1), z->drifts);
    for (int step = 0; step < INDEL_TILE; step += 2)
        weight *= (1 + unit * prior_at(t, step) * t->samples[step]) *
                  (1 + unit * prior_at(t, step + 1) * t->samples[step + 1]);
    return weight;
}

static void leave(const lanes* z, tiles* t, floats* v, float p_no_event, bool forward)
{
    floats suspicion = {0}, p_slip_free = {0};
    OF_EACH(suspicion, c->loss_factor)
    const summaries s = summarize(z, v, t->lost * suspicion);
    const floats unit = 1 / s.sum, gain = s.sum / SMALL;
    const ints cell = s.rotation * z->drifts +
                      __builtin_convertvector(s.mean + ((float)z->drifts / 2 + 0.5F), ints);
    if (forward && p_no_event > MIN_P_NO_EVENT) {
        const floats present = pick(v, z->cells, cell);
        p_slip_free = where(present * unit > 0.5F, staying(z, t, cell) * p_no_event / present);
    }
    for (int first = 0; first < z->cells; first += LANES) {
        floats square[LANES];
        EACH (int i = 0; i < LANES; i++)
            square[i] = v[first + i] * unit;
        transpose_square(square);
        for (int lane = 0; lane < z->count; lane++)
            *(floats*)(z->slots[lane]->to->locked + first) = square[lane];
    }
    for (int lane = 0; lane < z->count; lane++) {
        indel_belief* to = z->slots[lane]->to;
        to->lost = s.lost[lane];
        to->likelihood_ratio = gain[lane] < 0x1p127F ? gain[lane] : 0x1p127F;
        to->cell = cell[lane];
        to->p_slip_free = p_slip_free[lane];
    }
    if (!z->slots[0]->forward)
        give_summaries(z, &s, (floats){0});
}

/* Sixteen registers cannot hold the states. Left to itself, a compiler works out all the terms of a
 * step first, and spills those too. This makes it load and store each state once, in order. */
#if LANES == 8
typedef volatile floats state;
#else
typedef floats state;
#endif

/* A step's weights are divided by that of `above` where they can be, which saves a product. The
 * true states are `factor` times these. */
typedef struct {
    int rotations, drifts;
    bool even; /* `below` is as large as `above` */
    state* v;
    float factor;
} states;

/* With no samples, the bit has no pilot. */
INLINE void take_step(states* s, weights w, floats prior, const floats* samples)
{
    floats below[2] = {{0}, {0}}, above[2] = {{0}, {0}};
    EACH (int row = 0; row < s->rotations; row++)
        above[row] = s->v[row * s->drifts];
    EACH (int d = 0; d < s->drifts; d++) {
        const floats here[2] = {above[0], above[1]};
        EACH (int row = 0; row < s->rotations; row++) {
            state* cell = &s->v[row * s->drifts + d];
            floats sum;
            above[row] = d + 1 < s->drifts ? cell[1] : (floats){0};
            if (s->even)
                sum = (below[row] + above[row]) * w.above;
            else
                sum = w.above * above[row] + w.below * below[row];
            if (s->rotations > 1)
                sum += w.rotation * here[1 - row];
            if (samples)
                *cell = sum + here[row] * (w.stay + (row ? -prior : prior) * samples[d]);
            else
                *cell = sum + here[row] * w.stay;
            below[row] = here[row];
        }
    }
}

INLINE weights scaled(weights w, float factor)
{
    return (weights){w.below * factor, w.above * factor, w.rotation * factor, w.stay * factor};
}

INLINE float pass_blanks(states* s, weights w, int merged, int count)
{
    float p_no_event = 1;
    for (; count > 0; count -= merged) {
        const weights wide = merged_steps(w, count < merged ? count : merged);
        take_step(s, scaled(wide, s->factor), (floats){0}, NULL);
        s->factor = 1;
        p_no_event *= wide.stay;
    }
    return p_no_event;
}

INLINE void pass_pilot(states* s, weights w, weights divided, const tiles* t, int step)
{
    const floats prior = prior_at(t, step);
    const floats* samples = not_null(t->samples + step);
    if (s->factor * w.above > LEAST_FACTOR) {
        take_step(s, divided, prior * divided.stay, samples);
        s->factor *= w.above;
    } else {
        take_step(s, scaled(w, s->factor), prior * (w.stay * s->factor), samples);
        s->factor = 1;
    }
}

/* Between the forward states before a bit and the backward ones after it. */
INLINE void give_bit(const lanes* z, const tiles* t, const floats* before, const states* after,
                     int step, float stay)
{
    floats sums[2] = {{0}, {0}};
    EACH (int at = 0; at < after->rotations * after->drifts; at++) {
        const floats through = before[at] * after->v[at] * t->samples[step + at % after->drifts];
        sums[at % 2] += at < after->drifts ? through : -through;
    }
    const floats one = (sums[0] + sums[1]) * (after->factor * stay);
    const floats total = t->total - one * prior_at(t, step);
    const floats limit = ALMOST_ONE * total;
    const floats held = choose(one > limit, limit, choose(one < -limit, -limit, one));
    const floats odds = choose(total > TINY, (total + held) / (total - held), (floats){0} + 1);
    uint32_t halves[LANES];
    const uints rounded = ((uints)odds + 0x8000) >> 16;
    memcpy(halves, &rounded, sizeof halves);
    EACH (int lane = 0; lane < LANES; lane++)
        z->slots[lane]->odds[step] = (uint16_t)halves[lane];
}

/* Returns the probability of no event. */
INLINE float run_steps(const lanes* z, const indel_band* band, indel_tile_batch* batch,
                       const tiles* t, states* s, bool forward)
{
    const int cells = s->rotations * s->drifts;
    const weights w = weights_of(band, s->rotations, forward);
    const weights divided = {w.below / w.above, 1, w.rotation / w.above, w.stay / w.above};
    floats* kept = (floats*)batch->forward_states;
    float p_no_event = 1;
    int next = forward ? 0 : INDEL_TILE - 1;
    for (int i = 0; i < 2; i++) {
        const int word = forward ? i : 1 - i;
        const uint64_t wanted = batch->wanted.words[word];
        for (uint64_t rest = batch->known.words[word] | wanted; rest;) {
            const int bit = forward ? __builtin_ctzll(rest) : 63 - __builtin_clzll(rest);
            const int step = 64 * word + bit;
            rest ^= (uint64_t)1 << bit;
            p_no_event *=
                pass_blanks(s, w, band->merged_symbols, forward ? step - next : next - step) *
                w.stay;
            next = forward ? step + 1 : step - 1;
            if (forward && (wanted >> bit & 1)) {
                EACH (int at = 0; at < cells; at++)
                    *kept++ = s->v[at] * s->factor;
            } else if (wanted >> bit & 1) {
                give_bit(z, t, kept -= cells, s, step, w.stay);
            }
            pass_pilot(s, w, divided, t, step);
        }
    }
    batch->forward_states = (float*)kept;
    return p_no_event *
           pass_blanks(s, w, band->merged_symbols, forward ? INDEL_TILE - next : next + 1);
}

INLINE float run(const lanes* z, const indel_band* band, indel_tile_batch* batch, const tiles* t,
                 floats* ends, int rotations, int drifts, bool even, bool forward)
{
    state v[MAX_BATCH_STATES];
    states s;
    s.v = v;
    s.even = even;
    s.rotations = rotations;
    s.drifts = drifts;
    s.factor = 1;
    EACH (int at = 0; at < rotations * drifts; at++)
        s.v[at] = t->entry[at];
    const float p_no_event = run_steps(z, band, batch, t, &s, forward);
    EACH (int at = 0; at < rotations * drifts; at++)
        ends[at] = s.v[at] * s.factor;
    return p_no_event;
}

/* A function for each shape, so that each has the registers to itself. */
#define DEFINE(name, rotations, drifts, even)                                                      \
    __attribute__((noinline)) static float name(const lanes* z, const indel_band* band,            \
                                                indel_tile_batch* batch, const tiles* t,           \
                                                floats* ends, bool forward)                        \
    {                                                                                              \
        return forward ? run(z, band, batch, t, ends, rotations, drifts, even, true)               \
                       : run(z, band, batch, t, ends, rotations, drifts, even, false);             \
    }
DEFINE(run_even, 1, 16, true)
DEFINE(run_narrow, 1, 16, false)
DEFINE(run_wide, 1, 32, false)
DEFINE(run_rotating, 2, 16, false)

void KERNEL(run_tile_lanes)(const indel_band* band, indel_tile_batch* batch, int first, int count,
                            bool forward)
{
    lanes z = {band->rotations, band->drifts, band->rotations * band->drifts, count, {NULL}};
    for (int lane = 0; lane < LANES; lane++)
        z.slots[lane] = batch->passes[first + (lane < count ? lane : 0)];
    tiles t;
    floats ends[MAX_BATCH_STATES];
    load_tiles(&z, band, &t);
    enter(&z, band, &t);
    t.total = (floats){0};
    if (!forward && z.slots[0]->forward)
        smooth(&z, band, &t);
    const float p_no_event =
        (z.rotations > 1          ? run_rotating
         : z.drifts > 16          ? run_wide
         : band->up == band->down ? run_even
                                  : run_narrow)(&z, band, batch, &t, ends, forward);
    leave(&z, &t, ends, p_no_event, forward);
}
