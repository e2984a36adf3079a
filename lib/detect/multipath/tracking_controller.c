/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The controller has three states, and does no signal processing of its own:
 *
 *     training --> tracking <---- pilots found again, or a forced restart ----.
 *                     |                                                       |
 *                     '---- the check finds the pilots lost ----> searching --'
 *
 * It tracks in steps. Each is as long as the time base and the taps can be predicted for, so a
 * steady channel costs little. Every so often it checks the pilots. If they are lost, it drops what
 * it has equalised since, and searches from there. While it searches, the stages still reach as far
 * as they are asked to, with segments that are not valid, and so with LLRs of 0. */
#include "detect/multipath/tracking_controller.h"

#include "base/support/numbers.h"
#include "base/support/vectors.h"
#include "code/dc/schedule.h"
#include "detect/multipath/compression.h"
#include "detect/multipath/parameters.h"
#include <assert.h>

/* The index of the first burst's first symbol, so that none is below 0. */
enum { ORIGIN = 1 << 20 };

void indel_tracking_controller_init(indel_tracking_controller* tracking,
                                    const indel_waveform* waveform, const indel_fft* fft,
                                    indel_team* team, indel_pool* pool)
{
    tracking->waveform = waveform;
    indel_stages_init(&tracking->stages, waveform, fft, team, pool);
    indel_jump_search_init(&tracking->search, &tracking->stages, pool);
}

/* The distance from the first point to the nearest other. */
static double point_spacing(const indel_alphabet* alphabet)
{
    const indel_points* points = alphabet->points;
    double nearest = 2;
    for (int label = 1; label < 1 << alphabet->bits; label++)
        nearest =
            fmin(nearest, hypotf(points->i[label] - points->i[0], points->q[label] - points->q[0]));
    return nearest;
}

/* The symbols at a lead-in's start that a VOX or a squelch has cut off. Its end must be there, or
 * it would not have been found. */
static int missing_symbols(const indel_waveform* waveform, int64_t sample)
{
    enum { SEGMENTS = INDEL_LEAD_IN / INDEL_SEGMENT, SURELY_THERE = 3 };
    float powers[SEGMENTS], least = INFINITY;
    for (int64_t i = 0; i < SEGMENTS; i++) {
        indel_complex samples[INDEL_SEGMENT_SAMPLES];
        indel_waveform_copy(waveform, sample + i * INDEL_SEGMENT_SAMPLES, INDEL_SEGMENT_SAMPLES,
                            samples);
        powers[i] = indel_energy(samples, INDEL_SEGMENT_SAMPLES);
        least = i < SEGMENTS - SURELY_THERE ? least : fminf(least, powers[i]);
    }
    int missing = 0;
    while (missing < SEGMENTS - 1 && powers[missing] < CUT_OFF_POWER_SHARE * least)
        missing++;
    return missing * INDEL_SEGMENT;
}

void indel_tracking_controller_start(indel_tracking_controller* tracking,
                                     const indel_sync_estimate* sync, const indel_pilots* pilots,
                                     int64_t capacity, int64_t training)
{
    indel_tracking_controller* p = tracking;
    indel_stages* s = &p->stages;
    p->sync = *sync;
    p->pilots = pilots;
    const bool has_lead_in = sync->place == INDEL_AT_LEAD_IN;
    const int missing = has_lead_in ? missing_symbols(p->waveform, (int64_t)sync->sample) : 0;
    indel_symbol_estimator_start(&s->symbols, pilots, sync, ORIGIN);
    if (has_lead_in)
        indel_symbol_estimator_expect_lead_in(&s->symbols, missing);

    int64_t size = 1;
    while (size < capacity)
        size *= 2;
    const int64_t symbol =
        indel_symbol_estimator_symbol_of(&s->symbols, sync->bit) - indel_known_before_bit(sync);
    p->first = symbol / INDEL_SEGMENT - 1;
    const int64_t symbols_before = symbol + STRONGEST_PATH_LAG - p->first * INDEL_SEGMENT;
    indel_stages_start(
        s, size, p->first,
        (indel_sample_grid){.position = sync->sample -
                                        INDEL_OVERSAMPLING * sync->step * (double)symbols_before,
                            .step = sync->step,
                            .cfo_per_sample = sync->cfo_per_sample,
                            .gain = 1});
    const bool only_repeats = missing > INDEL_SOUNDING / 2;
    indel_turbo_equaliser_start(&p->equaliser, s, only_repeats ? INDEL_REPEAT : INDEL_LONGEST_SPAN,
                                has_lead_in);

    p->tolerance = PREDICTION_TOLERANCE * point_spacing(sync->alphabet);
    p->training_end = (symbol + training) / INDEL_SEGMENT + 1;
    p->next_reestimate = p->training_end + FIRST_REESTIMATE;
    p->steps_restarted = p->last_forced = p->first;
    p->checked_to = p->trusted_to = p->confirmed_to = p->training_end;
    p->lost_from = INDEL_NONE;
    p->deadline_sample = INT64_MAX;
    p->last_jump = p->needed_sample = p->skipped_sample = p->jumps = 0;
}

