/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The recursion of base/kernels/band.c, for one hypothesis of the sent bits. Every bit is then a
 * pilot, so the sum over the states is P(samples | bits) / P(samples | noise). That is the
 * channel's part of the Fano metric. */
#include "link/packet/forward.h"

#include "base/support/floors.h"
#include "base/support/numbers.h"
#include <indel/packet.h>
#include <math.h>

/* A path moves by at most twice what it sends. */
enum { DRIFTS = INDEL_PATH_DRIFTS, FILL = 64, MOST_SAMPLES = 2 * INDEL_PACKET_MAX_BITS + 512 };

/* The steps of a run between two scalings, which are slow since each waits for all the cells. */
enum { STRIDE = 4 };

void indel_forward_init(indel_forward* forward, const indel_history* history, indel_pool* pool)
{
    forward->history = history;
    forward->soft = indel_pool_malloc(pool, MOST_SAMPLES, sizeof *forward->soft);
    for (int i = 0; i < 256; i++)
        forward->table[i] = tanhf((float)(int8_t)i / (2 * INDEL_SAMPLE_UNIT));
}

indel_path_belief indel_forward_start(indel_forward* forward, const indel_link_model* model,
                                      int64_t position)
{
    const indel_band band = indel_link_band(model, 0, true);
    const float flip = (1 - band.agreement) / 2;
    forward->weights = (indel_event_weights){{band.up, band.down, flip, band.p_rotation},
                                             1 - band.up - band.down,
                                             1 - flip,
                                             1 - band.p_rotation};
    forward->symbol_bits = model->alphabet->bits;
    forward->mirrored = model->alphabet->mirrored;
    forward->first = position - (int64_t)DRIFTS / 2 * forward->symbol_bits;
    forward->filled = 0;
    indel_poison(forward->soft);
    indel_path_belief belief = {.symbol = 0};
    for (int d = 0; d < DRIFTS; d++)
        for (int rotation = 0; rotation < band.rotations; rotation++)
            belief.cells[d][rotation] = 1 / (float)(DRIFTS * band.rotations);
    return belief;
}

int64_t indel_forward_likeliest_position(const indel_forward* forward,
                                         const indel_path_belief* belief)
{
    int best = 0;
    for (int d = 1; d < DRIFTS; d++)
        best = indel_quad_sum(belief->cells[d]) > indel_quad_sum(belief->cells[best]) ? d : best;
    return forward->first + (int64_t)(belief->symbol + best) * forward->symbol_bits;
}

static void fill(indel_forward* f, int64_t end)
{
    for (int64_t at = f->filled; at < end; at += FILL) {
        int8_t scratch[FILL];
        const int8_t* samples = indel_history_read(f->history, f->first + at, FILL, scratch);
        for (int i = 0; i < FILL; i += 2) {
            const float a = f->table[(uint8_t)samples[i]];
            const float b = f->table[(uint8_t)samples[i + 1]] * (f->mirrored ? -1.F : 1.F);
            const bool pairs = f->symbol_bits == 2;
            f->soft[at + i] = pairs ? (indel_quad){a, b, -a, -b} : (indel_quad){a, -a};
            f->soft[at + i + 1] = pairs ? (indel_quad){b, -a, -b, a} : (indel_quad){b, -b};
        }
        f->filled = indel_max(0, indel_min(at + FILL, f->history->end - f->first)) / 2 * 2;
    }
}

#define LANES(v, a, b, c, d) ((indel_quad){(v)[a], (v)[b], (v)[c], (v)[d]})
#define EACH_DRIFT(...) _Pragma("GCC unroll 16") for (__VA_ARGS__)

/* Sent bit `b` of a symbol. The cells have an empty one at each end. */
INDEL_INLINE void run_bit(const indel_event_weights* w, const indel_quad* soft, int bits, int b,
                          bool one, indel_quad* cells, indel_quad* slipping)
{
    const float share = b == 0 ? w->pass : 1;
    const float even = share * (w->keep + w->chances[INDEL_FLIP]);
    const float odd = (one ? share : -share) * (w->keep - w->chances[INDEL_FLIP]);
    if (b == 0) {
        EACH_DRIFT (int d = 0; d < DRIFTS; d++)
            slipping[d] = w->chances[INDEL_INSERTION] * cells[d - 1] +
                          w->chances[INDEL_DELETION] * cells[d + 1];
    }
    EACH_DRIFT (int d = 0; d < DRIFTS; d++) {
        cells[d] *= even + odd * soft[d * bits + b];
        if (b == bits - 1)
            cells[d] += slipping[d];
    }
}

static bool ends_symbol(int bits, int step)
{
    return (2 * step + 2) % bits == 0;
}

