/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the simulations of all schemes share. Each scheme's own struct begins with this one. */
#ifndef INDEL_SIMULATION_SIMULATION_H
#define INDEL_SIMULATION_SIMULATION_H

#include "base/support/clock.h"
#include "base/support/memory.h"
#include "research/simulation/trial_channel.h"
#include <indel/simulation.h>

typedef struct {
    size_t size; /* of the struct */
    /* A burst makes its own objects, so that it owes nothing to the one before. */
    bool (*begin)(indel_simulation* simulation, indel_error* error);
    bool (*step)(indel_simulation* simulation, indel_tally* tally);
    void (*end)(indel_simulation* simulation);
} indel_trial;

struct indel_simulation {
    indel_pool pool;
    const indel_trial* trial;
    const indel_ldpc_code* code;
    indel_model model;
    indel_trial_channel_settings link; /* the seed and what follows it are the burst's */
    uint64_t burst_frames;             /* in a whole burst, or 0 if the scheme has none */
    uint8_t *data, *word, *frame;
    bool blind;

    /* Of the burst. */
    indel_trial_channel* channel;
    indel_strays strays;
    uint64_t seed;
    int64_t codewords, frames, decoded;
};

void* indel_simulation_allocate(const indel_trial* trial, const indel_ldpc_code* code,
                                const indel_model* model, size_t frame_length, indel_error* error);

/* Puts the codeword with this index in `word`. */
void indel_simulation_make_word(indel_simulation* simulation, int64_t index);

/* Sends `frame`. */
indel_received indel_simulation_send(indel_simulation* simulation, indel_tally* tally);

/* Counts the next codeword. One that the receiver did not give, NULL, counts as zeros. */
void indel_simulation_score(indel_simulation* simulation, const uint8_t* bits, bool converged,
                            indel_tally* tally);

#endif