void indel_tracking_controller_next_burst(indel_tracking_controller* tracking,
                                          const indel_pilots* pilots, int64_t symbol)
{
    indel_symbol_estimator_start(&tracking->stages.symbols, pilots, &tracking->sync, symbol);
}

void indel_tracking_controller_expect_resyncs(indel_tracking_controller* tracking, int64_t bit)
{
    tracking->sync.has_resyncs = true;
    indel_symbol_estimator_expect_resyncs(&tracking->stages.symbols, bit);
}

void indel_tracking_controller_cut(indel_tracking_controller* tracking, int64_t sample)
{
    indel_time_base_cut(&tracking->stages.time_base, sample);
}

void indel_tracking_controller_set_deadline(indel_tracking_controller* tracking, int64_t sample)
{
    tracking->deadline_sample = sample;
    tracking->needed_sample = 0;
}

static bool is_searching(const indel_tracking_controller* p)
{
    return p->lost_from != INDEL_NONE;
}

static bool is_cut(const indel_tracking_controller* p)
{
    return indel_time_base_limit(&p->stages.time_base) < INT64_MAX;
}

static bool is_fading(const indel_tracking_controller* p)
{
    return indel_time_base_is_fading(&p->stages.time_base);
}

static double sample_of_segment(const indel_tracking_controller* p, int64_t segment)
{
    return indel_time_base_sample_of(&p->stages.time_base, segment * INDEL_SEGMENT);
}

/* The start of a burst is not checked again: its time base was still settling. */
void indel_tracking_controller_review(indel_tracking_controller* tracking, int64_t from,
                                      int64_t searched)
{
    indel_tracking_controller* p = tracking;
    if (is_searching(p))
        indel_jump_search_start(&p->search, indel_max(p->lost_from, searched));
    else if (p->training_end == 0)
        p->checked_to = p->trusted_to =
            indel_min(indel_max(from, p->first + FIRST_REESTIMATE / 2), p->stages.buffers.range.to);
}

/* Whether the waveform has so many samples past a segment, or all that it ever will. If not, it
 * notes what it needs. */
static bool has_samples(indel_tracking_controller* p, int64_t segment, int samples)
{
    const int64_t sample = (int64_t)sample_of_segment(p, segment);
    const int64_t wanted = indel_min(sample + samples, indel_max(sample, p->deadline_sample));
    p->needed_sample = is_cut(p) ? 0 : wanted + 2 * INDEL_INTERPOLATOR;
    return p->needed_sample <= p->waveform->end;
}

static int64_t step_length(const indel_tracking_controller* p)
{
    const indel_stages* s = &p->stages;
    const int64_t coherent =
        (int64_t)(FADING_TIME_PER_STEP / indel_channel_estimator_fading_rate(&s->channel));
    const int64_t most =
        indel_min((s->buffers.range.to - p->steps_restarted) / STEP_GROWTH_DIVISOR, coherent);
    if (is_fading(p))
        return indel_max(SHORTEST_FADING_STEP, indel_min(most, LONGEST_FADING_STEP));
    return indel_max(
        SHORTEST_STEP,
        indel_min(most, indel_time_base_horizon(&s->time_base, p->tolerance, LONGEST_STEP)));
}

static void take_samples(indel_tracking_controller* p, int64_t from, int64_t to)
{
    indel_stages_end_at(&p->stages, to);
    indel_time_base_resample(&p->stages.time_base, (indel_range){from, to});
}

bool indel_tracking_controller_is_faint(const indel_tracking_controller* tracking)
{
    return indel_scheme_has_low_rate(tracking->pilots->scheme) &&
           indel_mmse_snr_db(&tracking->stages.mmse) < FAINT_SNR_DB;
}

/* While the pilots are surely there. */
static void note_noise(indel_tracking_controller* p)
{
    p->noise = indel_mmse_noise(&p->stages.mmse);
    p->was_faint = indel_tracking_controller_is_faint(p);
}

static void train(indel_tracking_controller* p)
{
    take_samples(p, p->first + 1, p->training_end);
    indel_turbo_equaliser_train(&p->equaliser, p->first);
    indel_turbo_equaliser_reestimate(&p->equaliser, p->stages.buffers.range, INDEL_FIRST_ESTIMATE);
    note_noise(p);
    p->training_end = 0;
}

