/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Iterative detection and decoding of a marker code. The aligner finds the message's path by its
 * markers. Then the forward-backward detector and the LDPC decoder take turns, and every few rounds
 * the channel's rates are fitted to the path, and that is aligned again.
 *
 * Reference: Shibata and Yashima, arXiv:2205.11721, section I, on marker codes and iterative
 * detection. */
#include "link/message/drift_message.h"

#include "base/support/numbers.h"
#include "detect/drift/alphabet_choice.h"
#include "link/parameters.h"
#include <math.h>

void indel_drift_message_init(indel_drift_message* receiver, const indel_history* history,
                              const indel_kernels* kernels, indel_pool* pool)
{
    indel_drift_message* r = receiver;
    indel_message_decoder_init(&r->decoder, DRIFT_SCHEDULE, kernels, pool);
    r->job = indel_message_decoder_job(&r->decoder);
    const indel_pilots* pilots = &r->job->pilots;
    r->burst = (indel_burst){kernels, history, pilots, indel_model_estimator_model(&r->estimator),
                             &r->path};
    indel_path_init(&r->path, pilots, pool);
    indel_map_detector_init(&r->detector, pilots, pool);
}

void indel_drift_message_free(indel_drift_message* receiver)
{
    indel_message_decoder_free(&receiver->decoder);
}

const indel_message_result* indel_drift_message_result(const indel_drift_message* receiver)
{
    return indel_message_decoder_peek(&receiver->decoder);
}

static int64_t length_of(const indel_drift_message* r)
{
    return (int64_t)r->job->frame.n;
}

/* Of so many bits from a position on. Deletions may have taken an eighth. */
static int64_t earliest_end(int64_t position, int64_t bits)
{
    return position + bits - bits / 8;
}

static void start_decoder(indel_drift_message* r)
{
    r->has_waited = false;
    r->position = r->start.position;
    indel_message_decoder_start(&r->decoder, r->start.alphabet, 0,
                                r->start.position / r->burst.history->format.alphabet->bits);
    r->needed = earliest_end(r->start.position, length_of(r));
}

void indel_drift_message_start(indel_drift_message* receiver, indel_message_start start)
{
    indel_map_detector_forget(&receiver->detector);
    indel_map_detector_forget_dropouts(&receiver->detector);
    receiver->start = start;
    receiver->has_begun_again = false;
    start_decoder(receiver);
}

static bool has_dropouts(const indel_drift_message* r)
{
    return indel_map_detector_dropout_bits(&r->detector) > 0;
}

static indel_window window_of(const indel_drift_message* r)
{
    return (indel_window){0, indel_pilots_tile_of(&r->job->pilots, r->bits - 1) + 1, 1};
}

static bool find_dropouts(indel_drift_message* r)
{
    return indel_map_detector_find_dropouts(&r->detector, &r->burst, window_of(r), window_of(r));
}

/* Bits may prove to be pairs, and the message may begin at either bit of one. */
static indel_alphabet_choice choose_alphabet(indel_drift_message* r)
{
    const indel_alphabet* alphabet = r->start.alphabet;
    const int first = indel_bit_offset_of(alphabet, 0, r->position);
    indel_alphabet_choice best = {0};
    indel_model_estimator_start(
        &r->estimator,
        indel_default_link_model(alphabet, r->burst.history->weighting, INDEL_DENSE));
    for (int offset = first; offset <= (alphabet->points ? first : 1); offset++) {
        indel_message_decoder_set_symbols(&r->decoder, alphabet, offset);
        const indel_tile_estimate near = {.position = r->position - offset, .gain = r->start.gain};
        indel_alphabet_choice_try(&best, &r->burst, window_of(r),
                                  (indel_anchor){0, indel_tile_estimate_near(near)}, INDEL_DENSE,
                                  -PREAMBLE_VARIANT_PRIOR);
    }
    indel_message_decoder_set_symbols(&r->decoder, best.alphabet, best.bit_offset);
    return best;
}

/* Returns the path's evidence, in nats. The first tile has the preamble that it was found by, and
 * does not count. */
static float align(indel_drift_message* r)
{
    indel_aligner_forget(&r->aligner);
    indel_aligner_start(&r->aligner, &r->burst, window_of(r), INDEL_THOROUGH);
    indel_aligner_run(&r->aligner, true);
    float evidence = 0;
    for (int64_t tile = 1; tile < r->path.high; tile++)
        evidence += indel_path_at(&r->path, tile)->evidence;
    return evidence;
}

