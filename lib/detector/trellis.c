/* Lanes are skewed so that their wanted positions fall on the same steps, and the forward state is
 * kept only there. The work goes by tiles, whose transposed inputs stay in the first-level cache.
 */
#include "detector/trellis.h"

#include "detector/weights.h"
#include "support/fail.h"
#include "support/memory.h"
#include "support/numbers.h"
#include <indel/detector.h>
#include <string.h>
#include <volk/volk.h>

enum {
    TILE = 128,
    WIDEST_TILE = TILE + 2 * INDEL_MAX_DRIFT,
    KEPT_BYTES = 16 << 20 /* past this, each tile's forward pass is run again instead */
};

typedef struct {
    const indel_detection* frame;
    ptrdiff_t skew; /* position j is at step j + skew */
} lane;

struct indel_trellis {
    indel_pool pool;
    const indel_kernels* kernels;
    indel_step_weights weights;
    ptrdiff_t n, period, max_drift;
    size_t state_size; /* in floats */

    lane lanes[INDEL_MAX_LANES];
    int lane_count;
    ptrdiff_t steps;
    uint32_t* wanting; /* by step % period, continued for a tile: a bit for each lane */
    uint8_t* wanted;   /* the same, as any or none */

    float *alpha, *beta;
    float* checkpoints; /* alpha at the start of each tile */
    float* kept;
    float *priors, *received, *odds; /* of one tile */
    float edges[2][INDEL_MAX_LANES][WIDEST_TILE];
    const float* ahead[2 * INDEL_MAX_LANES];
};

indel_trellis* indel_trellis_create(const indel_model* model, size_t n, size_t period,
                                    indel_error* error)
{
    const indel_kernels* kernels = indel_kernels_select(error);
    if (!kernels || !indel_model_check(model, error) ||
        !indel_check_range("the frame length n", (long long)n, 1, INDEL_MAX_FRAME_LENGTH, error))
        return NULL;
    if (model->max_drift == INDEL_UNBOUNDED) {
        indel_fail(error, "the detector needs a max_drift from 1 to %d", INDEL_MAX_DRIFT);
        return NULL;
    }
    indel_trellis* t = indel_object_create(sizeof *t, error);
    if (!t)
        return NULL;
    t->kernels = kernels;
    t->weights = indel_weights_from_model(model);
    t->n = (ptrdiff_t)n;
    t->period = (ptrdiff_t)period;
    t->max_drift = model->max_drift;
    t->state_size = (size_t)t->weights.states * kernels->lanes;

    const size_t vector = kernels->lanes * sizeof(float);
    const size_t state = t->state_size * sizeof(float);
    t->wanting = indel_pool_take(&t->pool, period + TILE, sizeof *t->wanting);
    t->wanted = indel_pool_take(&t->pool, period + TILE, 1);
    t->alpha = indel_pool_take(&t->pool, 1, state);
    t->beta = indel_pool_take(&t->pool, 1, state);
    t->checkpoints = indel_pool_reserve(&t->pool, (n + period) / TILE + 1, state);
    t->kept = indel_pool_reserve(&t->pool, KEPT_BYTES, 1);
    t->priors = indel_pool_take(&t->pool, TILE, vector);
    t->received = indel_pool_take(&t->pool, WIDEST_TILE, vector);
    t->odds = indel_pool_take(&t->pool, TILE, vector);
    if (indel_pool_check(&t->pool, error))
        return t;
    indel_trellis_destroy(t);
    return NULL;
}

void indel_trellis_destroy(indel_trellis* trellis)
{
    if (trellis)
        indel_pool_free(trellis->pool);
}

/* `count` values from `first` on, with zeros for those outside the array. */
static const float* padded(const float* values, ptrdiff_t length, ptrdiff_t first, int count,
                           float* room)
{
    if (first >= 0 && first + count <= length)
        return values + first;
    for (ptrdiff_t i = 0; i < count; i++)
        room[i] = first + i >= 0 && first + i < length ? values[first + i] : 0;
    return room;
}

