/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "link/chain/dc_decoder.h"

#include "base/support/clock.h"
#include "base/support/numbers.h"
#include "link/chain/chain.h"
#include <assert.h>

struct indel_dc_decoder {
    indel_pool pool;
    indel_chain* chain;
    const indel_scheme* scheme;
    const indel_schedule* schedule; /* the chain's */
    const indel_kernels* kernels;
    indel_ldpc_decoder* ldpc;
    float *llrs, *extrinsic;

    /* Losses wait in a ring, since a backward pass may yet fix them, and so does all it decodes.
     */
    int64_t capacity;
    indel_decoded* waiting;
    uint8_t* bits;       /* k for each, and k to spare */
    int64_t next, ready; /* the indices from `next` up to `ready` can go out */
    bool in_burst;
    indel_stage_seconds* seconds; /* or NULL */
};

indel_decoded indel_decoded_moved(indel_decoded decoded, int64_t items)
{
    decoded.observation.position += decoded.observation.placed ? items : 0;
    decoded.place = indel_place_moved(decoded.place, items);
    return decoded;
}

indel_dc_decoder* indel_dc_decoder_create(const indel_scheme* scheme, const indel_model* model,
                                          indel_receiver_options options, indel_chain* leader,
                                          indel_error* error)
{
    return indel_dc_decoder_around(indel_chain_create_recovering(scheme, model, options.retries,
                                                                 options.backward, leader, error),
                                   options.max_iterations, error);
}

indel_dc_decoder* indel_dc_decoder_around(indel_chain* chain, int max_iterations,
                                          indel_error* error)
{
    indel_dc_decoder* d = chain ? indel_object_create(sizeof *d, error) : NULL;
    if (!d) {
        indel_chain_destroy(chain);
        return NULL;
    }
    const indel_scheme* scheme = indel_chain_scheme(chain);
    d->chain = chain;
    d->scheme = scheme;
    d->schedule = indel_chain_schedule(chain);
    d->kernels = indel_chain_llr_buffer(chain)->kernels;
    if ((d->ldpc = indel_ldpc_decoder_create(scheme->code, max_iterations, error))) {
        d->capacity = d->schedule->backward_depth + 1;
        d->llrs = indel_pool_malloc(&d->pool, scheme->n, sizeof(float));
        d->extrinsic = indel_pool_malloc(&d->pool, scheme->n, sizeof(float));
        d->waiting = indel_pool_calloc(&d->pool, d->capacity, sizeof *d->waiting);
        d->bits = indel_pool_malloc(&d->pool, d->capacity + 1, scheme->k);
        if (indel_pool_check(&d->pool, error))
            return d;
    }
    indel_dc_decoder_destroy(d);
    return NULL;
}

void indel_dc_decoder_destroy(indel_dc_decoder* decoder)
{
    if (decoder) {
        indel_chain_destroy(decoder->chain);
        indel_ldpc_decoder_destroy(decoder->ldpc);
        indel_pool_free(decoder->pool);
    }
}

indel_chain* indel_dc_decoder_chain(indel_dc_decoder* decoder)
{
    return decoder->chain;
}

void indel_dc_decoder_time(indel_dc_decoder* decoder, indel_stage_seconds* seconds)
{
    decoder->seconds = seconds;
}

static double now(const indel_dc_decoder* d)
{
    return d->seconds ? indel_processor_seconds() : 0;
}

/* From the decoded bits, or failing that from how sure the detector was at its first try. */
static double measure_information(const indel_dc_decoder* d, bool converged)
{
    const indel_scheme* s = d->scheme;
    if (converged && d->schedule->attempt == 0)
        return d->kernels->information(d->llrs, d->extrinsic, s->code_bits);
    double sum = 0;
    double count = 0;
    for (size_t i = 0; i < s->period; i++)
        if (s->delays[i] != INDEL_PILOT) {
            sum += indel_chain_report(d->chain)->observation.information[s->delays[i]];
            count++;
        }
    return sum / count;
}

static void decode(indel_dc_decoder* d)
{
    indel_chain* c = d->chain;
    const indel_schedule* schedule = d->schedule;
    const indel_detection_report* report = indel_chain_report(c);
    const int64_t index = schedule->index;
    const bool backward = schedule->direction < 0;
    if (!d->in_burst || index < d->next)
        d->next = d->ready = index;
    d->in_burst = true;

    indel_decoded* entry = &d->waiting[index % d->capacity];
    const bool tried = entry->bits && entry->index == index;
    const bool good = tried && entry->converged; /* it stays, whatever this pass makes of it */
    uint8_t* bits = d->bits + (good ? d->capacity : index % d->capacity) * d->scheme->k;
    const double start = now(d);
    const indel_ldpc_result result = indel_ldpc_decoder_run(d->ldpc, d->llrs, bits, d->extrinsic);
    if (d->seconds)
        d->seconds->decoder += now(d) - start;
    const indel_effort effort = {result.iterations + (tried ? entry->effort.iterations : 0),
                                 schedule->attempt, backward};
    const double information = measure_information(d, result.converged);
    if (!good && schedule->resume_index == 0) { /* a revisit leaves what was seen at first */
        *entry = (indel_decoded){.index = index,
                                 .bits = bits,
                                 .observation = report->observation,
                                 .place = report->place,
                                 .conditions = report->conditions};
        entry->conditions.information = information;
    }
    if (!good) {
        entry->converged = result.converged;
        entry->effort = effort;
        entry->estimate = indel_chain_estimate(c);
    }
    indel_chain_learn(c, d->extrinsic, result.converged, information);
    if (!backward)
        d->ready = indel_max(d->ready, indel_schedule_first_open(schedule));
}

static void end_burst(indel_dc_decoder* d)
{
    if (d->in_burst)
        d->ready = indel_max(d->next, d->schedule->codewords);
    d->in_burst = false;
    for (int64_t i = 0; i < d->capacity; i++)
        if (d->waiting[i].index >= d->ready)
            d->waiting[i].bits = NULL; /* what was tried beyond the burst's end */
}

indel_progress indel_dc_decoder_read(indel_dc_decoder* decoder, indel_decoded* decoded)
{
    if (decoder->next == decoder->ready) {
        const double start = now(decoder);
        const indel_step_result event = indel_chain_next(decoder->chain, decoder->llrs);
        if (decoder->seconds)
            decoder->seconds->detector += now(decoder) - start;
        if (event == INDEL_STEP_STARVED)
            return INDEL_NEEDS_INPUT;
        if (event == INDEL_STEP_BURST_ENDED)
            end_burst(decoder);
        else
            decode(decoder);
        if (decoder->next == decoder->ready)
            return INDEL_BUSY;
    }
    assert(decoder->next < decoder->ready);
    const int64_t index = decoder->next++;
    indel_decoded* entry = &decoder->waiting[index % decoder->capacity];
    *decoded = (indel_decoded){.index = index,
                               .estimate = indel_chain_estimate(decoder->chain),
                               .place.found = indel_chain_report(decoder->chain)->place.found,
                               .conditions = INDEL_NO_CONDITIONS};
    if (entry->bits && entry->index == index) {
        *decoded = *entry;
        entry->bits = NULL;
    }
    return INDEL_READY;
}

void indel_dc_decoder_abandon(indel_dc_decoder* decoder)
{
    indel_chain_abandon(decoder->chain);
    decoder->next = decoder->ready = 0;
    decoder->in_burst = false;
    end_burst(decoder);
}
