#include "detector/window.h"

#include "support/numbers.h"
#include <stdlib.h>
#include <string.h>

/* While a frame is held, its evidence falls by x with a probability below exp(-x). */
static const float LOST_BY = 10;
static const float HELD_BY = 4;

size_t indel_path_length(size_t n, size_t period)
{
    return (n + period) / INDEL_TILE + 1;
}

float indel_track_drift(const indel_track* track, ptrdiff_t n, ptrdiff_t position)
{
    const ptrdiff_t tile = (indel_min(position, n) - 1) / INDEL_TILE;
    const float before = tile > 0 ? track->path[tile - 1].mean : 0;
    const float share = (float)(indel_min(position, n) - tile * INDEL_TILE) /
                        (float)indel_min(INDEL_TILE, n - tile * INDEL_TILE);
    return before + share * (track->path[tile].mean - before);
}

/* The frame was held over the stretch where the evidence climbed most. */
void indel_track_judge(indel_track* track, ptrdiff_t n, ptrdiff_t skew, ptrdiff_t tiles)
{
    float lowest = 0;
    float foot = 0;
    float peak = 0;
    ptrdiff_t lowest_at = 0;
    ptrdiff_t from = 0;
    ptrdiff_t to = 0;
    for (ptrdiff_t tile = 0; tile < tiles; tile++) {
        const float evidence = track->path[tile].evidence;
        if (evidence < lowest) {
            lowest = evidence;
            lowest_at = tile + 1;
        } else if (evidence - lowest > peak - foot) {
            foot = lowest;
            peak = evidence;
            from = lowest_at;
            to = tile + 1;
        }
    }
    track->held_from = indel_max(track->first, foot > -LOST_BY ? 0 : from * INDEL_TILE - skew);
    track->held_to = track->evidence > peak - LOST_BY ? n : indel_min(n, to * INDEL_TILE - skew);
    if (peak - foot < HELD_BY)
        track->held_from = track->held_to = 0;
}

indel_moments indel_states_moments(indel_states states)
{
    indel_moments m = {{0}, {0}, {0}};
    const int middle = states.count / 2;
    for (int d = 0; d < states.count; d++) {
        const float drift = (float)(d - middle);
        const float* weights = states.values + d * states.lanes;
        for (int i = 0; i < states.lanes; i++) {
            m.sum[i] += weights[i];
            m.mean[i] += weights[i] * drift;
            m.variance[i] += weights[i] * drift * drift;
        }
    }
    for (int i = 0; i < states.lanes; i++) {
        m.sum[i] += 1e-36F;
        m.mean[i] /= m.sum[i];
        m.variance[i] = m.variance[i] / m.sum[i] - m.mean[i] * m.mean[i];
    }
    return m;
}

void indel_states_pin(indel_states states, int lane, ptrdiff_t drift)
{
    for (int d = 0; d < states.count; d++)
        states.values[d * states.lanes + lane] = d - states.count / 2 == drift ? 1 : 0;
}

void indel_states_spread(indel_states states, int lane, float spread)
{
    indel_states_centre(states, lane, 0, 2 * spread + 1);
}

void indel_states_centre(indel_states states, int lane, ptrdiff_t drift, float width)
{
    float weights[INDEL_MAX_STATES];
    const int middle = states.count / 2 + (int)drift;
    const float unit = 1 / width;
    for (int d = 0; d < states.count; d++) {
        const float distance = (float)(d - middle) * unit;
        const float root = 1 + distance * distance;
        weights[d] = 1 / (root * root);
    }
    float sum = 0;
    for (int d = 0; d < states.count; d++)
        sum += weights[d];
    const float scale = 1 / sum;
    for (int d = 0; d < states.count; d++)
        states.values[d * states.lanes + lane] = weights[d] * scale;
}

void indel_states_move(indel_states states, const int* by, int lanes)
{
    int most = 0;
    for (int lane = 0; lane < lanes; lane++)
        most = (int)indel_max(most, indel_min(abs(by[lane]), states.count));
    if (most == 0)
        return;
    /* From a copy with zeros on both sides, so that no branch depends on the lane. */
    float padded[3 * INDEL_MAX_STATES * INDEL_MAX_LANES];
    const ptrdiff_t row = states.lanes;
    float* copy = padded + most * row;
    memset(padded, 0, most * row * sizeof *copy);
    memcpy(copy, states.values, states.count * row * sizeof *copy);
    memset(copy + states.count * row, 0, most * row * sizeof *copy);
    for (int lane = 0; lane < lanes; lane++) {
        const float* moved = copy + indel_max(-most, indel_min(by[lane], most)) * row;
        for (ptrdiff_t at = lane; at < states.count * row; at += row)
            states.values[at] = moved[at];
    }
}
