/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Joins the tracking controller to the schedule of delayed coding. For each attempt at a codeword
 * it plans, equalises up to the end of that codeword's last frame, and gives the LLRs:
 *
 *     PLANNING <--> ADVANCING
 *        |  ^
 *        |  '------ the filler of another burst is there -----.
 *        '-- a burst ends --> SEEKING_NEXT_BURST -------------'--> IDLE, if it is not
 *
 * A full pass equalises all of the codeword's frames again, with the pilots that they have gained,
 * and checks those pilots. While the codewords have margin, a quick pass equalises only the newest
 * frame. If that fails, the next attempt is a full one. */
#include "detect/multipath/multipath_detector.h"

#include "base/support/numbers.h"
#include "base/support/vectors.h"
#include "code/dc/identify.h"
#include "detect/multipath/parameters.h"
#include "detect/multipath/tracking_controller.h"
#include <assert.h>

struct indel_multipath_detector {
    indel_pool pool;
    indel_tracking_controller tracking;
    indel_sync_estimate sync;
    indel_pilots* pilots;
    indel_schedule* schedule;
    indel_llr_buffer* llr_buffer;

    enum { IDLE, PLANNING, ADVANCING, SEEKING_NEXT_BURST } state;
    bool has_margin;   /* the last codeword had information to spare */
    bool full_pass;    /* the present attempt is one */
    bool has_detected; /* any codeword of this burst */
    bool has_decoded;  /* any codeword since it was started */
    int64_t found_sample, reached_sample;
    int64_t found_bit; /* of the burst, at found_sample, which is after any lead-in or resync */
    int reported_jumps;
};

/* For all of a codeword's frames, one more, and those that a revisit goes back over. */
static int64_t symbols_to_buffer(const indel_scheme* s, int bits)
{
    const int64_t symbols = (s->max_delay + 2 + INDEL_REVISIT_LAG) * (int64_t)s->n / bits;
    return indel_place_among_resyncs(symbols) + INDEL_RESYNC + INDEL_BUFFER_MARGIN;
}

bool indel_multipath_detector_suits(const indel_scheme* scheme)
{
    return scheme->standing && scheme->max_delay > 0 &&
           symbols_to_buffer(scheme, 1) <= INDEL_MAX_BUFFERED_SYMBOLS;
}

indel_multipath_detector* indel_multipath_detector_create(const indel_waveform* waveform,
                                                          const indel_fft* fft, indel_team* team,
                                                          indel_error* error)
{
    indel_multipath_detector* d = indel_object_create(sizeof *d, error);
    if (!d)
        return NULL;
    indel_tracking_controller_init(&d->tracking, waveform, fft, team, &d->pool);
    if (indel_pool_check(&d->pool, error))
        return d;
    indel_multipath_detector_destroy(d);
    return NULL;
}

void indel_multipath_detector_destroy(indel_multipath_detector* detector)
{
    if (detector)
        indel_pool_free(detector->pool);
}

static const indel_scheme* scheme_of(const indel_multipath_detector* d)
{
    return d->llr_buffer->scheme;
}

static indel_tracking_status tracking_of(const indel_multipath_detector* d)
{
    return indel_tracking_controller_status(&d->tracking);
}

static int64_t symbol_of_frame(const indel_multipath_detector* d, int64_t frame)
{
    return indel_tracking_controller_symbol_of(&d->tracking, frame * (int64_t)scheme_of(d)->n);
}

static int64_t segment_of_frame(const indel_multipath_detector* d, int64_t frame)
{
    return symbol_of_frame(d, frame) / INDEL_SEGMENT;
}

static double sample_of_frame(const indel_multipath_detector* d, int64_t frame)
{
    return indel_multipath_detector_sample_of(d, frame * (int64_t)scheme_of(d)->n);
}

/* With no lead-in: as many symbols of this frame as hold enough pilots and filler. */
static int64_t training_symbols(const indel_scheme* s, int64_t frame)
{
    int64_t known = 0;
    for (size_t i = 0; i < s->period; i++)
        known += s->delays[i] == INDEL_PILOT || s->delays[i] > frame;
    return indel_min(TRAINING_PILOTS * (int64_t)s->period / indel_max(1, known), LONGEST_TRAINING);
}

