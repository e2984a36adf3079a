/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "detect/drift/link_model.h"

#include "detect/drift/parameters.h"
#include <math.h>

indel_link_model indel_default_link_model(const indel_alphabet* alphabet, indel_weighting weighting,
                                          indel_pilot_density pilots)
{
    const double p_slip = pilots == INDEL_SPARSE ? SPARSE_P_SLIP * alphabet->bits : DENSE_P_SLIP;
    return (indel_link_model){.alphabet = alphabet,
                              .rates = {p_slip, p_slip, DEFAULT_P_SUB, INDEL_UNBOUNDED},
                              .p_rotation = DEFAULT_P_ROTATION,
                              .p_jump = DEFAULT_P_JUMP,
                              .weighting = weighting,
                              .scale = weighting == INDEL_BY_SIGN ? 0 : 1,
                              .process_noise = INDEL_DEFAULT_PROCESS_NOISE};
}

bool indel_harsh_link(double rate, int number, indel_model* rates)
{
    if (number >= (int)(sizeof HARSH_LINKS / sizeof *HARSH_LINKS) ||
        rate >= HARSH_LINKS[number].below_rate)
        return false;
    *rates = (indel_model){HARSH_LINKS[number].p_ins, HARSH_LINKS[number].p_del,
                           HARSH_LINKS[number].p_sub, INDEL_UNBOUNDED};
    return true;
}

static float symbols_of(const indel_link_model* m)
{
    return (float)indel_tile_symbols(m->alphabet);
}

float indel_tile_drift_mean(const indel_link_model* model)
{
    return (float)(model->rates.p_ins - model->rates.p_del) * symbols_of(model);
}

float indel_tile_drift_variance(const indel_link_model* model)
{
    return (float)(model->rates.p_ins + model->rates.p_del) * symbols_of(model);
}

int indel_rotation_trials(const indel_link_model* model)
{
    const indel_alphabet* alphabet = model->alphabet;
    const bool is_steep = fabsf(indel_tile_drift_mean(model)) > STEEP_DRIFT;
    return is_steep && alphabet->min_rotations == 1 ? alphabet->rotations : 1;
}

static float bounded(double p)
{
    return (float)fmax(MIN_STEP_PROBABILITY, fmin(p, MAX_PROBABILITY));
}

static float bounded_slip(const indel_model* rates, double p)
{
    const double both = rates->p_ins + rates->p_del;
    return (float)fmax(MIN_STEP_PROBABILITY, both > MAX_P_SLIP ? p * MAX_P_SLIP / both : p);
}

indel_band indel_link_band(const indel_link_model* model, float uncertainty,
                           bool rotation_uncertain)
{
    const indel_alphabet* alphabet = model->alphabet;
    const bool all_rotations = rotation_uncertain && indel_rotation_trials(model) == 1;
    indel_band band = {.alphabet = alphabet,
                       .rotations = all_rotations ? alphabet->rotations : alphabet->min_rotations,
                       .drifts = alphabet->min_drifts,
                       .up = bounded_slip(&model->rates, model->rates.p_ins),
                       .down = bounded_slip(&model->rates, model->rates.p_del),
                       .p_rotation = bounded(model->p_rotation),
                       .agreement = (float)(1 - 2 * fmax(MIN_RATE, fmin(model->rates.p_sub, 0.5))),
                       .scale = (float)model->scale,
                       .loss = bounded(model->p_jump * symbols_of(model)),
                       .recovery = P_RECOVERY};
    while ((float)band.drifts <
               (model->approximate ? APPROXIMATE_BAND_WIDTH : BAND_WIDTH) * uncertainty + 1 &&
           band.drifts < alphabet->max_drifts && band.drifts * band.rotations < INDEL_BAND_STATES)
        band.drifts *= 2;
    if (model->approximate &&
        fabsf(band.up - band.down) < SYMMETRY_TOLERANCE * (band.up + band.down))
        band.up = band.down = (band.up + band.down) / 2;
    const float events = model->approximate ? APPROXIMATE_MERGED_EVENTS : MERGED_EVENTS;
    band.merged_symbols =
        (int)fmaxf(1, fminf(events / (band.up + band.down + band.p_rotation), INDEL_TILE));
    return band;
}

/* Its shape is 1 / (1 + x^2)^2. Such heavy tails let a wrong start recover. */
void indel_belief_around(const indel_band* band, float width, int rotation, indel_belief* belief)
{
    const float unit = 1 / width;
    float shape[INDEL_BAND_STATES];
    float sum = 0;
    for (int d = 0; d < band->drifts; d++) {
        const float distance = (float)(2 * d - band->drifts) / 2 * unit;
        const float root = 1 + distance * distance;
        shape[d] = 1 / (root * root);
    }
    for (int d = 0; d < band->drifts; d++)
        sum += shape[d];
    for (int row = 0; row < band->rotations; row++) {
        const bool likely = band->rotations == 1 || row == rotation;
        const float share = (rotation < 0 ? 1 / (float)band->rotations
                             : likely     ? 1
                                          : OTHER_ROTATION_WEIGHT) /
                            sum;
        for (int d = 0; d < band->drifts; d++)
            belief->locked[row * band->drifts + d] = shape[d] * share;
    }
    belief->lost = 0;
}
