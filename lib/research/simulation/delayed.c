/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The simulation of delayed coding. A step is one frame. */
#include "base/support/bits.h"
#include "base/support/fail.h"
#include "base/support/random.h"
#include "code/dc/dc_scheme.h"
#include "link/chain/chain.h"
#include "research/simulation/plain_receiver.h"
#include "research/simulation/simulation.h"
#include <indel/dc_encoder.h>

typedef struct {
    indel_simulation common;
    const indel_scheme* scheme;
    indel_simulation_options options;
    indel_dc_encoder* encoder;
    indel_dc_decoder* decoder;
    indel_plain_receiver* plain;
    uint64_t detections;
    indel_stage_seconds seconds;
} delayed;

static void end(indel_simulation* s)
{
    delayed* d = (delayed*)s;
    indel_dc_encoder_destroy(d->encoder);
    indel_dc_decoder_destroy(d->decoder);
    indel_plain_receiver_destroy(d->plain);
    d->encoder = NULL;
    d->decoder = NULL;
    d->plain = NULL;
}

static bool begin(indel_simulation* s, indel_error* error)
{
    delayed* d = (delayed*)s;
    const indel_receiver_options receiver = d->options.receiver;
    d->detections = 0;
    if (!indel_check_range("codewords", s->codewords, 1, d->scheme->burst_length, error) ||
        !(d->encoder = indel_dc_encoder_create(d->scheme, error)))
        return false;
    if (d->options.plain)
        d->plain =
            indel_plain_receiver_create(d->scheme, &s->model, receiver.max_iterations, error);
    else
        d->decoder = indel_dc_decoder_create(d->scheme, d->options.blind ? NULL : &s->model,
                                             receiver, NULL, error);
    if (d->decoder)
        indel_dc_decoder_time(d->decoder, &d->seconds);
    return d->plain || d->decoder;
}

static void score(indel_simulation* s, const indel_decoded* decoded, indel_tally* tally)
{
    if (decoded->index < s->decoded || decoded->index >= s->codewords)
        return;
    const double start = indel_processor_seconds();
    while (s->decoded < decoded->index)
        indel_simulation_score(s, NULL, false, tally);
    indel_simulation_score(s, decoded->bits, decoded->converged, tally);
    tally->iterations += (uint64_t)decoded->effort.iterations;
    tally->receiver_seconds -= indel_processor_seconds() - start;
}

static void drain(delayed* d, indel_tally* tally)
{
    indel_decoded decoded;
    for (indel_progress progress; (progress = indel_dc_decoder_read(d->decoder, &decoded));)
        if (progress == INDEL_READY)
            score(&d->common, &decoded, tally);
}

static void feed(delayed* d, indel_received received, indel_tally* tally)
{
    for (size_t done = 0; done < received.length;) {
        done += indel_received_write(received, done, indel_dc_decoder_chain(d->decoder));
        drain(d, tally);
    }
}

/* A blind receiver meets a burst after up to a frame of noise. Soft noise is drawn from the first
 * frame's own values. */
static void feed_noise(delayed* d, indel_received first, indel_tally* tally)
{
    indel_simulation* s = &d->common;
    const uint64_t draw = indel_random_at(~s->seed, 0);
    const size_t symbol = (size_t)s->link.faults.symbol_bits;
    const size_t length = draw % d->scheme->n / symbol * symbol;
    indel_bits_random(draw, s->frame, d->scheme->n);
    if (!first.soft)
        feed(d, (indel_received){.bits = s->frame, .length = length}, tally);
    for (size_t i = 0; first.soft && first.length > 0 && i < length; i++) {
        const float* value = first.soft + indel_random_at(draw, i) % first.length;
        feed(d, (indel_received){.soft = value, .length = 1}, tally);
    }
}

/* Returns the number of detections in the burst so far. */
static uint64_t receive(delayed* d, int number, indel_received received, indel_tally* tally)
{
    indel_simulation* s = &d->common;
    if (d->plain) {
        indel_decoded decoded;
        if (indel_plain_receiver_push(d->plain, s->frames, s->codewords, received.bits,
                                      received.length, &decoded))
            score(s, &decoded, tally);
        return indel_plain_receiver_detections(d->plain);
    }
    indel_chain* chain = indel_dc_decoder_chain(d->decoder);
    if (d->options.blind && s->frames == 0)
        feed_noise(d, received, tally);
    if (!d->options.blind)
        indel_chain_mark(chain, number, NULL);
    drain(d, tally);
    feed(d, received, tally);
    if (s->frames + 1 == s->codewords + d->scheme->max_delay) {
        indel_chain_finish(chain);
        drain(d, tally);
        while (s->decoded < s->codewords)
            indel_simulation_score(s, NULL, false, tally);
    }
    return indel_chain_detections(chain);
}

static bool step(indel_simulation* s, indel_tally* tally)
{
    delayed* d = (delayed*)s;
    if (s->frames < s->codewords) {
        indel_simulation_make_word(s, s->frames);
        indel_dc_encoder_write(d->encoder, s->word, NULL);
    } else {
        indel_dc_encoder_flush(d->encoder);
    }
    int number;
    if (!indel_dc_encoder_read(d->encoder, s->frame, &number))
        return false;
    const indel_received received = indel_simulation_send(s, tally);

    const double start = indel_processor_seconds();
    const uint64_t detections = receive(d, number, received, tally);
    tally->receiver_seconds += indel_processor_seconds() - start;
    tally->detections += detections - d->detections;
    tally->detector_seconds += d->seconds.detector;
    tally->decoder_seconds += d->seconds.decoder;
    d->seconds = (indel_stage_seconds){0};
    d->detections = detections;
    s->frames++;
    return true;
}

indel_simulation* indel_simulation_create(const indel_scheme* scheme, const indel_model* model,
                                          indel_simulation_options options, indel_error* error)
{
    static const indel_trial TRIAL = {sizeof(delayed), begin, step, end};
    delayed* d = indel_simulation_allocate(&TRIAL, scheme->code, model, scheme->n, error);
    if (d) {
        d->scheme = scheme;
        d->common.burst_frames = (uint64_t)(scheme->burst_length + scheme->max_delay);
        d->options = options;
        d->common.blind = options.blind && !options.plain;
    }
    return (indel_simulation*)d;
}
