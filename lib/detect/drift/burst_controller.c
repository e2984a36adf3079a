/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The stages of a burst:
 *
 *     CHOOSING         the alphabet, from the tiles after the anchor
 *     FITTING          the rest of the model, to the frames that have dense pilots
 *     READY_TO_ALIGN   between two detections
 *     ALIGNING         the codeword's frames, which are then detected
 *
 * It goes through the first two once, and the last two for each attempt at a codeword. After a
 * failure it may go back to the first, since the link may have changed its nature. */
#include "detect/drift/burst_controller.h"

#include "base/support/numbers.h"
#include "detect/drift/alphabet_choice.h"
#include "detect/drift/codeword_window.h"
#include "detect/drift/parameters.h"
#include <assert.h>
#include <math.h>
#include <stdlib.h>

void indel_burst_controller_init(indel_burst_controller* controller, const indel_history* history,
                                 const indel_schedule* schedule, indel_llr_buffer* llr_buffer,
                                 indel_pool* pool)
{
    indel_burst_controller* c = controller;
    c->burst = (indel_burst){llr_buffer->kernels, history, &c->pilots,
                             indel_model_estimator_model(&c->estimator), &c->path};
    c->schedule = schedule;
    c->llr_buffer = llr_buffer;
    indel_pilots_init(&c->pilots, llr_buffer->scheme, pool);
    indel_path_init(&c->path, &c->pilots, pool);
    indel_map_detector_init(&c->detector, &c->pilots, pool);
    indel_model_estimator_start(
        &c->estimator, indel_default_link_model(&INDEL_SINGLE_BITS, INDEL_BY_SIGN, INDEL_DENSE));
}

void indel_burst_controller_set_rates(indel_burst_controller* controller, const indel_model* rates)
{
    indel_model_estimator_set_rates(&controller->estimator, rates);
}

/* ---- Windows ---- */

/* After many losses, only the standing pilots are left. */
static indel_pilot_density density_of(const indel_burst_controller* c)
{
    const indel_scheme* s = c->pilots.scheme;
    return s->standing && 2 * c->recent_successes < s->max_delay ? INDEL_SPARSE : INDEL_DENSE;
}

static indel_window window_with_pilots(const indel_burst_controller* c)
{
    return indel_codeword_window(&c->pilots, c->schedule,
                                 indel_frames_with_pilots(c->pilots.scheme));
}

static indel_window window_of_attempt(const indel_burst_controller* c)
{
    return indel_codeword_window(&c->pilots, c->schedule,
                                 indel_frames_of_attempt(c->pilots.scheme, c->schedule));
}

static indel_window dense_window(const indel_burst_controller* c)
{
    return indel_dense_window(&c->pilots, c->schedule, density_of(c));
}

/* A revisit leaves the path ahead as it is. */
static void cover_path(indel_burst_controller* c, indel_window window)
{
    if (indel_schedule_is_revisiting(c->schedule))
        window.high = indel_max(window.high, c->path.high);
    indel_path_cover(&c->path, window);
}

/* Makes the pilots and the path reach over all that the attempt uses. */
static void cover(indel_burst_controller* c)
{
    const int64_t n = (int64_t)c->pilots.scheme->n, first = c->schedule->index * n;
    indel_pilots_cover(
        &c->pilots, indel_pilots_tile_of(&c->pilots, first),
        indel_pilots_tile_of(&c->pilots, first + (c->pilots.scheme->max_delay + 1) * n - 1) + 1);
    cover_path(c, window_of_attempt(c));
}

static void start_aligner(indel_burst_controller* c, indel_window window, indel_aligner_mode mode)
{
    c->window = window;
    indel_aligner_start(&c->aligner, &c->burst, window, mode);
}

/* ---- The start of a pass ---- */

/* Starts the pilots and the path anew, given that this bit of the burst lies at the anchor's
 * position. The anchor moves to the start of a tile in the window. */
