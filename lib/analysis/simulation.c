#include "analysis/plain_receiver.h"
#include "chain/chain.h"
#include "dc/scheme.h"
#include "support/bits.h"
#include "support/fail.h"
#include "support/random.h"
#include <indel/channel.h>
#include <indel/dc_encoder.h>
#include <indel/simulation.h>
#include <time.h>

struct indel_simulation {
    indel_pool pool;
    const indel_scheme* scheme;
    indel_model model;
    indel_simulation_options options;
    uint8_t *data, *word, *frame, *received;

    /* Made anew for each burst, so that it owes nothing to the one before. */
    indel_dc_encoder* encoder;
    indel_channel* channel;
    indel_dc_decoder* decoder;
    indel_plain_receiver* plain;
    uint64_t seed;
    bool inverted;
    int64_t codewords, frames, decoded;
    uint64_t detections;
};

static void end_burst(indel_simulation* s)
{
    indel_dc_encoder_destroy(s->encoder);
    indel_channel_destroy(s->channel);
    indel_dc_decoder_destroy(s->decoder);
    indel_plain_receiver_destroy(s->plain);
    s->encoder = NULL;
    s->channel = NULL;
    s->decoder = NULL;
    s->plain = NULL;
    s->codewords = s->frames = s->decoded = 0;
    s->detections = 0;
}

indel_simulation* indel_simulation_create(const indel_scheme* scheme, const indel_model* model,
                                          indel_simulation_options options, indel_error* error)
{
    indel_simulation* s = indel_object_create(sizeof *s, error);
    if (!s)
        return NULL;
    s->scheme = scheme;
    s->model = *model;
    s->options = options;
    s->data = indel_pool_take(&s->pool, scheme->k, 1);
    s->word = indel_pool_take(&s->pool, scheme->n, 1);
    s->frame = indel_pool_take(&s->pool, scheme->n, 1);
    s->received = indel_pool_take(&s->pool, scheme->n, 2);
    if (indel_pool_check(&s->pool, error))
        return s;
    indel_simulation_destroy(s);
    return NULL;
}

void indel_simulation_destroy(indel_simulation* simulation)
{
    if (simulation) {
        end_burst(simulation);
        indel_pool_free(simulation->pool);
    }
}

bool indel_simulation_start(indel_simulation* simulation, uint64_t seed, uint64_t burst,
                            size_t codewords, indel_error* error)
{
    indel_simulation* s = simulation;
    end_burst(s);
    s->seed = indel_random_at(seed, burst);
    s->inverted = burst % 2;
    if (!indel_check_range("codewords", (long long)codewords, 1, s->scheme->burst_length, error) ||
        !(s->encoder = indel_dc_encoder_create(s->scheme, error)) ||
        !(s->channel = indel_channel_create(&s->model, indel_random_at(s->seed, 0), error)))
        return false;
    const indel_receiver_options receiver = s->options.receiver;
    if (s->options.plain)
        s->plain =
            indel_plain_receiver_create(s->scheme, &s->model, receiver.max_iterations, error);
    else
        s->decoder = indel_dc_decoder_create(s->scheme, s->options.blind ? NULL : &s->model,
                                             receiver, error);
    if (s->plain || s->decoder)
        s->codewords = (int64_t)codewords;
    return s->codewords > 0;
}

static void make_data(indel_simulation* s, int64_t index)
{
    indel_bits_random(indel_random_at(s->seed, 1 + (uint64_t)index), s->data, s->scheme->k);
}

static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A codeword that the receiver did not give counts as zeros. */
static void count_errors(indel_simulation* s, const uint8_t* bits, bool converged,
                         indel_tally* tally)
{
    make_data(s, s->decoded++);
    uint32_t errors = 0;
    for (size_t i = 0; i < s->scheme->k; i++)
        errors += s->data[i] ^ (bits ? bits[i] : 0);
    tally->codewords++;
    tally->codeword_errors += errors > 0 || !converged;
    tally->bit_errors += errors;
}

static void score(indel_simulation* s, const indel_decoded* decoded, indel_tally* tally)
{
    if (decoded->index < s->decoded || decoded->index >= s->codewords)
        return;
    const double start = processor_seconds();
    while (s->decoded < decoded->index)
        count_errors(s, NULL, false, tally);
    count_errors(s, decoded->bits, decoded->converged, tally);
    tally->iterations += (uint64_t)decoded->effort.iterations;
    tally->receiver_seconds -= processor_seconds() - start;
}

static void drain(indel_simulation* s, indel_tally* tally)
{
    indel_decoded decoded;
    for (indel_progress progress; (progress = indel_dc_decoder_read(s->decoder, &decoded));)
        if (progress == INDEL_READY)
            score(s, &decoded, tally);
}

static void feed(indel_simulation* s, const uint8_t* bits, size_t length, indel_tally* tally)
{
    for (size_t done = 0, count; done < length; done += count) {
        count = length - done;
        indel_chain_write(indel_dc_decoder_chain(s->decoder), bits + done, &count, NULL);
        drain(s, tally);
    }
}

static void disguise(indel_simulation* s, size_t length, indel_tally* tally)
{
    const uint64_t draw = indel_random_at(~s->seed, 0);
    for (size_t i = 0; i < length; i++)
        s->received[i] ^= s->inverted;
    if (s->frames == 0) {
        indel_bits_random(draw, s->word, s->scheme->n);
        feed(s, s->word, draw % s->scheme->n, tally);
    }
}

/* Returns the number of detections in the burst so far. */
static uint64_t receive(indel_simulation* s, int number, size_t length, indel_tally* tally)
{
    if (s->plain) {
        indel_decoded decoded;
        if (indel_plain_receiver_push(s->plain, s->frames, s->codewords, s->received, length,
                                      &decoded))
            score(s, &decoded, tally);
        return indel_plain_receiver_detections(s->plain);
    }
    indel_chain* chain = indel_dc_decoder_chain(s->decoder);
    if (s->options.blind)
        disguise(s, length, tally);
    else
        indel_chain_mark(chain, number, NULL);
    drain(s, tally);
    feed(s, s->received, length, tally);
    if (s->frames + 1 == s->codewords + s->scheme->max_delay) {
        indel_chain_finish(chain);
        drain(s, tally);
        while (s->decoded < s->codewords)
            count_errors(s, NULL, false, tally);
    }
    return chain->detections;
}

bool indel_simulation_step(indel_simulation* simulation, indel_tally* tally)
{
    indel_simulation* s = simulation;
    if (s->codewords == 0)
        return false;
    if (s->frames < s->codewords) {
        make_data(s, s->frames);
        indel_ldpc_code_encode(s->scheme->code, s->data, s->word, NULL);
        indel_dc_encoder_write(s->encoder, s->word, NULL);
    } else {
        indel_dc_encoder_flush(s->encoder);
    }
    int number;
    if (!indel_dc_encoder_read(s->encoder, s->frame, &number))
        return false;
    size_t length;
    indel_channel_start_frame(s->channel);
    indel_channel_transmit(s->channel, s->frame, s->scheme->n, s->received, &length, NULL);

    const double start = processor_seconds();
    const uint64_t detections = receive(s, number, length, tally);
    tally->receiver_seconds += processor_seconds() - start;
    tally->detections += detections - s->detections;
    tally->frames++;
    s->detections = detections;
    s->frames++;
    return true;
}