/* The loss is placed only roughly, so the search begins a segment early, with taps from before
 * that. */
static void start_search(indel_tracking_controller* p, int64_t suspect_from)
{
    const int64_t oldest = p->stages.buffers.range.from;
    p->lost_from = indel_max(suspect_from - 1, indel_max(p->trusted_to, oldest + 1));
    p->confirmed_to = indel_min(p->confirmed_to, p->lost_from);
    indel_jump_search_prepare(&p->search, indel_max(p->lost_from - 2, oldest));
    indel_jump_search_start(&p->search, p->lost_from);
    indel_stages_end_at(&p->stages, p->lost_from);
}

/* A burst's first codeword may be many seconds away, and the statistics cannot wait for that. */
static void reestimate_early(indel_tracking_controller* p)
{
    const indel_range buffered = p->stages.buffers.range;
    if (!is_fading(p)) /* or the time base's first errors would pass for echoes */
        indel_turbo_equaliser_revise(&p->equaliser, buffered.from, 2, false);
    indel_turbo_equaliser_reestimate(&p->equaliser, (indel_range){buffered.from, p->trusted_to},
                                     INDEL_EARLY_ESTIMATE);
    indel_turbo_equaliser_revise(&p->equaliser, buffered.from, 1, false);
    p->next_reestimate = p->first + REESTIMATE_GROWTH * (buffered.to - p->first);
}

static void check(indel_tracking_controller* p, int64_t target)
{
    enum { LATELY = 4 * INDEL_COHERENT_SEGMENTS };
    const indel_pilot_verdict verdict =
        indel_turbo_equaliser_check_pilots(&p->equaliser, p->trusted_to, p->noise);
    const int64_t end = p->stages.buffers.range.to;
    indel_tracking_controller_confirm(p, verdict.confirmed_to);
    p->checked_to = end;
    if (verdict.lost) {
        start_search(p, verdict.suspect_from);
        return;
    }
    p->trusted_to = verdict.suspect_from;
    if (verdict.confirmed_to + LATELY > end)
        note_noise(p);
    if (end >= p->next_reestimate && end < target &&
        p->next_reestimate < p->first + LAST_REESTIMATE)
        reestimate_early(p);
}

/* Goes back to tracking. The jump's own segment is left without samples, since the jump may be
 * anywhere in it. */
static void resume(indel_tracking_controller* p, indel_jump jump, indel_continuity continuity)
{
    const int64_t segment = jump.segment + 1;
    if (jump.shift_samples > LONG_PAUSE_SAMPLES)
        p->skipped_sample = (int64_t)sample_of_segment(p, p->lost_from);
    indel_stages_end_at(&p->stages, segment);
    indel_time_base_jump(&p->stages.time_base, jump, continuity);
    p->jumps += fabs(jump.shift_samples) > REPORTED_JUMP_SAMPLES;
    p->last_jump = fabs(jump.shift_samples) < NO_JUMP_SAMPLES ? p->last_jump : segment;
    p->steps_restarted = p->checked_to = p->trusted_to = segment;
    p->lost_from = INDEL_NONE;
}

/* Pilots that are found in their old place were lost to a carrier that began to move, so the time
 * base restarts there. That is not so if the taps fade, if the signal was away, or if a jump just
 * before was placed too early. In a faint signal noise alone slips the phase, and a restart would
 * be lost again at once. */
static void resume_at_pilots(indel_tracking_controller* p, indel_jump jump)
{
    const bool misplaced = p->lost_from < p->last_jump + 2 * (int64_t)INDEL_COHERENT_SEGMENTS;
    const bool carrier_moved = fabs(jump.shift_samples) < NO_JUMP_SAMPLES && !is_fading(p) &&
                               !p->was_faint && !misplaced &&
                               !indel_jump_search_was_away(&p->search);
    if (carrier_moved && jump.segment < p->steps_restarted + CHECK_PERIOD) /* again, so soon */
        indel_turbo_equaliser_widen(&p->equaliser);
    const bool fading = is_fading(p);
    resume(p, jump, carrier_moved ? INDEL_RESTARTS : INDEL_VALUE_JUMPS);
    if (fading) /* the search has seen more than a check would */
        p->trusted_to = indel_jump_search_next(&p->search);
    p->checked_to = p->trusted_to;
}

/* Sparse pilots can be neither confirmed nor found in very fast fading, nor at the
 * SNRs that a code of a low rate bears. */