static void place_anchor(indel_burst_controller* c, int64_t bit, int bit_offset)
{
    indel_pilots_start(&c->pilots, c->burst.model->alphabet, bit_offset, c->schedule->codewords,
                       bit);
    const indel_window window = window_with_pilots(c);
    indel_anchor* anchor = &c->anchor;
    anchor->tile =
        indel_max(window.low, indel_min(indel_pilots_tile_of(&c->pilots, bit), window.high - 1));
    const int64_t further = indel_pilots_bit_of(&c->pilots, anchor->tile) - bit;
    indel_gain* gain = &anchor->estimate.gain;
    anchor->estimate.position += further;
    gain->of[INDEL_PHASE] +=
        gain->of[INDEL_CFO] * (float)further / (float)c->burst.model->alphabet->bits;
    indel_path_start(&c->path, anchor->tile, anchor->estimate);
    c->counter = (indel_path_counter){.next = indel_window_first(window)};
    c->shortcuts = (indel_shortcuts){0};
    indel_model_estimator_set_approximate(&c->estimator, false);
}

indel_anchor indel_burst_controller_start(indel_burst_controller* controller,
                                          const indel_acquired* acquired)
{
    indel_burst_controller* c = controller;
    const indel_scheme* s = c->pilots.scheme;
    const bool from_tail = acquired->pilot_kind == INDEL_TAIL_FILLER;
    const int64_t bit =
        acquired->bit + (from_tail ? (c->schedule->codewords + s->max_delay) * (int64_t)s->n : 0);
    assert(c->schedule->direction == (from_tail ? -1 : 1));
    indel_map_detector_forget(&c->detector);
    if (c->schedule->first_lost == INDEL_NONE) /* or else this is the tail of the same burst */
        indel_map_detector_forget_dropouts(&c->detector);
    indel_pilots_set_unnumbered(&c->pilots, from_tail);
    c->recent_successes = (int)indel_max(0, s->max_delay - acquired->frame);
    const indel_alphabet* alphabet =
        acquired->alphabet->points ? acquired->alphabet : &INDEL_SINGLE_BITS;
    indel_model_estimator_start(
        &c->estimator, indel_default_link_model(alphabet, acquired->weighting, density_of(c)));
    c->anchor.estimate = indel_tile_estimate_near(
        (indel_tile_estimate){.position = acquired->position, .gain = acquired->gain});
    place_anchor(c, bit, indel_bit_offset_of(alphabet, bit, acquired->position));
    c->stage = INDEL_CHOOSING;
    c->may_move_tiles = true;
    c->refitted_at = c->reweighed_at = INDEL_NONE;
    c->from_head = acquired->pilot_kind == INDEL_HEAD_FILLER;
    c->has_decoded = false;
    return c->anchor;
}

void indel_burst_controller_renumber(indel_burst_controller* controller)
{
    indel_burst_controller* c = controller;
    const int64_t more =
        (c->schedule->codewords - c->pilots.codewords) * (int64_t)c->pilots.scheme->n;
    const int64_t bit = indel_pilots_bit_of(&c->pilots, c->anchor.tile) + more;
    indel_pilots_set_unnumbered(&c->pilots, false);
    indel_aligner_forget(&c->aligner);
    c->refitted_at = c->reweighed_at = INDEL_NONE;
    place_anchor(c, bit, indel_bit_offset_of(c->burst.model->alphabet, bit, 0));
}

/* ---- Fitting the model ---- */

/* In favour of a constellation's next variant, in nats. The pilots may all fall on bits that a
 * mirror leaves alone, and then only the decoder can tell the variants apart. So after a failure, a
 * tie goes to the next. But a variant is kept if it has decoded, or if a head's dense pilots chose
 * it and no codeword has yet been lost. */
static double variant_bias(const indel_burst_controller* c)
{
    if (c->has_decoded || (c->from_head && !c->may_move_tiles && c->schedule->failures == 0))
        return -PROVEN_VARIANT_BIAS;
    return c->stage == INDEL_CHOOSING ? -VARIANT_TIE : VARIANT_TIE;
}

