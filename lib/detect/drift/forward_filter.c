/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The forward algorithm of a hidden Markov model whose state is the drift and the rotation
 * (base/kernels/band.c). It keeps only a band of drifts, and after each tile it centres that on the
 * belief's mean. For a constellation, a Kalman filter follows the gain beside it.
 *
 * The recursion also gives the likelihood ratio of each tile, for "the pilots are here" against
 * "this is noise". The sum of their logarithms is the evidence. Wald's sequential probability ratio
 * test stops when that passes either of two thresholds.
 *
 * References: Shibata and Yashima, arXiv:2205.11721, section II, for the trellis; Hassler, "Notes
 * on Wald's SPRT" (2023). */
#include "detect/drift/forward_filter.h"

#include "base/support/numbers.h"
#include "detect/drift/parameters.h"
#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* It takes one tile at a time, so a band of fewer than 64 states would be no faster. */
static indel_band band_for(const indel_link_model* model, bool rotation_uncertain)
{
    const bool has_dense_slips = indel_tile_drift_variance(model) > WIDE_BAND_SLIPS;
    float uncertainty = !has_dense_slips     ? FILTER_UNCERTAINTY
                        : model->approximate ? APPROXIMATE_DENSE_UNCERTAINTY
                                             : INFINITY;
    if (model->approximate && !has_dense_slips)
        uncertainty /= (float)(rotation_uncertain ? model->alphabet->rotations
                                                  : model->alphabet->min_rotations);
    return indel_link_band(model, uncertainty, rotation_uncertain);
}

static void start(indel_forward_filter* f, const indel_burst* burst, const indel_link_model* model,
                  int direction, int64_t tile, int64_t position, indel_band band)
{
    assert(direction == 1 || direction == -1);
    f->burst = burst;
    f->model = *model;
    f->band = band;
    f->rotation = f->last_rotation_step = 0;
    f->direction = direction;
    f->tile = tile;
    f->position = position;
    f->shift = 0;
    f->drift = 0;
    f->evidence = 0;
    f->gain_filter = (indel_gain_filter){0};
}

/* Centres the band on where the drift should be in the middle of the next tile. */
static void move_on(indel_forward_filter* f)
{
    const float half = (float)f->direction * indel_tile_drift_mean(&f->model) / 2;
    f->shift = indel_round_off(f->drift + half);
    f->drift -= (float)f->shift;
    f->position +=
        f->direction * f->burst->pilots->tile_length + f->shift * f->model.alphabet->bits;
    f->tile += f->direction;
    if (f->model.alphabet->points)
        indel_gain_filter_predict(&f->gain_filter, f->model.process_noise,
                                  f->direction * indel_tile_symbols(f->model.alphabet));
}

void indel_forward_filter_start(indel_forward_filter* filter, const indel_burst* burst,
                                const indel_link_model* model, int direction, int64_t tile,
                                const indel_tile_estimate* estimate)
{
    /* A gain that has been lost may lock again in any rotation. */
    const bool rotation_uncertain = estimate->rotation_uncertain ||
                                    model->p_rotation > NEGLIGIBLE_P_ROTATION ||
                                    model->alphabet->points;
    start(filter, burst, model, direction, tile, estimate->position,
          band_for(model, rotation_uncertain));
    filter->rotation = estimate->rotation;
    indel_belief_around(&filter->band, estimate->uncertainty / 2 + 0.1F,
                        estimate->rotation_uncertain ? -1 : estimate->rotation, &filter->belief);
    if (estimate->status == INDEL_TILE_LOST)
        filter->belief = (indel_belief){.lost = 1};
    if (model->alphabet->points)
        filter->gain_filter = burst->path ? indel_gains_filter_to(burst, tile, direction)
                                          : indel_gain_filter_from(estimate->gain);
    /* The belief is of the tile's far edge, which lies so far from the band's centre. */
    const float edge = (float)direction * indel_tile_drift_mean(model) / 2;
    filter->drift = edge;
    move_on(filter);
    filter->shift -= indel_round_off(edge);
}