static bool are_pilots_too_weak(const indel_tracking_controller* p)
{
    const double rate = indel_channel_estimator_fading_rate(&p->stages.channel);
    return p->was_faint || (is_fading(p) && rate > UNCHECKED_FADING_RATE);
}

/* No jump is then the best guess, until decoded codewords have added to the pilots. */
static void go_on_unchecked(indel_tracking_controller* p, int64_t target)
{
    p->skipped_sample = (int64_t)sample_of_segment(p, p->lost_from);
    indel_stages_end_at(&p->stages, p->lost_from);
    p->checked_to = p->trusted_to = target;
    p->lost_from = INDEL_NONE;
}

/* Pilots that are found nowhere may have been lost to a carrier that moves too fast for the search.
 * So now and then it goes on regardless, from a little earlier and with wider filters. If the
 * signal itself is away, that would only spoil the time base, which then coasts. */
static void after_failed_search(indel_tracking_controller* p, int64_t target)
{
    if (are_pilots_too_weak(p)) {
        go_on_unchecked(p, target);
    } else if (p->lost_from > p->last_forced + FORCED_RESTART_GAP &&
               target > p->lost_from + CHECK_PERIOD &&
               p->lost_from > p->stages.buffers.range.from + INDEL_COHERENT_SEGMENTS &&
               !indel_jump_search_is_away(&p->search, p->lost_from + CHECK_PERIOD / 2)) {
        p->last_forced = p->lost_from;
        indel_turbo_equaliser_widen(&p->equaliser);
        resume(p, (indel_jump){.segment = p->lost_from - INDEL_COHERENT_SEGMENTS, .gain = 1},
               INDEL_RESTARTS);
    } else {
        p->skipped_sample = (int64_t)sample_of_segment(p, p->lost_from);
    }
}

/* Searches up to the target. Returns false if it needs more of the waveform. */
static bool search(indel_tracking_controller* p, int64_t target)
{
    const double limit = (double)indel_time_base_limit(&p->stages.time_base);
    indel_stages_end_at(&p->stages, target);
    for (int64_t next;
         (next = indel_jump_search_next(&p->search)) + INDEL_COHERENT_SEGMENTS <= target &&
         sample_of_segment(p, next) - INDEL_LONGEST_JUMP < limit;) {
        if (!has_samples(p, next + INDEL_COHERENT_SEGMENTS, INDEL_LONGEST_JUMP))
            return false;
        indel_jump jump;
        if (indel_jump_search_step(&p->search, &jump)) {
            resume_at_pilots(p, jump);
            return true;
        }
    }
    after_failed_search(p, target);
    return true;
}

/* Takes one step towards the target. Returns false if it needs more of the waveform. */
static bool track(indel_tracking_controller* p, int64_t target, bool full_pass)
{
    const int64_t end = p->stages.buffers.range.to, next = indel_min(end + step_length(p), target);
    assert(next > end);
    if (!has_samples(p, next, 0))
        return false;
    take_samples(p, end, next);
    const bool is_steady = next - end >= DECIMATED_STEP &&
                           indel_channel_estimator_span(&p->stages.channel) == INDEL_SHORTEST_SPAN;
    if (is_steady && !full_pass)
        indel_turbo_equaliser_track_decimated(&p->equaliser, end);
    else
        indel_turbo_equaliser_track(&p->equaliser, end);
    return true;
}

bool indel_tracking_controller_advance(indel_tracking_controller* tracking, int64_t segment,
                                       bool full_pass)
{
    indel_tracking_controller* p = tracking;
    if (p->needed_sample > p->waveform->end && !is_cut(p))
        return false;
    if (p->training_end > 0) {
        if (!has_samples(p, p->training_end, 0))
            return false;
        train(p);
    }
    for (;;) {
        const int64_t end = p->stages.buffers.range.to, target = indel_max(segment, end);
        const bool check_is_due =
            p->checked_to < end && (end - p->checked_to >= CHECK_PERIOD || end == target);
        if (is_searching(p)) {
            if (!search(p, target))
                return false;
            if (is_searching(p))
                break;
        } else if (full_pass && check_is_due) {
            check(p, target);
        } else if (end == target) {
            break;
        } else if (!track(p, target, full_pass)) {
            return false;
        }
    }
    assert(p->stages.buffers.range.to >= segment);
    return true;
}

void indel_tracking_controller_confirm(indel_tracking_controller* tracking, int64_t segment)
{
    tracking->confirmed_to = indel_max(tracking->confirmed_to, segment);
}