/* A burst may begin at any bit of a symbol, and what seemed single bits may be pairs. So at first,
 * each offset of the tiles is tried too. */
static indel_alphabet_choice choose_alphabet(indel_burst_controller* c, indel_window window)
{
    const indel_alphabet* alphabet = c->burst.model->alphabet;
    const int64_t tile = c->anchor.tile, bit = indel_pilots_bit_of(&c->pilots, tile);
    const int bit_offsets = !c->may_move_tiles ? 1 : alphabet->points ? alphabet->bits : 2;
    indel_alphabet_choice best = {0};
    for (int bit_offset = 0; bit_offset < bit_offsets; bit_offset++) {
        if (c->may_move_tiles)
            indel_pilots_start(&c->pilots, alphabet, bit_offset, c->pilots.codewords, bit);
        indel_pilots_cover(&c->pilots, indel_max(window.low, tile - INDEL_CHOICE_TILES),
                           indel_min(window.high, tile + 1 + INDEL_CHOICE_TILES));
        indel_anchor anchor = c->anchor;
        anchor.estimate.position += indel_pilots_bit_of(&c->pilots, tile) - bit;
        indel_alphabet_choice_try(&best, &c->burst, window, anchor, density_of(c), variant_bias(c));
    }
    c->anchor.estimate = best.estimate;
    if (c->may_move_tiles)
        place_anchor(c, tile * c->pilots.tile_length - best.bit_offset, best.bit_offset);
    return best;
}

/* Chooses the alphabet, and forgets all but the anchor. Returns 0, or the position that it needs
 * first. */
static int64_t start_fitting(indel_burst_controller* c, bool input_ended)
{
    const indel_window window = window_with_pilots(c);
    const int64_t tiles = indel_min((window.high - c->anchor.tile) * 3 / 4, INDEL_CHOICE_TILES);
    const int64_t needed = c->anchor.estimate.position + tiles * INDEL_TILE;
    if (window.direction > 0 && !input_ended && needed > c->burst.history->end)
        return needed;
    const indel_alphabet_choice choice = choose_alphabet(c, window);
    indel_link_model model =
        indel_default_link_model(choice.alphabet, c->burst.model->weighting, density_of(c));
    model.rates = choice.rates;
    model.octave = c->burst.model->octave;
    c->may_move_tiles = false;
    indel_path_start(&c->path, c->anchor.tile, c->anchor.estimate);
    cover(c);
    indel_model_estimator_start(&c->estimator, model);
    indel_window dense = dense_window(c);
    dense.low = indel_min(dense.low, c->anchor.tile);
    dense.high = indel_max(dense.high, c->anchor.tile + 1);
    indel_aligner_forget(&c->aligner);
    start_aligner(c, dense, INDEL_INCREMENTAL);
    c->stage = INDEL_FITTING;
    return 0;
}

/* Returns whether real input has been given another weighting. The conditioner's usually wins, and
 * is then left alone for a while. */
static bool reweigh(indel_burst_controller* c, indel_window dense)
{
    const int64_t index = c->schedule->index;
    if (c->burst.history->format.item != INDEL_REAL ||
        (c->reweighed_at != INDEL_NONE && llabs(index - c->reweighed_at) < REWEIGHING_CODEWORDS))
        return false;
    const bool changed = indel_model_estimator_reweigh(&c->estimator, &c->burst, dense);
    c->reweighed_at = c->burst.model->weighting == INDEL_BY_LEVELS ? index : INDEL_NONE;
    return changed;
}

/* The same, after a fit, and only if there is a reason. With retries, a failure is soon enough to
 * look for a weighting that is only a little better. */