static const float* nearest(const float* values, ptrdiff_t length, ptrdiff_t index)
{
    return values + indel_max(0, indel_min(index, length - TILE));
}

/* The next tile will be `onward` steps away. */
static void load_tile(indel_trellis* t, ptrdiff_t first, ptrdiff_t onward)
{
    const int lanes = t->kernels->lanes;
    const int count = (TILE + t->weights.states - 2) / lanes * lanes + lanes;
    const float* priors[INDEL_MAX_LANES] = {NULL};
    const float* received[INDEL_MAX_LANES] = {NULL};
    for (int i = 0; i < lanes; i++) {
        const lane* l = &t->lanes[i < t->lane_count ? i : 0];
        const indel_detection* f = l->frame;
        const ptrdiff_t position = first - l->skew;
        const ptrdiff_t sample = position - t->max_drift;
        priors[i] = padded(f->priors, t->n, position, TILE, t->edges[0][i]);
        received[i] = padded(f->received, f->length, sample, count, t->edges[1][i]);
        t->ahead[i] = nearest(f->priors, t->n, position + onward);
        t->ahead[lanes + i] =
            nearest(f->received, f->length, sample + (onward > 0 ? count : onward));
    }
    t->kernels->transpose(priors, TILE, t->priors);
    t->kernels->transpose(received, count, t->received);
}

static size_t count_wanted(const indel_trellis* t, ptrdiff_t from, ptrdiff_t to)
{
    const uint8_t* wanted = t->wanted + from % t->period;
    size_t count = 0;
    for (ptrdiff_t i = 0; i < to - from; i++)
        count += wanted[i];
    return count;
}

/* Steps `from` to `to` of the tile at `first`, whose kept states begin at `kept`. */
static indel_span span(const indel_trellis* t, ptrdiff_t first, ptrdiff_t from, ptrdiff_t to,
                       float* state, float* kept)
{
    const ptrdiff_t lanes = t->kernels->lanes;
    const size_t outputs = count_wanted(t, first, from);
    return (indel_span){.steps = (int)(to - from),
                        .priors = t->priors + (from - first) * lanes,
                        .received = t->received + (from - first) * lanes,
                        .wanted = t->wanted + from % t->period,
                        .state = state,
                        .kept = kept ? kept + outputs * t->state_size : NULL,
                        .odds = t->odds + outputs * lanes,
                        .ahead = t->ahead};
}

static void pin_drift(const indel_trellis* t, float* state, int lane_index, ptrdiff_t drift)
{
    for (ptrdiff_t d = 0; d < t->weights.states; d++)
        state[d * t->kernels->lanes + lane_index] = d - t->max_drift == drift ? 1 : 0;
}

/* The kernel runs from one lane's start to the next. Before its start, a lane computes rubbish. */
static void forward_tile(indel_trellis* t, ptrdiff_t first, float* kept)
{
    const ptrdiff_t end = indel_min(first + TILE, t->steps);
    for (ptrdiff_t from = first, to; from < end; from = to) {
        to = end;
        for (int i = 0; from < t->period && i < t->lane_count; i++) {
            if (t->lanes[i].skew == from)
                pin_drift(t, t->alpha, i, 0);
            else if (t->lanes[i].skew > from)
                to = indel_min(to, t->lanes[i].skew);
        }
        const indel_span s = span(t, first, from, to, t->alpha, kept);
        t->kernels->forward(&t->weights, &s);
    }
}

static void backward_tile(indel_trellis* t, ptrdiff_t first, float* kept)
{
    for (ptrdiff_t to = indel_min(first + TILE, t->steps), from; to > first; to = from) {
        from = first;
        for (int i = 0; to >= t->n && i < t->lane_count; i++) {
            const ptrdiff_t end = t->n + t->lanes[i].skew;
            if (end == to)
                pin_drift(t, t->beta, i, t->lanes[i].frame->length - t->n);
            else if (end < to && end > from)
                from = end;
        }
        const indel_span s = span(t, first, from, to, t->beta, kept);
        t->kernels->backward(&t->weights, &s);
    }
}

