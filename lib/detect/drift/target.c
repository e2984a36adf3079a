/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "detect/drift/target.h"

#include "base/support/numbers.h"
#include "detect/drift/forward_filter.h"
#include "detect/drift/parameters.h"
#include <math.h>

enum { TAIL_REPLICAS = 3, REPLICA_TILES = 8 /* the most that one spans */ };

typedef struct {
    const indel_target* target;
    indel_acquired* acquired; /* is filled in by a test that passes */
} trial;

/* The bit of the burst that a target's places count from. A tail is taken to follow max_delay + 1
 * codewords. */
static int64_t origin_of(const indel_target* target)
{
    const indel_scheme* s = target->pilots->scheme;
    return target->pilot_kind == INDEL_TAIL_FILLER ? 2 * s->max_delay * (int64_t)s->n : 0;
}

static void start_pilots(const indel_target* target, const indel_alphabet* alphabet, int bit_offset,
                         int64_t bit)
{
    indel_pilots* pilots = target->pilots;
    const bool tail = target->pilot_kind == INDEL_TAIL_FILLER;
    indel_pilots_set_unnumbered(pilots, tail);
    indel_pilots_start(pilots, alphabet, bit_offset,
                       tail ? pilots->scheme->max_delay + 1 : INT64_MAX, bit);
}

/* They are spread over the first three quarters of the frame, so that a fade spares some. */
void indel_target_make_replicas(indel_target* target, const indel_alphabet* alphabet)
{
    const int64_t n = (int64_t)target->pilots->scheme->n, origin = origin_of(target);
    const int count = target->pilot_kind == INDEL_HEAD_FILLER ? INDEL_HEAD_REPLICAS : TAIL_REPLICAS;
    for (int i = 0; i < count; i++)
        for (int bit_offset = 0; bit_offset < alphabet->bits; bit_offset++) {
            const int64_t bit = origin + n * 3 * (2 * i + 1) / (8 * count);
            start_pilots(target, alphabet, bit_offset, bit);
            const int64_t tile = indel_pilots_tile_of(target->pilots, bit);
            indel_pilots_cover(target->pilots, tile, tile + REPLICA_TILES);
            target->replicas[target->replica_count++] = (indel_placed_replica){
                indel_pilots_bit_of(target->pilots, tile) - origin,
                indel_replica_of_pilots(target->pilots, alphabet, 0, tile, REPLICA_TILES)};
        }
}

static indel_link_model usual_model(const indel_target* target, const indel_alphabet* alphabet,
                                    indel_weighting weighting)
{
    indel_link_model model = indel_default_link_model(
        alphabet, weighting,
        target->pilot_kind == INDEL_STANDING_PILOTS ? INDEL_SPARSE : INDEL_DENSE);
    model.rates.p_sub = ACQUISITION_P_SUB;
    return model;
}

/* Wald's test of a candidate, under one model. A tail is tested backward, where its
 * filler goes on. The tiles that a replica was found in are no evidence. */
static bool test_rotated(trial t, const indel_candidate* c, indel_link_model model, int rotation)
{
    const indel_alphabet* alphabet = model.alphabet;
    const indel_target* target = t.target;
    indel_pilots* pilots = target->pilots;
    const bool tail = target->pilot_kind == INDEL_TAIL_FILLER;
    const int64_t n = (int64_t)pilots->scheme->n, bit = origin_of(target) + c->bit;
    start_pilots(target, alphabet, indel_bit_offset_of(alphabet, bit, c->position), bit);
    const int64_t first = indel_pilots_tile_of(pilots, bit);
    const int replica_tiles = target->replica_count == 0 ? 0
                              : tail                     ? 1
                                     : 1 + INDEL_MAX_REPLICA_TAPS / 2 * alphabet->bits / INDEL_TILE;

    const double stretch = 1 + model.rates.p_ins - model.rates.p_del;
    const double to_first = (double)(indel_pilots_bit_of(pilots, first) - bit) * stretch;
    const int64_t position = c->position + llround(to_first + indel_tile_drift_mean(&model) / 2);
    indel_burst burst = target->burst;
    burst.model = &model;
    indel_forward_filter filter;
    indel_forward_filter_start_test(&filter, &burst, &model, tail ? -1 : 1, first, position,
                                    c->gain, rotation);
    indel_anchor last = {0};
    for (int i = 0; i < INDEL_LONGEST_TEST && indel_forward_filter_tile(&filter) >= 0 &&
                    indel_forward_filter_verdict(&filter) == INDEL_UNDETERMINED;
         i++) {
        last.tile = indel_forward_filter_tile(&filter);
        indel_pilots_cover(pilots, last.tile, last.tile + 1);
        last.estimate = indel_forward_filter_step(&filter);
        if (i < replica_tiles)
            indel_forward_filter_discount(&filter);
    }
    if (indel_forward_filter_verdict(&filter) != INDEL_PRESENT)
        return false;
    last.estimate.gain.of[INDEL_PHASE] +=
        INDEL_TWO_PI * (float)last.estimate.rotation / (float)alphabet->rotations;
    *t.acquired = (indel_acquired){.scheme = target->scheme,
                                   .pilot_kind = target->pilot_kind,
                                   .frame = c->bit / n,
                                   .bit = indel_pilots_bit_of(pilots, last.tile) -
                                          (tail ? origin_of(target) + n : 0),
                                   .position = last.estimate.position,
                                   .alphabet = alphabet,
                                   .weighting = model.weighting,
                                   .gain = last.estimate.gain};
    return true;
}

