/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/rx/stream_branch.h"

#include "base/support/fail.h"
#include "base/support/numbers.h"
#include "detect/multipath/jump_search.h"
#include "link/chain/chain.h"
#include "modem/rx/burst_reader.h"
#include <assert.h>

struct indel_stream_branch {
    indel_pool pool;
    const indel_waveform* waveform;
    indel_team* team;
    indel_multipath_detector* detector; /* its buffers are large, so all schemes share it */
    /* For each scheme that suits it. */
    indel_dc_decoder* decoders[INDEL_MAX_SCHEMES];
    indel_pilots pilots[INDEL_MAX_SCHEMES];
    indel_burst_reader reader;
    indel_channel_report report;

    /* Of its latest run. */
    int scheme;
    int64_t start_sample, latency_samples;
    int64_t decoded_sample; /* where its latest good codeword begins, or 0 */
    int64_t end_sample;     /* and where that ends, after the resyncs among its frames */
    int64_t skipped_sample; /* the latest that it has told of */
};

static bool make_decoders(indel_stream_branch* b, indel_schemes schemes,
                          indel_receiver_options options, indel_error* error)
{
    for (size_t i = 0; i < schemes.count; i++) {
        if (!indel_multipath_detector_suits(schemes.list[i]))
            continue;
        indel_pilots_init(&b->pilots[i], schemes.list[i], &b->pool);
        indel_chain* chain = indel_chain_create_around(
            schemes.list[i], options.retries, indel_multipath_as_detector(b->detector), error);
        if (!(b->decoders[i] = indel_dc_decoder_around(chain, options.max_iterations, error)))
            return false;
    }
    return indel_burst_reader_init(&b->reader, schemes, &b->pool, error);
}

indel_stream_branch* indel_stream_branch_create(indel_schemes schemes,
                                                indel_receiver_options options,
                                                const indel_waveform* waveform,
                                                const indel_fft* fft, indel_error* error)
{
    indel_stream_branch* b = indel_object_create(sizeof *b, error);
    if (!b)
        return NULL;
    b->waveform = waveform;
    if (indel_check_range("threads", options.threads, 1, INDEL_MAX_RECEIVER_THREADS, error) &&
        (b->team = indel_team_create(options.threads, error)) &&
        (b->detector = indel_multipath_detector_create(waveform, fft, b->team, error)) &&
        make_decoders(b, schemes, options, error))
        return b;
    indel_stream_branch_destroy(b);
    return NULL;
}

void indel_stream_branch_destroy(indel_stream_branch* branch)
{
    if (!branch)
        return;
    for (int i = 0; i < INDEL_MAX_SCHEMES; i++)
        indel_dc_decoder_destroy(branch->decoders[i]);
    indel_multipath_detector_destroy(branch->detector);
    indel_team_destroy(branch->team);
    indel_pool_free(branch->pool);
}

static indel_chain* chain_of(const indel_stream_branch* b)
{
    return indel_dc_decoder_chain(b->decoders[b->scheme]);
}

static void start(void* self, const indel_sighting* sighting)
{
    indel_stream_branch* b = self;
    assert(sighting->scheme != INDEL_NONE && b->decoders[sighting->scheme]);
    b->scheme = sighting->scheme;
    indel_chain* chain = chain_of(b);
    const indel_scheme* scheme = indel_chain_scheme(chain);
    b->start_sample = (int64_t)sighting->sync.sample;
    b->latency_samples = INDEL_OVERSAMPLING * (scheme->max_delay + 1) * (int64_t)scheme->n /
                         sighting->sync.alphabet->bits;
    b->decoded_sample = b->skipped_sample = 0;
    indel_burst_reader_start(&b->reader);
    indel_multipath_detector_start(b->detector, &sighting->sync, &b->pilots[b->scheme],
                                   indel_chain_schedule(chain), indel_chain_llr_buffer(chain));
}

static void stop(void* self, int64_t sample)
{
    indel_stream_branch* b = self;
    if (sample <= b->start_sample)
        indel_dc_decoder_abandon(b->decoders[b->scheme]);
    else
        indel_multipath_detector_cut(b->detector, sample);
}

static indel_branch_step give(indel_stream_branch* b, indel_decoded* decoded, indel_result* result)
{
    decoded->conditions.scheme = (size_t)b->scheme;
    indel_stream_branch_describe(b, &b->report);
    result->channel = indel_equalised_channel(&b->report);
    if (!indel_burst_reader_take(&b->reader, decoded, result))
        return INDEL_BRANCH_WORKED;
    if (result->extent.good) {
        const indel_scheme* scheme = indel_chain_scheme(chain_of(b));
        const int64_t frames = (int64_t)decoded->index + scheme->max_delay + 1;
        b->decoded_sample = result->extent.start;
        b->end_sample = (int64_t)indel_multipath_detector_sample_of(
            b->detector, frames * (int64_t)scheme->n - 1);
    }
    return INDEL_BRANCH_GIVES;
}

static indel_branch_step read(void* self, indel_result* result, indel_error* unused)
{
    (void)unused;
    indel_stream_branch* b = self;
    if (indel_burst_reader_last(&b->reader)) {
        indel_dc_decoder_abandon(b->decoders[b->scheme]);
        return INDEL_BRANCH_STOPPED;
    }
    indel_decoded decoded;
    const indel_progress progress = indel_dc_decoder_read(b->decoders[b->scheme], &decoded);
    if (progress == INDEL_READY)
        return give(b, &decoded, result);
    const indel_multipath_status now = indel_multipath_detector_status(b->detector);
    if (now.skipped_sample != b->skipped_sample) {
        b->skipped_sample = now.skipped_sample;
        return INDEL_BRANCH_SKIPS;
    }
    if (progress == INDEL_BUSY)
        return INDEL_BRANCH_WORKED;
    return now.active ? INDEL_BRANCH_WAITS : INDEL_BRANCH_STOPPED;
}

static indel_branch_status status(const void* self)
{
    const indel_stream_branch* b = self;
    const indel_multipath_status now = indel_multipath_detector_status(b->detector);
    const indel_extent* last = indel_burst_reader_last(&b->reader);
    indel_branch_status status = {
        .read_to = b->waveform->end,
        .settled_to = INT64_MAX,
        .latency = b->latency_samples,
        .skipped_from = b->skipped_sample,
        .reached = last ? b->end_sample : indel_max(now.reached_sample, b->decoded_sample),
        .has_signal = !now.lost,
        .cfo_per_sample = now.cfo_per_sample,
        .snr_db = now.lost ? NAN : now.snr_db};
    indel_burst_reader_describe(&b->reader, indel_chain_state(chain_of(b)), &status);
    status.has_burst = status.lock != INDEL_SEARCHING;
    return status;
}

/* A resync is its own burst's if it lies about where that burst would have it. */
static void note_resync(void* self, const indel_sighting* resync)
{
    indel_stream_branch* b = self;
    const indel_sync_estimate* sync = &resync->sync;
    const double expected = indel_multipath_detector_sample_of(b->detector, sync->bit - 1);
    if (resync->scheme == b->scheme && fabs(sync->sample - expected) < INDEL_LONGEST_JUMP)
        indel_multipath_detector_expect_resyncs(b->detector, sync->bit - 1);
}

indel_branch indel_stream_as_branch(indel_stream_branch* branch)
{
    static const indel_branch_methods METHODS = {start, stop,        read, status,
                                                 NULL,  note_resync, false};
    return (indel_branch){&METHODS, branch};
}

void indel_stream_branch_describe(const indel_stream_branch* branch, indel_channel_report* report)
{
    indel_multipath_detector_describe(branch->detector, report);
}