void indel_forward_filter_start_test(indel_forward_filter* filter, const indel_burst* burst,
                                     const indel_link_model* model, int direction, int64_t tile,
                                     int64_t position, indel_gain gain, int rotation)
{
    start(filter, burst, model, direction, tile, position, indel_link_band(model, INFINITY, true));
    filter->band.loss = 0;
    filter->rotation = rotation;
    filter->gain_filter = indel_gain_filter_from(gain);
    indel_belief_around(&filter->band, INFINITY, -1, &filter->belief);
}

int64_t indel_forward_filter_span(const indel_link_model* model)
{
    const indel_band band = indel_link_band(model, INFINITY, true);
    return (int64_t)model->alphabet->bits * band.drifts * 3 / 8;
}

/* Two rotations in a row, the same way, are a CFO that the trellis has been following in steps.
 * That goes into the gain. */
static void note_rotation(indel_forward_filter* f, indel_tile_estimate* estimate)
{
    const indel_alphabet* alphabet = f->model.alphabet;
    const int rotations = alphabet->rotations,
              rotated = (estimate->rotation - f->rotation + rotations + rotations / 2) % rotations -
                        rotations / 2;
    const bool is_cfo = alphabet->points && rotations > 2 && rotated != 0 &&
                        rotated * f->last_rotation_step > 0 && estimate->pilots >= MIN_CFO_PILOTS;
    f->rotation = estimate->rotation;
    f->last_rotation_step = is_cfo ? 0 : rotated;
    estimate->rotation_changes = rotated != 0 && !is_cfo;
    if (!is_cfo)
        return;
    const float angle = INDEL_TWO_PI * (float)rotated / (float)rotations;
    estimate->gain.of[INDEL_PHASE] -= angle / 2;
    estimate->gain.of[INDEL_CFO] +=
        (float)f->direction * angle / (float)indel_tile_symbols(alphabet);
    f->gain_filter = indel_gain_filter_from(estimate->gain);
    estimate->gain = f->gain_filter.gain;
}

static void follow_gain(indel_forward_filter* f, indel_tile_estimate* estimate)
{
    indel_demapping demapping;
    if (!indel_gains_measure(f->burst, f->tile, estimate, &demapping))
        estimate->status = INDEL_TILE_LOST;
    indel_gain_filter_update(&f->gain_filter, &estimate->measurement);
    estimate->gain = f->gain_filter.gain;
}

indel_tile_estimate indel_forward_filter_step(indel_forward_filter* filter)
{
    indel_forward_filter* f = filter;
    indel_tile_estimate estimate = {.position = f->position,
                                    .rotation = (uint8_t)f->rotation,
                                    .pilots =
                                        (uint8_t)indel_pilots_count(f->burst->pilots, f->tile),
                                    .aligned = true,
                                    .gain = f->gain_filter.gain};
    indel_tile_scratch scratch;
    indel_tile_batch batch;
    batch.known = indel_pilots_known(f->burst->pilots, f->tile);
    batch.wanted = (indel_mask){{0, 0}};
    batch.forward_states = NULL;
    batch.count = 1;
    indel_tile_pass pass;
    batch.passes[0] = &pass;
    indel_tile_pass_init(f->burst, &f->band, f->tile, &estimate, &scratch, &pass);
    pass.shift = f->shift;
    pass.from = pass.to = &f->belief;
    const bool was_locked = f->belief.lost < 0.5F;
    f->burst->kernels->run_tiles(&f->band, &batch, f->direction);

    indel_belief_summary* found = &pass.summary;
    found->rotation = f->band.rotations > 1 ? found->rotation : f->rotation;
    const bool locked = found->lost < 0.5F;
    estimate.status = found->lost < FILTER_P_LOST ? INDEL_TILE_LOCKED : INDEL_TILE_LOST;
    estimate.evidence = logf(f->belief.likelihood_ratio + INDEL_TINY_PRODUCT);
    if (estimate.status == INDEL_TILE_LOCKED)
        indel_tile_estimate_refine(&estimate, &f->model, found,
                                   was_locked ? f->drift : found->mean);
    note_rotation(f, &estimate);
    if (f->model.alphabet->points)
        follow_gain(f, &estimate);
    f->drift =
        locked ? found->mean : f->drift + (float)f->direction * indel_tile_drift_mean(&f->model);
    f->evidence += estimate.evidence;
    move_on(f);
    return estimate;
}