bool indel_tracking_controller_sees_pilots(indel_tracking_controller* tracking, int64_t from)
{
    const indel_pilot_verdict verdict =
        indel_turbo_equaliser_check_pilots(&tracking->equaliser, from, tracking->noise);
    indel_tracking_controller_confirm(tracking, verdict.confirmed_to);
    return !verdict.lost && verdict.confirmed_to != INDEL_NONE;
}

void indel_tracking_controller_reestimate(indel_tracking_controller* tracking, indel_range range)
{
    indel_turbo_equaliser_reestimate(&tracking->equaliser,
                                     indel_symbol_buffers_within(&tracking->stages.buffers, range),
                                     INDEL_FULL_ESTIMATE);
}

void indel_tracking_controller_revise(indel_tracking_controller* tracking, int64_t from, int rounds,
                                      bool retrain)
{
    indel_turbo_equaliser_revise(&tracking->equaliser, from, rounds, retrain);
}

void indel_tracking_controller_llrs(const indel_tracking_controller* tracking, int64_t index,
                                    size_t count, float* llrs)
{
    indel_symbol_estimator_llrs(&tracking->stages.symbols, index, count, llrs);
}

int64_t indel_tracking_controller_symbol_of(const indel_tracking_controller* tracking, int64_t bit)
{
    return indel_symbol_estimator_symbol_of(&tracking->stages.symbols, bit);
}

int64_t indel_tracking_controller_bits_before(const indel_tracking_controller* tracking,
                                              int64_t symbol)
{
    return indel_symbol_estimator_bits_before(&tracking->stages.symbols, symbol);
}

double indel_tracking_controller_sample_of(const indel_tracking_controller* tracking,
                                           int64_t symbol)
{
    return indel_time_base_sample_of(&tracking->stages.time_base, symbol);
}

indel_tracking_status indel_tracking_controller_status(const indel_tracking_controller* tracking)
{
    const indel_delay_profile* profile = indel_channel_estimator_profile(&tracking->stages.channel);
    return (indel_tracking_status){.buffered = tracking->stages.buffers.range,
                                   .lost = is_searching(tracking),
                                   .confirmed_to = tracking->confirmed_to,
                                   .last_jump = tracking->last_jump,
                                   .jumps = tracking->jumps,
                                   .skipped_sample = tracking->skipped_sample,
                                   .span = profile->span,
                                   .median_lag = profile->median_lag};
}

double indel_tracking_controller_snr_db(const indel_tracking_controller* tracking)
{
    return indel_mmse_snr_db(&tracking->stages.mmse);
}

double indel_tracking_controller_cfo(const indel_tracking_controller* tracking, int64_t segment)
{
    return indel_time_base_grid(&tracking->stages.time_base, segment).cfo_per_sample;
}

indel_tuning indel_tracking_controller_tuning(const indel_tracking_controller* tracking,
                                              int64_t segment)
{
    const indel_sample_grid grid = indel_time_base_grid(&tracking->stages.time_base, segment);
    return (indel_tuning){.mode = tracking->sync.mode,
                          .mirrored = tracking->sync.mirrored,
                          .offset = indel_cfo_in_symbol_rates(grid.cfo_per_sample),
                          .clock_error = 1 / grid.step - 1};
}

void indel_tracking_controller_describe(const indel_tracking_controller* tracking, int64_t segment,
                                        indel_channel_report* report)
{
    const indel_stages* s = &tracking->stages;
    const indel_delay_profile* profile = indel_channel_estimator_profile(&s->channel);
    const indel_range latest = indel_symbol_buffers_within(
        &s->buffers, (indel_range){segment - 1 - INDEL_SHOWN_SYMBOLS / INDEL_SEGMENT, segment - 1});
    *report = (indel_channel_report){.tuning = indel_tracking_controller_tuning(tracking, segment),
                                     .delay_spread = indel_delay_profile_spread(profile),
                                     .snr_db = indel_mmse_snr_db(&s->mmse),
                                     .equalised_db = indel_mmse_equalised_db(&s->mmse),
                                     .response_count = INDEL_OVERSAMPLING * profile->span};
    report->compression = indel_compression_of(
        &s->buffers, (indel_range){latest.to - COMPRESSION_SEGMENTS, latest.to});
    const float* power = profile->power;
    for (int i = 0; i < report->response_count; i++)
        report->response_peak = power[i] > power[report->response_peak] ? i : report->response_peak;
    for (int i = 0; i < report->response_count; i++)
        report->response[i] = power[i] / power[report->response_peak];
    indel_ring_copy(s->buffers.equalised, s->buffers.size, latest.from * INDEL_SEGMENT,
                    (latest.to - latest.from) * INDEL_SEGMENT, (indel_complex*)report->symbols);
}
