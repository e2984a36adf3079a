/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The forward recursion along one sent path: how well it explains the samples, summed over a few
 * drifts and every rotation. Each path has its own drifts, which follow it. */
#ifndef INDEL_PACKET_FORWARD_H
#define INDEL_PACKET_FORWARD_H

#include "detect/drift/history.h"
#include "detect/drift/link_model.h"

/* Four floats, which every processor can add at once. */
typedef float indel_quad __attribute__((vector_size(16), aligned(4), may_alias));

static inline float indel_quad_sum(indel_quad v)
{
    return (v[0] + v[2]) + (v[1] + v[3]);
}

enum { INDEL_PATH_DRIFTS = 12 };

/* A lane for each rotation. Bits and bytes have two rotations, and in the other two lanes a byte
 * keeps the chance that it is slipping. They sum to 1. */
typedef struct {
    indel_quad cells[INDEL_PATH_DRIFTS];
    int32_t symbol; /* the received one that the lowest drift meets next */
} indel_path_belief;

/* What is counted along a path. */
typedef enum {
    INDEL_INSERTION,
    INDEL_DELETION,
    INDEL_FLIP,
    INDEL_ROTATION,
    INDEL_EVENTS
} indel_path_event;

typedef struct {
    float chances[INDEL_EVENTS];
    float pass, keep, stay; /* of no slip, no flip and no rotation */
} indel_event_weights;

typedef struct {
    const indel_history* history;
    float table[256]; /* from a sample to a soft bit */
    indel_quad* soft; /* for each sample from `first`: what its sent bit is, in each rotation */
    int64_t filled;

    int64_t first;
    int symbol_bits;
    bool mirrored;
    indel_event_weights weights;
} indel_forward;

void indel_forward_init(indel_forward* forward, const indel_history* history, indel_pool* pool);

/* For a packet that starts near this position. Returns the belief there. */
indel_path_belief indel_forward_start(indel_forward* forward, const indel_link_model* model,
                                      int64_t position);

/* Returns the likelihood ratio of the step's two bits against noise, in bits. Samples that have
 * not come count as erased. */
float indel_forward_step(indel_forward* forward, const indel_path_belief* from, int step,
                         unsigned pair, indel_path_belief* to);

/* The same for a path's first steps. */
double indel_forward_run(indel_forward* forward, const uint8_t* pairs, int steps,
                         indel_path_belief* belief);

/* How often each event is expected to have happened on that run. */
void indel_forward_count(indel_forward* forward, const uint8_t* pairs, int steps,
                         const indel_path_belief* start, double counts[INDEL_EVENTS]);

static inline const indel_history* indel_forward_history(const indel_forward* forward)
{
    return forward->history;
}

/* Of the model that it was started with. */
static inline int indel_forward_symbol_bits(const indel_forward* forward)
{
    return forward->symbol_bits;
}

/* Where a belief's middle drift lies in the history. */
static inline int64_t indel_forward_position(const indel_forward* forward,
                                             const indel_path_belief* belief)
{
    return forward->first +
           (int64_t)(belief->symbol + INDEL_PATH_DRIFTS / 2) * forward->symbol_bits;
}

/* The same for its likeliest drift. */
int64_t indel_forward_likeliest_position(const indel_forward* forward,
                                         const indel_path_belief* belief);

#endif