void indel_forward_filter_discount(indel_forward_filter* filter)
{
    filter->evidence = fmin(filter->evidence, 0);
}

indel_verdict indel_forward_filter_verdict(const indel_forward_filter* filter)
{
    return filter->evidence > PRESENT_EVIDENCE  ? INDEL_PRESENT
           : filter->evidence < ABSENT_EVIDENCE ? INDEL_ABSENT
                                                : INDEL_UNDETERMINED;
}

/* ---- Coasting ---- */

/* Returns false if the samples refute the gain. */
static bool measure_points(const indel_forward_filter* f, int64_t tile, indel_gain_filter* filter,
                           indel_tile_estimate* estimate)
{
    indel_demapping demapping;
    estimate->gain = filter->gain;
    const bool fits = indel_gains_measure(f->burst, tile, estimate, &demapping);
    estimate->evidence = demapping.evidence;
    indel_gain_filter_update(filter, &estimate->measurement);
    estimate->gain = filter->gain;
    indel_gain_filter_predict(filter, f->model.process_noise,
                              f->direction * indel_tile_symbols(f->model.alphabet));
    return fits && !indel_has_faded(estimate);
}

static float bit_evidence(const indel_forward_filter* f, int64_t tile, int64_t position)
{
    int8_t scratch[INDEL_TILE];
    const indel_burst* burst = f->burst;
    const indel_slip_free_tile slip_free = {
        &f->band, indel_history_llrs(burst->history, burst->model, position, INDEL_TILE, scratch),
        f->rotation};
    return burst->kernels->slip_free_evidence(&slip_free, indel_pilots_priors(burst->pilots, tile));
}

/* After a slip the pilots meet the wrong samples, so the evidence falls as it does in noise. A
 * CUSUM test watches for that fall. */
indel_coasted indel_forward_filter_coast(const indel_forward_filter* filter, int64_t end,
                                         int64_t last_position)
{
    const indel_forward_filter* f = filter;
    indel_path* path = f->burst->path;
    const float drift_variance = indel_tile_drift_variance(f->burst->model);
    /* Two slips in one tile may cancel, and go unseen. */
    const float p_slip = COAST_P_SLIP + drift_variance * drift_variance / 2;
    indel_gain_filter gain_filter = f->gain_filter;
    int64_t tile = f->tile, position = f->position, unconfirmed = tile;
    float after = 0; /* the evidence after the first unconfirmed tile */
    float fall = 0;  /* of the evidence, since its peak */
    bool holds = true;
    for (; holds && tile != end && position <= last_position; tile += f->direction) {
        indel_tile_estimate* here = indel_path_at(path, tile);
        *here = (indel_tile_estimate){.position = position,
                                      .status = INDEL_TILE_SLIP_FREE,
                                      .p_slip = p_slip,
                                      .rotation = (uint8_t)f->rotation,
                                      .pilots = (uint8_t)indel_pilots_count(f->burst->pilots, tile),
                                      .aligned = true,
                                      .coasted = true};
        position += f->direction * f->burst->pilots->tile_length;
        if (f->model.alphabet->points)
            holds = measure_points(f, tile, &gain_filter, here);
        else
            here->evidence = bit_evidence(f, tile, here->position);
        after += tile == unconfirmed ? 0 : here->evidence;
        fall = fall > here->evidence ? fall - here->evidence : 0;
        while (holds && after >= COAST_CONFIRMATION) {
            unconfirmed += f->direction;
            after = unconfirmed == tile ? 0 : after - indel_path_at(path, unconfirmed)->evidence;
        }
        holds =
            holds && fall < COAST_REFUTATION && llabs(tile - unconfirmed) < MAX_UNCONFIRMED_TILES;
    }
    for (int64_t at = unconfirmed; at != tile; at += f->direction)
        *indel_path_at(path, at) = (indel_tile_estimate){
            .position = indel_path_at(path, at)->position, .gain = indel_path_at(path, at)->gain};
    return (indel_coasted){unconfirmed - f->direction, holds && tile == end};
}