static float align_anew(indel_drift_message* r, const indel_alphabet_choice* choice,
                        indel_model rates)
{
    indel_link_model model =
        indel_default_link_model(choice->alphabet, r->burst.history->weighting, INDEL_DENSE);
    model.rates = rates;
    indel_model_estimator_start(&r->estimator, model);
    indel_path_start(&r->path, 0, choice->estimate);
    indel_path_cover(&r->path, window_of(r));
    return align(r);
}

static bool is_mild_somewhere(const indel_drift_message* r)
{
    for (int64_t tile = 2; tile + 1 < r->path.high; tile++)
        if (indel_path_at(&r->path, tile - 1)->evidence + indel_path_at(&r->path, tile)->evidence +
                indel_path_at(&r->path, tile + 1)->evidence >
            MILD_EVIDENCE)
            return true;
    return false;
}

static indel_alphabet_choice choose_as(indel_drift_message* r, bool strong, int64_t position)
{
    indel_message_decoder_assume_strong(&r->decoder, strong);
    r->position = position;
    return choose_alphabet(r);
}

/* Until the size is known, the message may be strong, and what was found may be its leader. On a
 * harsh link only its second markers keep the path. So the likeliest of the three is taken. */
static indel_alphabet_choice choose_strength(indel_drift_message* r)
{
    if (r->job->has_size)
        return choose_alphabet(r);
    const int64_t found = r->start.position, later = found + indel_leader_length(true);
    const indel_alphabet_choice first = choose_as(r, false, found);
    if (first.score > CLEAR_PATH_EVIDENCE)
        return first;
    const double ordinary = first.score;
    const double strong = choose_as(r, true, found).score;
    const indel_alphabet_choice after_leader = choose_as(r, true, later);
    return after_leader.score > fmax(ordinary, strong) ? after_leader
                                                       : choose_as(r, strong > ordinary, found);
}

/* The chosen model has dense slips, and follows any link, but after a jump it wanders on through
 * what is noise to it. So one of few slips is tried too. */
static float find_path(indel_drift_message* r)
{
    const indel_alphabet_choice choice = choose_strength(r);
    const float dense = align_anew(r, &choice, choice.rates);
    if (!r->has_waited && !is_mild_somewhere(r))
        return dense;
    indel_model few_slips = choice.rates;
    few_slips.p_ins = few_slips.p_del = FEW_SLIPS;
    const float few = align_anew(r, &choice, few_slips);
    return few >= dense ? few : align_anew(r, &choice, choice.rates);
}

/* Among the samples that there are. */
static int64_t last_locked_tile(const indel_drift_message* r)
{
    int64_t tile = r->path.high - 1;
    while (tile > 0 &&
           !(indel_path_is_locked(&r->path, tile) &&
             indel_path_at(&r->path, tile)->position + INDEL_TILE <= r->burst.history->end))
        tile--;
    return tile;
}

int64_t indel_drift_message_end(const indel_drift_message* receiver)
{
    return indel_path_at(&receiver->path, last_locked_tile(receiver))->position;
}

/* The earliest that the frame is likely to end, by its path so far. */
static int64_t likely_end(const indel_drift_message* r)
{
    const int64_t tile = last_locked_tile(r);
    const int64_t left = length_of(r) - indel_pilots_bit_of(&r->job->pilots, tile);
    return earliest_end(indel_path_at(&r->path, tile)->position, left) -
           (int64_t)EARLY_SYMBOLS * r->burst.model->alphabet->bits;
}

/* Counts the whole path anew, and fits the rates to a window of it. */
static indel_path_counts fit(indel_drift_message* r, indel_window window, double gain)
{
    indel_path_counter counter = {.next = 0};
    const indel_path_counts counts = indel_path_count(&r->burst, window_of(r), &counter);
    indel_model_estimator_start(&r->estimator, *r->burst.model);
    indel_model_estimator_count(&r->estimator, counts);
    indel_model_estimator_fit(&r->estimator, &r->burst, window, gain, false);
    return counts;
}