static bool check_weighting(indel_burst_controller* c, indel_window dense)
{
    const bool signs = indel_model_estimator_prefers_signs(&c->estimator, &c->burst, dense);
    const bool doubtful =
        signs || c->schedule->retries == 0 || fabs(log(c->burst.model->scale)) > SCALE_TOLERANCE;
    if (doubtful && c->refitted_at != c->schedule->index && reweigh(c, dense))
        return true;
    if (signs)
        indel_model_estimator_start(
            &c->estimator,
            indel_default_link_model(c->burst.model->alphabet, INDEL_BY_SIGN, density_of(c)));
    return signs;
}

/* Fits the rates, once the dense frames are aligned. They are then aligned again, under those
 * rates. */
static void finish_fitting(indel_burst_controller* c)
{
    const indel_window dense = c->window;
    indel_path_counter counter = {.next = indel_window_first(dense)};
    c->shortcuts = (indel_shortcuts){0};
    indel_map_detector_run(&c->detector, &c->burst, dense, c->schedule->index, c->shortcuts,
                           c->llr_buffer);
    indel_model_estimator_count(&c->estimator, indel_path_count(&c->burst, dense, &counter));
    for (int round = 0; round < FITTING_ROUNDS; round++)
        indel_model_estimator_fit(
            &c->estimator, &c->burst, dense,
            round < WHOLE_STEP_ROUNDS ? 1 : 1.0 / (round + 2 - WHOLE_STEP_ROUNDS), false);
    for (int64_t tile = dense.low; tile < dense.high; tile++)
        indel_path_at(&c->path, tile)->aligned = false;
    c->stage = INDEL_READY_TO_ALIGN;
    if (c->burst.history->format.item == INDEL_REAL && check_weighting(c, dense)) {
        c->refitted_at = c->schedule->index;
        c->stage = INDEL_CHOOSING;
    }
}

/* Returns whether the link has changed its nature: a sixteenth of the tiles with dense pilots are
 * not locked, or another alphabet or weighting suits them. It then goes back to choosing, from the
 * last tile before the change. */
static bool plan_refit(indel_burst_controller* c)
{
    const indel_window dense = dense_window(c);
    const int64_t tiles = dense.high - dense.low;
    int64_t gaps = 0;
    /* Locked tiles: the first, the last before any gap, and the last with room for a choice. */
    int64_t first = INDEL_NONE, before_gaps = INDEL_NONE, late = INDEL_NONE;
    for (int64_t i = 0; i < tiles; i++) {
        const int64_t tile = indel_window_first(dense) + i * dense.direction;
        if (!indel_path_is_locked(&c->path, tile)) {
            gaps++;
            continue;
        }
        first = first == INDEL_NONE ? tile : first;
        before_gaps = gaps == 0 || before_gaps == INDEL_NONE ? tile : before_gaps;
        late = i < tiles - INDEL_CHOICE_TILES || late == INDEL_NONE ? tile : late;
    }
    if (late == INDEL_NONE)
        return false;
    const bool many_gaps = 16 * gaps >= tiles;
    const bool variant_is_unproven = c->burst.model->alphabet->points && !c->has_decoded;
    const int64_t tile = many_gaps ? before_gaps : variant_is_unproven ? first : late;
    c->anchor = (indel_anchor){tile, indel_tile_estimate_near(*indel_path_at(&c->path, tile))};
    /* A head's first gain may have been far off, and the tiles then placed by chance. */
    c->may_move_tiles = variant_is_unproven && c->from_head && c->schedule->index == 0;
    if (!reweigh(c, dense) && !many_gaps && !c->may_move_tiles) {
        const indel_alphabet* alphabet = choose_alphabet(c, dense).alphabet;
        if (alphabet == c->burst.model->alphabet)
            return false;
        indel_link_model model = *c->burst.model;
        model.alphabet = alphabet;
        indel_model_estimator_start(&c->estimator, model);
    }
    c->refitted_at = c->schedule->index;
    c->stage = INDEL_CHOOSING;
    return true;
}

/* ---- A codeword ---- */