static void store_tile(const indel_trellis* t, ptrdiff_t first)
{
    const uint32_t* wanting = t->wanting + first % t->period;
    const float* odds = t->odds;
    for (ptrdiff_t step = first; step < indel_min(first + TILE, t->steps); step++, wanting++) {
        if (!*wanting)
            continue;
        for (uint32_t rest = *wanting; rest; rest &= rest - 1) {
            const int i = __builtin_ctz(rest);
            const ptrdiff_t position = step - t->lanes[i].skew;
            if (position >= 0 && position < t->n)
                t->lanes[i].frame->odds[position] = odds[i];
        }
        odds += t->kernels->lanes;
    }
}

static void assign_lanes(indel_trellis* t, const indel_detection* frames, int count)
{
    t->lane_count = count;
    t->steps = t->n;
    memset(t->wanting, 0, t->period * sizeof *t->wanting);
    for (int i = 0; i < count; i++) {
        ptrdiff_t first = 0;
        while (first < t->period - 1 && !frames[i].wanted[first])
            first++;
        const ptrdiff_t skew = (t->period - first) % t->period;
        t->lanes[i] = (lane){&frames[i], skew};
        if (t->steps < t->n + skew)
            t->steps = t->n + skew;
        for (ptrdiff_t j = first; j < t->period; j++)
            t->wanting[j - first] |= (uint32_t)frames[i].wanted[j] << i;
    }
    for (ptrdiff_t step = 0; step < t->period + TILE; step++) {
        t->wanting[step] = t->wanting[step % t->period];
        t->wanted[step] = t->wanting[step] != 0;
    }
}

static void run_lanes(indel_trellis* t)
{
    const size_t state_bytes = t->state_size * sizeof(float);
    const size_t outputs = count_wanted(t, 0, t->period) * (size_t)(t->steps / t->period + 1);
    const bool keep_all = outputs * state_bytes <= KEPT_BYTES;
    const ptrdiff_t tiles = (t->steps + TILE - 1) / TILE;
    float* kept = t->kept;
    for (ptrdiff_t tile = 0; tile < tiles; tile++) {
        const ptrdiff_t first = tile * TILE;
        load_tile(t, first, TILE);
        if (keep_all) {
            forward_tile(t, first, kept);
            kept += count_wanted(t, first, indel_min(first + TILE, t->steps)) * t->state_size;
        } else {
            memcpy(t->checkpoints + tile * t->state_size, t->alpha, state_bytes);
            forward_tile(t, first, NULL);
        }
    }
    for (ptrdiff_t tile = tiles - 1; tile >= 0; tile--) {
        const ptrdiff_t first = tile * TILE;
        load_tile(t, first, -TILE);
        if (keep_all) {
            kept -= count_wanted(t, first, indel_min(first + TILE, t->steps)) * t->state_size;
        } else {
            memcpy(t->alpha, t->checkpoints + tile * t->state_size, state_bytes);
            forward_tile(t, first, kept);
        }
        backward_tile(t, first, kept);
        store_tile(t, first);
    }
}

/* An impossible length pins the backward state to nothing, and the kernel then gives even odds. */
void indel_trellis_run(indel_trellis* trellis, const indel_detection* frames, size_t count)
{
    const ptrdiff_t lanes = trellis->kernels->lanes;
    for (ptrdiff_t done = 0; done < (ptrdiff_t)count; done += lanes) {
        assign_lanes(trellis, frames + done, (int)indel_min(lanes, (ptrdiff_t)count - done));
        run_lanes(trellis);
    }
}

void indel_odds_to_llrs(float* values, size_t count)
{
    volk_32f_log2_32f(values, values, (unsigned)count);
    volk_32f_s32f_multiply_32f(values, values, 0.693147181F, (unsigned)count);
}
