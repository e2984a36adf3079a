#include "simulation/simulation.h"

#include "support/bits.h"
#include "support/fail.h"
#include "support/random.h"

void* indel_simulation_allocate(const indel_trial* trial, const indel_ldpc_code* code,
                                const indel_model* model, size_t frame_length, indel_error* error)
{
    indel_simulation* s = indel_object_create(trial->size, error);
    if (!s)
        return NULL;
    s->trial = trial;
    s->code = code;
    s->model = *model;
    s->faults = (indel_faults){.symbol_bits = 1, .jump_bits = 1};
    s->frame_length = frame_length;
    s->data = indel_pool_take(&s->pool, indel_ldpc_code_k(code), 1);
    s->word = indel_pool_take(&s->pool, indel_ldpc_code_n(code), 1);
    s->frame = indel_pool_take(&s->pool, frame_length, 1);
    s->received = indel_pool_take(&s->pool, frame_length, 2);
    if (indel_pool_check(&s->pool, error))
        return s;
    indel_simulation_destroy(s);
    return NULL;
}

static void end_burst(indel_simulation* s)
{
    s->trial->end(s);
    indel_channel_destroy(s->channel);
    s->channel = NULL;
    s->codewords = s->frames = s->decoded = 0;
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
    s->faults = *faults;
    /* A frame's jumps add half its length at most, on average. The chance of more than this is
     * below 1e-40. */
    s->received =
        indel_pool_reserve(&s->pool, 4 * s->frame_length + 64 * (size_t)faults->jump_bits, 1);
    return indel_pool_check(&s->pool, error);
}

bool indel_simulation_start(indel_simulation* simulation, uint64_t seed, uint64_t burst,
                            size_t codewords, indel_error* error)
{
    indel_simulation* s = simulation;
    end_burst(s);
    s->seed = indel_random_at(seed, burst);
    s->codewords = (int64_t)codewords;
    if (indel_check_range("codewords", s->codewords, 1, INDEL_MAX_BURST_LENGTH, error) &&
        (s->channel = indel_channel_create(&s->model, indel_random_at(s->seed, 0), error)) &&
        indel_channel_set_faults(s->channel, &s->faults, error) && s->trial->begin(s, burst, error))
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

size_t indel_simulation_send(indel_simulation* simulation, indel_tally* tally)
{
    indel_simulation* s = simulation;
    size_t length = 0;
    indel_channel_start_frame(s->channel);
    indel_channel_transmit(s->channel, s->frame, s->frame_length, s->received, &length, NULL);
    tally->frames++;
    return length;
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
