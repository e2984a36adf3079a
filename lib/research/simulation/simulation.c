/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "research/simulation/simulation.h"

#include "base/support/bits.h"
#include "base/support/fail.h"
#include "base/support/random.h"
#include "code/ldpc/ldpc_code.h"
#include <stdlib.h>

void* indel_simulation_allocate(const indel_trial* trial, const indel_ldpc_code* code,
                                const indel_model* model, size_t frame_length, indel_error* error)
{
    indel_simulation* s = indel_object_create(trial->size, error);
    if (!s)
        return NULL;
    s->trial = trial;
    s->code = code;
    s->model = *model;
    s->link = (indel_trial_channel_settings){.own.good = *model,
                                             .faults = {.symbol_bits = 1, .jump_bits = 1},
                                             .frame_length = frame_length};
    s->data = indel_pool_calloc(&s->pool, indel_ldpc_code_k(code), 1);
    s->word = indel_pool_calloc(&s->pool, indel_ldpc_code_n(code), 1);
    s->frame = indel_pool_calloc(&s->pool, frame_length, 1);
    if (indel_pool_check(&s->pool, error) && indel_ldpc_code_encoder(code, error))
        return s;
    indel_simulation_destroy(s);
    return NULL;
}

static void end_burst(indel_simulation* s)
{
    s->trial->end(s);
    indel_trial_channel_destroy(s->channel);
    s->channel = NULL;
    s->codewords = s->frames = s->decoded = 0;
    s->strays = (indel_strays){0};
}

void indel_simulation_destroy(indel_simulation* simulation)
{
    if (simulation) {
        end_burst(simulation);
        indel_pool_free(simulation->pool);
    }
}

bool indel_simulation_set_faults(indel_simulation* simulation, const indel_faults* faults,
                                 indel_error* error)
{
    indel_simulation* s = simulation;
    if (!indel_faults_check(faults, error))
        return false;
    if (!s->blind)
        return indel_fail(
            error, "only a blind DC receiver follows symbols, phase slips and jumps: give --blind");
    s->link.faults = *faults;
    return true;
}

bool indel_simulation_set_channel(indel_simulation* simulation, const indel_own_channel* channel,
                                  indel_error* error)
{
    indel_simulation* s = simulation;
    if (!!channel->bad_state + !!channel->trace + !!channel->function > 1)
        return indel_fail(error, "a channel has a bad state, a trace or a function: give only one");
    s->link.own = *channel;
    indel_trial_channel* trial = indel_trial_channel_create(&s->link, error);
    const bool is_good = trial;
    indel_trial_channel_destroy(trial);
    return is_good;
}

void indel_simulation_set_function(indel_simulation* simulation, indel_frame_function function)
{
    simulation->link.function = function;
}

indel_strays indel_simulation_strays(const indel_simulation* simulation)
{
    return simulation->strays;
}

static bool make_channel(indel_simulation* s, uint64_t burst, indel_error* error)
{
    const uint64_t frames = s->burst_frames > 0 ? s->burst_frames : (uint64_t)s->codewords;
    s->link.seed = indel_random_at(s->seed, 0);
    s->link.trace_start = burst * frames * s->link.frame_length;
    s->link.inverted = s->blind && burst % 2;
    s->channel = indel_trial_channel_create(&s->link, error);
    return s->channel;
}

bool indel_simulation_start(indel_simulation* simulation, uint64_t seed, uint64_t burst,
                            size_t codewords, indel_error* error)
{
    indel_simulation* s = simulation;
    end_burst(s);
    s->seed = indel_random_at(seed, burst);
    s->codewords = (int64_t)codewords;
    if (indel_check_range("codewords", s->codewords, 1, INDEL_MAX_BURST_LENGTH, error) &&
        make_channel(s, burst, error) && s->trial->begin(s, error))
        return true;
    end_burst(s);
    return false;
}

bool indel_simulation_step(indel_simulation* simulation, indel_tally* tally)
{
    return simulation->codewords > 0 && simulation->trial->step(simulation, tally);
}

static void make_data(indel_simulation* s, int64_t index)
{
    indel_bits_random(indel_random_at(s->seed, 1 + (uint64_t)index), s->data,
                      indel_ldpc_code_k(s->code));
}

void indel_simulation_make_word(indel_simulation* simulation, int64_t index)
{
    make_data(simulation, index);
    indel_ldpc_code_encode(simulation->code, simulation->data, simulation->word, NULL);
}

indel_received indel_simulation_send(indel_simulation* simulation, indel_tally* tally)
{
    indel_simulation* s = simulation;
    const indel_received received = indel_trial_channel_send(s->channel, s->frame);
    const uint64_t drift =
        (uint64_t)llabs((long long)received.length - (long long)s->link.frame_length);
    if (!s->blind && s->model.max_drift != INDEL_UNBOUNDED &&
        drift > (uint64_t)s->model.max_drift) {
        s->strays.frames++;
        s->strays.furthest = drift > s->strays.furthest ? drift : s->strays.furthest;
    }
    tally->frames++;
    return received;
}

void indel_simulation_score(indel_simulation* simulation, const uint8_t* bits, bool converged,
                            indel_tally* tally)
{
    const size_t k = indel_ldpc_code_k(simulation->code);
    make_data(simulation, simulation->decoded++);
    uint32_t errors = 0;
    for (size_t i = 0; i < k; i++)
        errors += simulation->data[i] ^ (bits ? bits[i] : 0);
    tally->codewords++;
    tally->codeword_errors += errors > 0 || !converged;
    tally->bit_errors += errors;
    tally->squared_bit_errors += (uint64_t)errors * errors;
}