static bool test_under(trial t, const indel_candidate* c, indel_link_model model)
{
    for (int rotation = 0; rotation < indel_rotation_trials(&model); rotation++)
        if (test_rotated(t, c, model, rotation))
            return true;
    return false;
}

static bool test_on_harsh_links(trial t, const indel_candidate* c, indel_link_model model)
{
    const double rate = indel_scheme_rate(t.target->pilots->scheme);
    for (int i = 0; indel_harsh_link(rate, i, &model.rates); i++)
        if (test_under(t, c, model))
            return true;
    return false;
}

/* A link that slips by whole bytes, or a harsh one, can fail the usual test for single bits. */
static bool test_weighted(trial t, const indel_candidate* c, indel_weighting weighting)
{
    const indel_link_model usual = usual_model(t.target, c->alphabet, weighting);
    if (test_under(t, c, usual))
        return true;
    return c->alphabet == &INDEL_SINGLE_BITS && t.target->pilot_kind != INDEL_STANDING_PILOTS &&
           (test_under(t, c, usual_model(t.target, &INDEL_BYTES, weighting)) ||
            test_on_harsh_links(t, c, usual));
}

bool indel_target_test(const indel_target* target, const indel_candidate* candidate,
                       indel_acquired* acquired)
{
    const indel_history* history = target->burst.history;
    const trial t = {target, acquired};
    return test_weighted(t, candidate, history->weighting) ||
           (history->format.item == INDEL_REAL && test_weighted(t, candidate, INDEL_BY_SIGN));
}

/* A peak tells the slope, and so which harsh link this may be. */
static indel_link_model model_of_peak(const indel_history* history, indel_harshness harshness,
                                      double slope)
{
    indel_link_model model =
        indel_default_link_model(history->format.alphabet, history->weighting, INDEL_DENSE);
    const double paired = fmax(MIN_PAIRED_SLIPS, PEAK_P_SLIP - fabs(slope));
    model.rates.p_ins = paired / 2 + fmax(slope, 0);
    model.rates.p_del = paired / 2 + fmax(-slope, 0);
    if (harshness == INDEL_AMONG_FLIPS)
        model.rates = (indel_model){PEAK_FLIP_SLIPS, PEAK_FLIP_SLIPS, PEAK_P_SUB, INDEL_UNBOUNDED};
    return model;
}

/* A serial search, nearest first. A steep drift takes up much of a test's band. The places are
 * tested at three tiles in turn, so that one bad stretch cannot fail them all. */
bool indel_target_test_peak(const indel_target* target, indel_harshness harshness,
                            indel_coarse_peak peak, indel_acquired* acquired)
{
    const indel_link_model model = model_of_peak(target->burst.history, harshness, peak.slope);
    const int64_t span = indel_forward_filter_span(&model);
    const int64_t stride =
        indel_max(span / 3, span - (int64_t)fabsf(indel_tile_drift_mean(&model)) / 2);
    for (int64_t i = 1; i / 2 * stride <= peak.radius; i++) {
        const int64_t away = (i % 2 ? -1 : 1) * (i / 2) * stride, later = i % 3 * 2 * INDEL_TILE;
        const int64_t position = peak.position + llround((double)later * (1 + peak.slope)) + away;
        const indel_candidate candidate = {.bit = peak.bit + later,
                                           .position = position & -model.alphabet->alignment};
        if (test_under((trial){target, acquired}, &candidate, model))
            return true;
    }
    return false;
}