/* Takes the cells over a step's two bits. They have an empty one at each end. */
INDEL_INLINE void run_step(const indel_forward* f, int bits, int32_t symbol, int step,
                           unsigned pair, indel_quad* cells)
{
    const indel_event_weights* w = &f->weights;
    const indel_quad* soft = f->soft + (int64_t)symbol * bits;
    const int b = 2 * step % bits;
    indel_quad slipping[DRIFTS];

    /* Rotations come between steps. */
    const float rotation = w->chances[INDEL_ROTATION] * (bits == 1 ? 2 : bits == 2 ? 0.5F : 0.25F);
    const float stay = 1 - (1 - w->stay) * (bits == 1 ? 2 : bits == 2 ? 1 : 0.25F);
    EACH_DRIFT (int d = 0; d < DRIFTS; d++) {
        const indel_quad c = cells[d];
        if (bits == 2)
            cells[d] = stay * c + rotation * (LANES(c, 1, 2, 3, 0) + LANES(c, 3, 0, 1, 2));
        else
            cells[d] = stay * c + rotation * LANES(c, 1, 0, 3, 2);
        if (bits == 8) {
            slipping[d] = (indel_quad){cells[d][2], cells[d][3]};
            cells[d] = (indel_quad){cells[d][0], cells[d][1]};
        }
    }
    run_bit(w, soft, bits, b, pair & 2, cells, slipping);
    run_bit(w, soft + (bits == 1), bits, (b + 1) % bits, pair & 1, cells, slipping);
    if (ends_symbol(bits, step))
        return;
    EACH_DRIFT (int d = 0; d < DRIFTS; d++)
        cells[d] = (indel_quad){cells[d][0], cells[d][1], slipping[d][0], slipping[d][1]};
}

/* The cells are scaled back, and centred on their mean, only after the last of the steps. */
INDEL_INLINE float run_steps(const indel_forward* f, int bits, const indel_path_belief* from,
                             int first, int count, const uint8_t* pairs, indel_path_belief* to)
{
    indel_quad padded[DRIFTS + 2] = {{0}}, sums = {0}, moments = {0};
    indel_quad* cells = padded + 1;
    int32_t symbol = from->symbol;
    EACH_DRIFT (int d = 0; d < DRIFTS; d++)
        cells[d] = from->cells[d];
    for (int step = first; step < first + count; step++) {
        run_step(f, bits, symbol, step, pairs[step - first], cells);
        symbol += ends_symbol(bits, step) ? 1 + (bits == 1) : 0;
    }
    EACH_DRIFT (int d = 0; d < DRIFTS; d++) {
        sums += cells[d];
        moments += sums;
    }
    const float sum = indel_quad_sum(sums) + INDEL_TINY_PRODUCT;
    const float unit = 1 / sum;
    const float mean = DRIFTS - indel_quad_sum(moments) * unit;
    const int shift = ends_symbol(bits, first + count - 1)
                          ? (mean > DRIFTS / 2.F + 0.1F) - (mean < DRIFTS / 2.F - 1.1F)
                          : 0;
    to->symbol = symbol + shift;
    EACH_DRIFT (int d = 0; d < DRIFTS; d++)
        to->cells[d] = cells[d + shift] * unit + INDEL_TINY_ENERGY; /* which keeps denormals away */
    return log2f(sum);
}

INDEL_INLINE float take_steps(indel_forward* f, const indel_path_belief* from, int first, int count,
                              const uint8_t* pairs, indel_path_belief* to)
{
    const int bits = f->symbol_bits;
    const int64_t end = (int64_t)(from->symbol + DRIFTS + 1) * bits + 2 * (count - 1);
    if (end > f->filled)
        fill(f, end);
    if (bits == 1)
        return run_steps(f, 1, from, first, count, pairs, to);
    return bits == 2 ? run_steps(f, 2, from, first, count, pairs, to)
                     : run_steps(f, 8, from, first, count, pairs, to);
}

float indel_forward_step(indel_forward* forward, const indel_path_belief* from, int step,
                         unsigned pair, indel_path_belief* to)
{
    return take_steps(forward, from, step, 1, &(uint8_t){(uint8_t)pair}, to);
}

double indel_forward_run(indel_forward* forward, const uint8_t* pairs, int steps,
                         indel_path_belief* belief)
{
    double evidence = 0;
    for (int step = 0; step < steps; step += STRIDE)
        evidence += take_steps(forward, belief, step, (int)indel_min(STRIDE, steps - step),
                               pairs + step, belief);
    return evidence;
}

/* A count is the slope of the log-likelihood in the log of that event's weight. */
void indel_forward_count(indel_forward* forward, const uint8_t* pairs, int steps,
                         const indel_path_belief* start, double counts[INDEL_EVENTS])
{
    const float nudge = 1.1F;
    const indel_event_weights usual = forward->weights;
    indel_path_belief belief = *start;
    const double evidence = indel_forward_run(forward, pairs, steps, &belief);
    for (int event = 0; event < INDEL_EVENTS; event++) {
        forward->weights.chances[event] *= nudge;
        belief = *start;
        const double gain = indel_forward_run(forward, pairs, steps, &belief) - evidence;
        counts[event] = fmax(0, gain / log2f(nudge));
        forward->weights = usual;
    }
}
