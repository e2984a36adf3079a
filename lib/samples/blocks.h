/* Soft input is judged in short blocks, each by a window of its neighbours. */
#ifndef INDEL_SAMPLES_BLOCKS_H
#define INDEL_SAMPLES_BLOCKS_H

#include <string.h>

enum {
    INDEL_BLOCK = 32,       /* samples */
    INDEL_LONG_RADIUS = 16, /* blocks to each side, in the longest window */
    INDEL_MOST_BLOCKS = 576 /* at a time */
};

typedef float indel_by_block[INDEL_MOST_BLOCKS];

/* Four floats, which every processor can add at once. */
typedef float indel_quad __attribute__((vector_size(16), aligned(4), may_alias));
typedef int indel_quad_mask __attribute__((vector_size(16)));

enum { INDEL_BLOCK_QUADS = INDEL_BLOCK / 4 };

static inline float indel_quad_sum(indel_quad v)
{
    return (v[0] + v[2]) + (v[1] + v[3]);
}

static inline indel_quad indel_quad_where(indel_quad_mask mask, indel_quad v)
{
    return (indel_quad)(mask & (indel_quad_mask)v);
}

/* Replaces each value by the sum over its window, which is cut short at the ends. */
static inline void indel_sum_windows(float* values, int count, int radius)
{
    float padded[INDEL_MOST_BLOCKS + 2 * INDEL_LONG_RADIUS];
    memset(padded, 0, (count + 2 * radius) * sizeof *padded);
    memcpy(padded + radius, values, count * sizeof *values);
    memset(values, 0, count * sizeof *values);
    for (int shift = 0; shift <= 2 * radius; shift++)
        for (int i = 0; i < count; i++)
            values[i] += padded[i + shift];
}

#endif