void indel_multipath_detector_start(indel_multipath_detector* detector,
                                    const indel_sync_estimate* sync, indel_pilots* pilots,
                                    indel_schedule* schedule, indel_llr_buffer* llr_buffer)
{
    indel_multipath_detector* d = detector;
    const indel_scheme* scheme = llr_buffer->scheme;
    const int bits = sync->alphabet->bits;
    assert(indel_multipath_detector_suits(scheme) && pilots->scheme == scheme);
    d->sync = *sync;
    d->pilots = pilots;
    d->schedule = schedule;
    d->llr_buffer = llr_buffer;
    d->state = PLANNING;
    d->has_margin = d->has_detected = d->has_decoded = false;
    d->reached_sample = (int64_t)sync->sample;
    d->found_sample =
        d->reached_sample + INDEL_OVERSAMPLING * (int64_t)indel_known_before_bit(sync);
    d->found_bit = sync->bit;
    d->reported_jumps = 0;

    /* The first codeword may do without the first quarter of its frames. */
    const int64_t n = (int64_t)scheme->n, frame = sync->bit / n;
    const int64_t index = 4 * frame <= scheme->max_delay + 1 ? 0 : frame;
    indel_schedule_start(schedule, 1, index, INT64_MAX);
    indel_pilots_start(pilots, sync->alphabet, indel_bit_offset_of(sync->alphabet, sync->bit, 0),
                       INT64_MAX, index * n);
    indel_tracking_controller_start(&d->tracking, sync, pilots, symbols_to_buffer(scheme, bits),
                                    sync->place == INDEL_AT_BIT ? training_symbols(scheme, frame)
                                                                : indel_known_before_bit(sync));
}

void indel_multipath_detector_cut(indel_multipath_detector* detector, int64_t sample)
{
    indel_tracking_controller_cut(&detector->tracking, sample);
}

void indel_multipath_detector_expect_resyncs(indel_multipath_detector* detector, int64_t bit)
{
    if (!detector->sync.has_resyncs)
        indel_tracking_controller_expect_resyncs(&detector->tracking, bit);
    detector->sync.has_resyncs = true;
}

double indel_multipath_detector_sample_of(const indel_multipath_detector* detector, int64_t bit)
{
    const indel_tracking_controller* tracking = &detector->tracking;
    return indel_tracking_controller_sample_of(tracking,
                                               indel_tracking_controller_symbol_of(tracking, bit) +
                                                   tracking_of(detector).median_lag);
}

static void abandon(void* self)
{
    indel_multipath_detector* d = self;
    d->state = IDLE;
    indel_schedule_end_burst(d->schedule, 0);
}

/* The pilots reach a segment further than the stages, for taps that are laid out anew. */
static bool advance_to(indel_multipath_detector* d, int64_t symbol)
{
    const int64_t segment = (symbol + INDEL_SEGMENT - 1) / INDEL_SEGMENT;
    const int64_t bit =
        indel_tracking_controller_bits_before(&d->tracking, (segment + 1) * INDEL_SEGMENT);
    indel_pilots_cover(d->pilots, d->pilots->low, indel_pilots_tile_of(d->pilots, bit) + 1);
    return indel_tracking_controller_advance(&d->tracking, segment, d->full_pass);
}

static indel_step_result give_up(indel_multipath_detector* d)
{
    d->reached_sample = (int64_t)indel_tracking_controller_sample_of(
        &d->tracking, tracking_of(d).confirmed_to * INDEL_SEGMENT);
    d->state = IDLE;
    return indel_schedule_end_burst(d->schedule, d->schedule->index);
}

/* The schedule's index is that of the tail's first frame. The next burst may begin where the tail
 * ends. That may be in the middle of a symbol, unless the bursts have resyncs. */
static indel_step_result end_burst(indel_multipath_detector* d)
{
    if (indel_schedule_revisit(d->schedule))
        return INDEL_STEP_ADVANCED;
    const indel_alphabet* alphabet = d->sync.alphabet;
    const int64_t frames = d->schedule->index + scheme_of(d)->max_delay;
    const int64_t bit = frames * (int64_t)scheme_of(d)->n;
    const int bit_offset =
        d->sync.has_resyncs ? 0 : (int)((bit + d->pilots->bit_offset) % alphabet->bits);
    const int64_t last = indel_tracking_controller_symbol_of(&d->tracking, bit - 1);
    d->reached_sample = (int64_t)sample_of_frame(d, frames);
    d->found_bit = 0;
    indel_tracking_controller_next_burst(&d->tracking, d->pilots, last + (bit_offset == 0));
    indel_pilots_start(d->pilots, alphabet, bit_offset, INT64_MAX, 0);
    d->state = SEEKING_NEXT_BURST;
    d->full_pass = false;
    return indel_schedule_end_burst(d->schedule, d->schedule->index);
}

/* Another burst follows if the filler of its head is there. The equalised symbols lean towards that
 * filler already, so the test is on the received samples. */
static indel_step_result seek_next_burst(indel_multipath_detector* d)
{
    if (tracking_of(d).lost) {
        d->state = IDLE;
        return INDEL_STEP_ADVANCED;
    }
    if (!advance_to(d, symbol_of_frame(d, 0) + NEXT_BURST_SYMBOLS))
        return INDEL_STEP_STARVED;
    d->has_detected = false;
    d->state = indel_tracking_controller_sees_pilots(&d->tracking, segment_of_frame(d, 0) + 1)
                   ? PLANNING
                   : IDLE;
    if (d->state == PLANNING) {
        d->found_sample = d->reached_sample;
        indel_schedule_start(d->schedule, 1, 0, INT64_MAX);
    }
    return INDEL_STEP_ADVANCED;
}

