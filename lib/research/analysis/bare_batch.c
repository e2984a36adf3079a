/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "research/analysis/bare_batch.h"

#include "base/support/bits.h"
#include "base/support/random.h"
#include "link/chain/chain.h"
#include "research/simulation/trial_channel.h"
#include <indel/dc_encoder.h>
#include <math.h>

typedef struct {
    indel_pool pool;
    indel_scheme* scheme;
    indel_dc_encoder* encoder;
    indel_trial_channel* channel;
    indel_chain* chain;
    uint64_t seed;
    uint8_t *word, *frame;
    float* llrs;
    indel_batch_counts* counts;
    int detected;
} trial;

static const uint8_t* word_of(const trial* t, int64_t index)
{
    indel_bits_random(indel_random_at(t->seed, 2 + (uint64_t)index), t->word, t->scheme->code_bits);
    return t->word;
}

/* The information is measured against the true bits, so a path that strays counts as it should. */
static void count(trial* t, int64_t index)
{
    const indel_scheme* s = t->scheme;
    const uint8_t* word = word_of(t, index);
    double totals[INDEL_MAX_DELAY + 1] = {0};
    double* information = t->counts->information[index];
    for (size_t i = 0; i < s->code_bits; i++) {
        const int delay = s->delays[s->deinterleaver[i] % s->period];
        const float odds = expf(word[i] ? -t->llrs[i] : t->llrs[i]);
        t->counts->sizes[delay][(int)(sqrtf(odds < 1 ? odds : 1 / odds) * INDEL_SIZES + 0.5F)]++;
        information[delay] += 1 - log2f(1 + odds);
        totals[delay]++;
        t->llrs[i] = word[i] ? INFINITY : -INFINITY;
    }
    for (int delay = 0; delay <= s->max_delay; delay++)
        information[delay] /= fmax(totals[delay], 1);
}

static void drain(trial* t)
{
    while (t->detected < INDEL_BATCH_FRAMES && indel_chain_detect(t->chain, t->llrs)) {
        count(t, t->detected++);
        indel_chain_feed_back(t->chain, t->llrs, true);
    }
}

static void send_frame(trial* t)
{
    const indel_received received = indel_trial_channel_send(t->channel, t->frame);
    for (size_t done = 0; done < received.length && t->detected < INDEL_BATCH_FRAMES;) {
        done += indel_received_write(received, done, t->chain);
        drain(t);
    }
}

/* Codewords that are never found bring nothing. */
static void run(trial* t)
{
    int number;
    for (int index = 0; index < INDEL_BATCH_FRAMES; index++) {
        indel_dc_encoder_write(t->encoder, word_of(t, index), NULL);
        while (indel_dc_encoder_read(t->encoder, t->frame, &number))
            send_frame(t);
    }
    indel_chain_finish(t->chain);
    drain(t);
    for (; t->detected < INDEL_BATCH_FRAMES; t->detected++)
        for (size_t i = 0; i < t->scheme->code_bits; i++)
            t->counts->sizes[t->scheme->delays[t->scheme->deinterleaver[i] % t->scheme->period]]
                            [INDEL_SIZES]++;
}

/* Each batch begins at a place of its own in a trace, between two of its bytes or symbols. */
static indel_trial_channel* channel_for(const trial* t, const indel_model* model,
                                        const indel_extras* extras, indel_error* error)
{
    enum { WHOLE_SYMBOLS = 24 };
    const indel_extras none = {.faults = {.symbol_bits = 1, .jump_bits = 1}};
    const indel_extras* e = extras ? extras : &none;
    const uint64_t seed = indel_random_at(t->seed, 1);
    const uint64_t start = e->trace ? seed % indel_trace_counts(e->trace).bits : 0;
    return indel_trial_channel_create(
        &(indel_trial_channel_settings){.own = {.good = *model, .trace = e->trace},
                                        .faults = e->faults,
                                        .sigma = e->sigma,
                                        .function = e->function,
                                        .frame_length = t->scheme->n,
                                        .seed = seed,
                                        .trace_start = start - start % WHOLE_SYMBOLS},
        error);
}

bool indel_bare_batch_run(const indel_model* model, const indel_extras* extras,
                          indel_strategy strategy, uint64_t seed, indel_batch_counts* counts,
                          indel_error* error)
{
    trial t = {.seed = seed, .counts = counts};
    bool ok =
        (t.scheme = indel_scheme_create_uncoded(INDEL_BATCH_FRAME, strategy.delays,
                                                strategy.delay_count, INDEL_BATCH_FRAMES, error)) &&
        (t.encoder = indel_dc_encoder_create(t.scheme, error)) &&
        (t.channel = channel_for(&t, model, extras, error)) &&
        (t.chain = indel_chain_create(t.scheme, NULL, error));
    if (ok) {
        t.word = indel_pool_malloc(&t.pool, t.scheme->n, 1);
        t.frame = indel_pool_malloc(&t.pool, t.scheme->n, 1);
        t.llrs = indel_pool_malloc(&t.pool, t.scheme->n, sizeof(float));
        ok = indel_pool_check(&t.pool, error);
    }
    if (ok)
        run(&t);
    indel_chain_destroy(t.chain);
    indel_trial_channel_destroy(t.channel);
    indel_dc_encoder_destroy(t.encoder);
    indel_scheme_destroy(t.scheme);
    indel_pool_free(t.pool);
    return ok;
}