/* The attempt that comes straight after a first failure is a thorough one. */
static bool is_thorough(const indel_schedule* schedule)
{
    return schedule->attempt == 1 || (schedule->attempt == 0 && schedule->failures == 1);
}

static bool may_refit(const indel_burst_controller* c)
{
    return is_thorough(c->schedule) && !indel_schedule_is_revisiting(c->schedule) &&
           c->refitted_at != c->schedule->index;
}

static void start_aligning(indel_burst_controller* c)
{
    const indel_window window = window_of_attempt(c);
    cover(c);
    if (c->schedule->attempt > 0)
        c->shortcuts = (indel_shortcuts){0};
    if (c->shortcuts.reuse == 0)
        indel_path_reopen(&c->path, window);
    const indel_aligner_mode mode = c->shortcuts.coasting ? INDEL_COASTING : INDEL_INCREMENTAL;
    start_aligner(c, window, is_thorough(c->schedule) ? INDEL_THOROUGH : mode);
    c->stage = INDEL_ALIGNING;
}

/* The search for dropouts is slow, and this spares it where noise or a long outage is the cause.
 * Dropouts leave a path on which the aligner keeps losing and finding the burst. */
static bool may_have_dropouts(const indel_burst_controller* c)
{
    const indel_window dense = dense_window(c);
    int relocks = 0;
    for (int64_t tile = dense.low + 1; tile < dense.high; tile++)
        relocks +=
            indel_path_is_locked(&c->path, tile) && !indel_path_is_locked(&c->path, tile - 1);
    return relocks >= MIN_DROPOUTS || indel_burst_controller_dropout_bits(c) > 0;
}

/* Returns whether dropouts explain a failure. The rates that were fitted through them are then of
 * no use. */
static bool find_dropouts(indel_burst_controller* c)
{
    if (!is_thorough(c->schedule) || !may_have_dropouts(c) ||
        !indel_map_detector_find_dropouts(&c->detector, &c->burst, dense_window(c), c->window))
        return false;
    indel_link_model model =
        indel_default_link_model(c->burst.model->alphabet, c->burst.model->weighting, INDEL_SPARSE);
    model.octave = c->burst.model->octave;
    indel_model_estimator_start(&c->estimator, model);
    return true;
}

/* Detects the aligned window, and takes one more step in fitting the model. */
static void detect(indel_burst_controller* c)
{
    indel_map_detector_run(&c->detector, &c->burst, c->window, c->schedule->index, c->shortcuts,
                           c->llr_buffer);
    c->events = indel_path_count(&c->burst, dense_window(c), &c->counter);
    if (indel_burst_controller_dropout_bits(c) > 0)
        return;
    indel_model_estimator_count(&c->estimator, c->events);
    const int64_t period = indel_max(4, COASTING_FIT_BITS / (int64_t)c->pilots.scheme->n);
    if (!c->shortcuts.coasting || c->schedule->index % period == 0)
        indel_model_estimator_fit(&c->estimator, &c->burst, dense_window(c), 0,
                                  c->burst.model->approximate);
}

int64_t indel_burst_controller_detect(indel_burst_controller* controller, bool input_ended)
{
    indel_burst_controller* c = controller;
    for (;;) {
        if (c->stage == INDEL_READY_TO_ALIGN)
            start_aligning(c);
        const bool choosing = c->stage == INDEL_CHOOSING;
        const int64_t needed =
            choosing ? start_fitting(c, input_ended) : indel_aligner_run(&c->aligner, input_ended);
        if (needed > 0)
            return needed;
        if (choosing)
            continue;
        if (c->stage == INDEL_FITTING) {
            finish_fitting(c);
        } else if (find_dropouts(c) || !may_refit(c) || !plan_refit(c)) {
            detect(c);
            c->stage = INDEL_READY_TO_ALIGN;
            return 0;
        }
    }
}

/* The margin is the information in a bit beyond what the code needs. By measurement, a reuse of r
 * costs a bit about r sqrt(p) / 3, where p is the probability of an event. */
