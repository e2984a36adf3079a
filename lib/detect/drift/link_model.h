/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the drift detector takes a link to be, and the trellis that follows from that. */
#ifndef INDEL_DRIFT_LINK_MODEL_H
#define INDEL_DRIFT_LINK_MODEL_H

#include "base/dsp/alphabets.h"
#include "base/kernels/band.h"
#include "detect/drift/gain_filter.h"
#include <indel/model.h>

/* How the sample of a bit becomes an LLR, up to a scale. */
typedef enum {
    INDEL_BY_SIGN,      /* only its sign counts, as for hard bits */
    INDEL_BY_LEVELS,    /* as one of two levels in noise, judged by the samples around it */
    INDEL_BY_MAGNITUDE, /* as it came, which is right for true LLRs */
    INDEL_WEIGHTINGS
} indel_weighting;

typedef struct {
    const indel_alphabet* alphabet;
    indel_model rates;
    double p_rotation; /* that the carrier slips, at a symbol */
    double p_jump;     /* that the path is lost there, by a jump or a fade */
    indel_weighting weighting;
    int octave;   /* by magnitude, a value of 2^octave is an LLR of 1, before the scale */
    double scale; /* that makes the weighted samples true LLRs, or 0 by sign */
    indel_process_noise process_noise; /* of the gain, if the alphabet has points */
    bool approximate; /* its trellis is coarser, which saves a fifth of the time for 0.002 bit */
} indel_link_model;

/* Sparse pilots are the standing ones alone. */
typedef enum { INDEL_DENSE, INDEL_SPARSE } indel_pilot_density;

/* A model under which a path can be found on any link that such pilots can follow. */
indel_link_model indel_default_link_model(const indel_alphabet* alphabet, indel_weighting weighting,
                                          indel_pilot_density pilots);

/* Sets the rates of the harsh link with this number, among those that a code of this rate bears.
 * Returns false if there are no more. The rate is in information bits for each bit sent. */
bool indel_harsh_link(double rate, int number, indel_model* rates);

/* The mean drift in a tile, and its variance, in symbols. */
float indel_tile_drift_mean(const indel_link_model* model);
float indel_tile_drift_variance(const indel_link_model* model);

/* The rotations that a search must try one by one: 1, unless the drift is so steep that a band has
 * room for only one of them. */
int indel_rotation_trials(const indel_link_model* model);

/* The narrowest band that holds an uncertainty of so many symbols to each side, or else the widest.
 * Unless the rotation is uncertain, it may have only one. */
indel_band indel_link_band(const indel_link_model* model, float uncertainty,
                           bool rotation_uncertain);

/* A belief to start from, which falls off beyond `width` symbols from the path. A rotation below 0
 * stands for any. */
void indel_belief_around(const indel_band* band, float width, int rotation, indel_belief* belief);

#endif