/* The frames that are there already are enough to tell a tail, so nothing after a burst is waited
 * for. */
static bool is_at_tail(const indel_multipath_detector* d)
{
    const indel_schedule* s = d->schedule;
    if (s->attempt > 0 || !d->has_detected)
        return false;
    indel_tracking_controller_llrs(&d->tracking, s->index, INDEL_TAIL_TEST_BITS,
                                   d->llr_buffer->values);
    return indel_identify_tail(d->llr_buffer);
}

/* Whether no earlier attempt at this codeword, in this visit, was sure to be a full pass. With
 * margin, attempt 0 is a quick one. A revisit begins at attempt 1. */
static bool is_first_full_pass(const indel_multipath_detector* d)
{
    const int first_full_attempt = d->has_margin ? 1 : 0;
    return indel_schedule_is_revisiting(d->schedule) ? d->schedule->attempt == 1
                                                     : d->schedule->attempt <= first_full_attempt;
}

static indel_step_result plan(indel_multipath_detector* d)
{
    const indel_schedule* s = d->schedule;
    const indel_scheme* scheme = scheme_of(d);
    const int64_t first = segment_of_frame(d, s->index);
    if (s->index == scheme->burst_length || is_at_tail(d))
        return end_burst(d);
    if (s->attempt == 0 && s->failures > 0 && first >= tracking_of(d).confirmed_to)
        return give_up(d); /* no pilot has been seen in any frame of this codeword */
    d->full_pass = !d->has_margin || s->attempt > 0 || s->retries == 0 ||
                   s->index % FULL_PASS_PERIOD == 0 || tracking_of(d).lost;
    if (d->full_pass && !indel_schedule_is_revisiting(s) && is_first_full_pass(d))
        indel_tracking_controller_review(&d->tracking, first,
                                         segment_of_frame(d, s->index + scheme->max_delay - 1));
    d->state = ADVANCING;
    return INDEL_STEP_ADVANCED;
}

/* The statistics are estimated from the first third of the codeword's frames, which have the most
 * pilots. */
static void run_full_pass(indel_multipath_detector* d)
{
    const indel_schedule* s = d->schedule;
    const int64_t first = segment_of_frame(d, s->index);
    const bool is_first = is_first_full_pass(d);
    if (is_first && !indel_schedule_is_revisiting(s) && !tracking_of(d).lost) {
        const int64_t frames = (scheme_of(d)->max_delay + 2) / 3;
        indel_tracking_controller_reestimate(
            &d->tracking, (indel_range){first, segment_of_frame(d, s->index + frames)});
    }
    const bool retrain = d->sync.alphabet->bits <= RETRAINED_SYMBOL_BITS
                             ? is_first
                             : s->attempt == LATE_RETRAINING_ATTEMPT;
    indel_tracking_controller_revise(&d->tracking, first - 1, is_first || retrain ? 2 : 1, retrain);
}

static indel_step_result detect(indel_multipath_detector* d)
{
    const indel_scheme* scheme = scheme_of(d);
    const int64_t index = d->schedule->index;
    if (!advance_to(d, symbol_of_frame(d, index + scheme->max_delay + 1) + tracking_of(d).span))
        return INDEL_STEP_STARVED;
    if (d->full_pass)
        run_full_pass(d);
    indel_tracking_controller_llrs(&d->tracking, index, scheme->code_bits, d->llr_buffer->values);
    d->has_detected = true;
    d->state = PLANNING;
    return INDEL_STEP_DETECTED;
}

static indel_step_result step(void* self)
{
    indel_multipath_detector* d = self;
    switch (d->state) {
    case PLANNING:
        return plan(d);
    case ADVANCING:
        return detect(d);
    case SEEKING_NEXT_BURST:
        return seek_next_burst(d);
    default:
        return INDEL_STEP_STARVED;
    }
}

/* It is never 0, which would mean that there is none. */
static uint64_t item_at(double sample)
{
    return (uint64_t)fmax(1, sample / INDEL_OVERSAMPLING);
}