static void choose_shortcuts(indel_burst_controller* c, double margin)
{
    const indel_link_model* m = c->burst.model;
    const double events = m->rates.p_ins + m->rates.p_del + m->p_rotation, cost = sqrt(events) / 3;
    const int symbols = indel_tile_symbols(m->alphabet);
    const bool events_are_rare =
        events * symbols < COASTING_EVENTS &&
        (!m->alphabet->points || m->p_rotation * symbols < COASTING_ROTATIONS);
    const double allowed_loss = fmax(0, fmin(margin / MARGIN_DIVISOR, MAX_REUSE_LOSS));
    indel_model_estimator_set_approximate(&c->estimator, margin > APPROXIMATION_MARGIN);
    c->shortcuts = (indel_shortcuts){
        .reuse = (float)fmin(MAX_REUSE, allowed_loss / (cost + INDEL_NEGLIGIBLE)),
        .coasting = events_are_rare && margin > indel_scheme_ample_margin(c->pilots.scheme)};
}

/* Short cuts need retries, so that a failure can be detected again without them. The last line
 * drops what a retry made of the newest frame with the codeword's own guesses. */
void indel_burst_controller_learn(indel_burst_controller* controller, bool converged,
                                  double information)
{
    indel_burst_controller* c = controller;
    const indel_schedule* schedule = c->schedule;
    const indel_scheme* s = c->pilots.scheme;
    assert(c->stage == INDEL_READY_TO_ALIGN);
    const bool has_margin = converged && schedule->attempt == 0 && schedule->retries > 0 &&
                            indel_burst_controller_dropout_bits(c) == 0;
    choose_shortcuts(c, has_margin ? information - indel_scheme_needed_information(s) : 0);
    c->has_decoded |= converged;
    const int successes = c->recent_successes + (converged ? 1 : schedule->attempt == 0 ? -1 : 0);
    c->recent_successes = (int)indel_max(0, indel_min(successes, s->max_delay));
    if (!converged && c->burst.model->alphabet->points)
        indel_map_detector_damp_feedback(&c->detector, &c->pilots, schedule->index, c->llr_buffer);
    indel_pilots_feed_back(&c->pilots, schedule->index, c->llr_buffer);
    cover_path(c, window_with_pilots(c));
}

void indel_burst_controller_cut(indel_burst_controller* controller, int64_t tile)
{
    indel_path_cut(&controller->path, tile);
}

/* A few tiles can seem locked in noise, so it takes an eighth of them. */
int64_t indel_burst_controller_still_locked(const indel_burst_controller* controller)
{
    const indel_window window = controller->window;
    const int64_t middle = (window.low + window.high) / 2;
    int64_t count = 0, position = INDEL_NONE;
    for (int64_t tile = middle; tile < window.high; tile++)
        if (indel_path_is_locked(&controller->path, tile)) {
            position = indel_path_at(&controller->path, tile)->position;
            count++;
        }
    return 8 * count >= window.high - middle ? position : INDEL_NONE;
}

double indel_burst_controller_snr_db(const indel_burst_controller* controller)
{
    const indel_burst_controller* c = controller;
    const indel_history* history = c->burst.history;
    if (c->burst.model->alphabet->points)
        return indel_gains_snr_db(&c->burst, indel_codeword_window(&c->pilots, c->schedule, 1));
    const int64_t position = indel_burst_frame_position(&c->burst, c->schedule->index);
    return indel_levels_snr_db(
        indel_history_levels(history, position, (int64_t)c->pilots.scheme->n), history->format);
}

bool indel_burst_controller_is_inverted(const indel_burst_controller* controller)
{
    const indel_window window = controller->window;
    for (int64_t tile = window.low; tile < window.high; tile++)
        if (indel_path_is_locked(&controller->path, tile))
            return 2 * indel_path_at(&controller->path, tile)->rotation >=
                   controller->burst.model->alphabet->rotations;
    return false;
}
