/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The channel of one burst in a simulation or an analysis: a model with its faults and noise, a
 * trace, or a caller's function. It takes a frame at a time. */
#ifndef INDEL_SIMULATION_TRIAL_CHANNEL_H
#define INDEL_SIMULATION_TRIAL_CHANNEL_H

#include "research/analysis/questions.h"
#include <indel/chain.h>

typedef struct indel_trial_channel indel_trial_channel;

typedef struct {
    indel_own_channel own;
    indel_faults faults;
    double sigma;                  /* of Gaussian noise on the bits, or 0 */
    indel_frame_function function; /* takes the place of all else, if it has a call */
    size_t frame_length;
    uint64_t seed;
    uint64_t trace_start; /* a bit of the trace */
    bool inverted;        /* all that comes out is */
} indel_trial_channel_settings;

/* It fails on bad rates or faults, or on a trace that would make a frame too long. */
indel_trial_channel* indel_trial_channel_create(const indel_trial_channel_settings* settings,
                                                indel_error* error);
void indel_trial_channel_destroy(indel_trial_channel* channel);

/* The result is valid until the next frame. */
indel_received indel_trial_channel_send(indel_trial_channel* channel, const uint8_t* frame);

/* Offers a chain what was received, from an item on. Returns how many it took. */
size_t indel_received_write(indel_received received, size_t from, indel_chain* chain);

#endif