static void observe(void* self, indel_detection_report* report)
{
    indel_multipath_detector* d = self;
    const int64_t index = d->schedule->index;
    const int bits = d->sync.alphabet->bits;
    const double start = sample_of_frame(d, index);
    const int64_t bits_received =
        llround((start - (double)d->found_sample) / INDEL_OVERSAMPLING * bits);
    report->place = (indel_place){item_at((double)d->found_sample), item_at(start),
                                  item_at(sample_of_frame(d, index + 1))};
    report->observation.placed = true;
    report->observation.position = (int64_t)report->place.start;
    const int64_t symbols_sent =
        symbol_of_frame(d, index) - indel_tracking_controller_symbol_of(&d->tracking, d->found_bit);
    report->observation.drift = bits_received - bits * symbols_sent;
    report->conditions = (indel_conditions){
        .symbol_bits = bits, .snr_db = indel_tracking_controller_snr_db(&d->tracking)};
    if (d->schedule->attempt == 0) {
        report->conditions.jumps = (uint64_t)(tracking_of(d).jumps - d->reported_jumps);
        d->reported_jumps = tracking_of(d).jumps;
    }
    report->frames = d->full_pass ? scheme_of(d)->max_delay + 1 : 1;
}

static void learn(void* self, bool converged, double information)
{
    indel_multipath_detector* d = self;
    const indel_scheme* scheme = scheme_of(d);
    const indel_schedule* s = d->schedule;
    indel_schedule_set_detector_adapts(d->schedule, true);
    if (!converged)
        volk_32f_s32f_multiply_32f(d->llr_buffer->values, d->llr_buffer->values,
                                   d->full_pass ? FULL_PASS_DAMPING : QUICK_PASS_DAMPING,
                                   (unsigned)scheme->n);
    indel_pilots_feed_back(d->pilots, s->index, d->llr_buffer);
    const bool is_ample =
        information > indel_scheme_needed_information(scheme) + indel_scheme_ample_margin(scheme);
    const bool is_past_jumps =
        tracking_of(d).last_jump * INDEL_SEGMENT < symbol_of_frame(d, s->index);
    /* A quick pass that fails leaves has_margin set, so that the next attempt counts as the first
     * full one. A faint signal loses its carrier long before the code loses its margin. */
    if (d->full_pass || converged)
        d->has_margin = converged && s->attempt == 0 && is_ample && is_past_jumps &&
                        !indel_tracking_controller_is_faint(&d->tracking);
    if (converged) { /* which takes half of its frames at least */
        d->has_decoded = true;
        indel_tracking_controller_confirm(
            &d->tracking, segment_of_frame(d, s->index + scheme->max_delay / 2 + 1));
    }
}

/* The last segment that is known to be right. After it, the time base may only be predicted. Quick
 * passes check no pilots, and are vouched for by their codewords. */
static int64_t last_known_segment(const indel_multipath_detector* d)
{
    const indel_tracking_status now = tracking_of(d);
    const int64_t end = d->has_margin && d->state != IDLE
                            ? now.buffered.to
                            : indel_min(now.confirmed_to, now.buffered.to);
    return indel_max(now.buffered.from, end - 1);
}

/* If it has tried and nothing has decoded, its own estimate is not to be trusted. */
static double cfo_of(const indel_multipath_detector* d)
{
    if (!d->has_decoded && (d->has_detected || d->state == IDLE))
        return d->sync.cfo_per_sample;
    return indel_tracking_controller_cfo(&d->tracking, last_known_segment(d));
}

indel_multipath_status indel_multipath_detector_status(const indel_multipath_detector* detector)
{
    const indel_multipath_detector* d = detector;
    if (!d->llr_buffer)
        return (indel_multipath_status){0};
    return (indel_multipath_status){.active = d->state != IDLE,
                                    .lost = tracking_of(d).lost,
                                    .found_sample = d->found_sample,
                                    .reached_sample = d->reached_sample,
                                    .skipped_sample = tracking_of(d).skipped_sample,
                                    .cfo_per_sample = cfo_of(d),
                                    .snr_db = indel_tracking_controller_snr_db(&d->tracking)};
}

indel_tuning indel_multipath_detector_tuning(const indel_multipath_detector* detector)
{
    indel_tuning tuning =
        indel_tracking_controller_tuning(&detector->tracking, last_known_segment(detector));
    tuning.offset = indel_cfo_in_symbol_rates(cfo_of(detector));
    return tuning;
}

void indel_multipath_detector_describe(const indel_multipath_detector* detector,
                                       indel_channel_report* report)
{
    indel_tracking_controller_describe(&detector->tracking, last_known_segment(detector), report);
    report->tuning = indel_multipath_detector_tuning(detector);
}

static indel_state state(const void* self)
{
    const indel_multipath_detector* d = self;
    return (indel_state){tracking_of(d).lost ? INDEL_BROKEN_OFF : INDEL_LOCKED,
                         item_at((double)d->found_sample)};
}

/* Its model has no slips or flips. */
static indel_estimate estimate(const void* self)
{
    (void)self;
    return (indel_estimate){.llr_scale = 1};
}

indel_chained_detector indel_multipath_as_detector(indel_multipath_detector* detector)
{
    static const indel_detector_methods METHODS = {step, observe, learn, abandon, state, estimate};
    return (indel_chained_detector){&METHODS, detector};
}