/* For the report of a good message, with all its bits known. */
static void measure_channel(indel_drift_message* r)
{
    indel_packet* packet = &indel_message_decoder_result(&r->decoder)->packet;
    const indel_history* history = r->burst.history;
    const indel_window window = {0, indel_max(1, indel_min(last_locked_tile(r), MEASURED_TILES)),
                                 1};
    indel_message_decoder_result(&r->decoder)->details.dropout_bits =
        indel_map_detector_dropout_bits(&r->detector);
    align(r);
    for (int i = 0; i < FINAL_FITS; i++)
        packet->phase_slips = indel_round_off(fit(r, window, 1).rotations);
    packet->rates = r->burst.model->rates;
    packet->symbol_bits = r->burst.model->alphabet->bits;
    const indel_levels levels =
        indel_history_levels(history, r->position + INDEL_TILE, length_of(r) - 2 * INDEL_TILE);
    packet->snr_db = r->start.alphabet->points ? indel_gains_snr_db(&r->burst, window)
                                               : indel_levels_snr_db(levels, history->format);
}

/* The first two jobs are too short for their path to tell. */
static bool may_be_present(const indel_drift_message* r)
{
    return r->start.sure || r->job->has_size || r->evidence > 0 || has_dropouts(r) ||
           length_of(r) < 4 * indel_lift_length(INDEL_SMALLEST_LIFT);
}

/* After a failure. Returns whether it has something more to try. Insertions may have put the end
 * later, so it first waits for that. */
static bool recover(indel_drift_message* r, bool input_ended)
{
    r->has_waited = !r->has_waited && !input_ended && r->job->has_size;
    if (!r->has_waited)
        return indel_message_decoder_try_another_size(&r->decoder);
    r->needed = r->burst.history->end + LATE_BITS + length_of(r) / 8;
    indel_message_decoder_retry(&r->decoder);
    return true;
}

/* Where samples were dropped, even a frame's last bits lie among its first samples. But with under
 * a third of the samples it cannot decode, and what is missing is not worth a search. */
static int64_t bits_to_follow(const indel_drift_message* r, bool input_ended)
{
    const int64_t samples = r->burst.history->end - r->position;
    if (!input_ended || 3 * samples >= length_of(r))
        return length_of(r);
    return indel_min(length_of(r), indel_max(0, samples + samples / 8) + 2 * INDEL_TILE);
}

/* Returns whether the samples are there. */
static bool begin_frame(indel_drift_message* r, bool input_ended)
{
    r->needed = indel_max(r->needed, earliest_end(r->position, length_of(r)));
    if (!input_ended && r->burst.history->end < r->needed)
        return false;
    r->bits = bits_to_follow(r, input_ended);
    indel_message_decoder_set_patient(&r->decoder, r->bits == length_of(r));
    r->evidence = find_path(r);
    if (has_dropouts(r))
        find_dropouts(r);
    r->needed = indel_max(r->needed, likely_end(r));
    return input_ended || r->burst.history->end >= r->needed;
}

/* The last resort. If its markers show dropouts, even its size may have been misjudged, so it
 * begins again. Returns whether it does. */
static bool begin_again(indel_drift_message* r)
{
    if (r->has_begun_again || !find_dropouts(r))
        return false;
    r->has_begun_again = true;
    start_decoder(r);
    return true;
}

indel_message_state indel_drift_message_run(indel_drift_message* receiver, bool input_ended)
{
    indel_drift_message* r = receiver;
    for (;;) {
        const int round = r->job->round;
        if (round == 0 && !begin_frame(r, input_ended))
            return INDEL_MESSAGE_PENDING;
        if (round == 0 && !may_be_present(r)) {
            if (begin_again(r))
                continue;
            return INDEL_MESSAGE_ABSENT;
        }
        if (round % FITTING_PERIOD == 1 && !has_dropouts(r)) {
            fit(r, window_of(r), FITTING_GAIN);
            align(r);
        }
        indel_map_detector_run(&r->detector, &r->burst, window_of(r), 0, (indel_shortcuts){0},
                               &r->job->llr_buffer);
        const indel_message_outcome outcome = indel_message_decoder_take(&r->decoder);
        if (outcome == INDEL_MESSAGE_DECODED) {
            measure_channel(r);
            /* From a false preamble, the search for a jump can reach back to an earlier message. */
            return indel_drift_message_end(r) < r->start.position ? INDEL_MESSAGE_ABSENT
                                                                  : INDEL_MESSAGE_READY;
        }
        if (outcome == INDEL_MESSAGE_UNDECODED && !recover(r, input_ended) && !begin_again(r))
            return indel_message_decoder_give_up(&r->decoder) || r->start.sure
                       ? INDEL_MESSAGE_READY
                       : INDEL_MESSAGE_ABSENT;
    }
}
