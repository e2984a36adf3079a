/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Model selection by likelihood. The forward filter runs over the same pilots under each alphabet,
 * and the one with most evidence wins. Small biases settle ties. */
#include "detect/drift/alphabet_choice.h"

#include "base/support/numbers.h"
#include "detect/drift/forward_filter.h"
#include "detect/drift/parameters.h"
#include <math.h>

static const indel_alphabet* const ALPHABETS[] = {&INDEL_SINGLE_BITS, &INDEL_BYTES,
                                                  &INDEL_BIT_PAIRS, &INDEL_MIRRORED_PAIRS, NULL};

typedef struct {
    indel_alphabet_choice* best;
    const indel_burst* burst;
    indel_window window;
    int64_t tile;
    indel_pilot_density density;
    double bias;
} trial;

/* Where variants tie, each failure moves on to the next: to the mirror, and from a mirror to the
 * other labelling. So all four are tried. */
static double bias_of(const trial* t, const indel_alphabet* variant)
{
    const indel_alphabet* tried = t->burst->model->alphabet;
    const bool relabels = tried->points && tried->points->mirrored && tried->relabelled;
    const indel_alphabet* next = relabels ? tried->relabelled->mirror : tried->mirror;
    return variant == next ? t->bias : fmin(t->bias, 0);
}

static double score_of(const trial* t, const indel_alphabet* alphabet, double evidence)
{
    if (alphabet->points && alphabet == t->burst->model->alphabet)
        return evidence;
    if (alphabet->points)
        return evidence + bias_of(t, alphabet);
    if (alphabet->bits == 1)
        return evidence;
    const bool expected = alphabet->bits == t->burst->history->format.alphabet->bits;
    return expected ? evidence * EXPECTED_SYMBOL_FACTOR : evidence - LARGER_SYMBOL_PENALTY;
}

static indel_link_model usual_model(const trial* t, const indel_alphabet* alphabet)
{
    indel_link_model model =
        indel_default_link_model(alphabet, t->burst->model->weighting, t->density);
    model.octave = t->burst->model->octave;
    return model;
}

static double evidence_under(const trial* t, indel_link_model model, indel_tile_estimate estimate)
{
    indel_burst burst = *t->burst;
    burst.model = &model;
    burst.path = NULL;
    indel_forward_filter filter;
    indel_forward_filter_start(&filter, &burst, &model, t->window.direction, t->tile, &estimate);
    for (int i = 0;
         i < INDEL_CHOICE_TILES && indel_window_has(t->window, indel_forward_filter_tile(&filter));
         i++)
        indel_forward_filter_step(&filter);
    return indel_forward_filter_evidence(&filter);
}

static void keep_best(const trial* t, const indel_link_model* model, indel_tile_estimate estimate,
                      double evidence)
{
    const double score = score_of(t, model->alphabet, evidence);
    if (!t->best->alphabet || score > t->best->score)
        *t->best = (indel_alphabet_choice){model->alphabet, t->burst->pilots->bit_offset, estimate,
                                           model->rates, score};
}

/* Each size of symbol is tried with the same probability of no slip in a bit. */
static void try_one(const trial* t, const indel_alphabet* alphabet, indel_tile_estimate estimate)
{
    const indel_link_model usual = usual_model(t, alphabet);
    const double p_no_slip = t->density == INDEL_SPARSE ? SPARSE_P_NO_SLIP : DENSE_P_NO_SLIP;
    indel_link_model model = usual;
    model.rates.p_ins = model.rates.p_del = (1 - pow(p_no_slip, alphabet->bits)) / 2;
    keep_best(t, &usual, estimate, evidence_under(t, model, estimate));
}

static void try_harsh_links(const trial* t, const indel_alphabet* alphabet,
                            indel_tile_estimate estimate)
{
    indel_link_model model = usual_model(t, alphabet);
    const double rate = indel_scheme_rate(t->burst->pilots->scheme);
    for (int i = 0; t->density == INDEL_DENSE && indel_harsh_link(rate, i, &model.rates); i++)
        for (int rotation = 0; rotation < indel_rotation_trials(&model); rotation++) {
            estimate.rotation = (uint8_t)rotation;
            keep_best(t, &model, estimate, evidence_under(t, model, estimate) - HARSH_LINK_PENALTY);
        }
}

static void try_bits(const trial* t, indel_tile_estimate estimate)
{
    const int64_t near = estimate.position;
    for (size_t i = 0; ALPHABETS[i]; i++) {
        const indel_alphabet* alphabet = ALPHABETS[i];
        const int offsets = alphabet->bits / alphabet->alignment;
        for (int offset = 0; offset < offsets && t->burst->pilots->bit_offset < alphabet->alignment;
             offset++) {
            estimate.position = (near & -alphabet->alignment) + offset - offsets / 2;
            try_one(t, alphabet, estimate);
            if (alphabet == &INDEL_SINGLE_BITS || alphabet == &INDEL_BIT_PAIRS)
                try_harsh_links(t, alphabet, estimate);
        }
    }
}

/* Half a symbol off, the I of square QAM can pass for its Q, so a burst may have been found by half
 * of its bits. This tries the replica's peaks near by, which may be of either mirror image. */
static void try_peaks(const trial* t, const indel_alphabet* alphabet, indel_tile_estimate estimate)
{
    const indel_burst* burst = t->burst;
    const int64_t near = estimate.position, radius = 3 * (int64_t)alphabet->bits;
    const int64_t tiles = t->window.direction > 0
                              ? indel_min(t->window.high - t->tile, INDEL_CHOICE_TILES)
                              : indel_max(t->window.low - 1 - t->tile, -INDEL_CHOICE_TILES);
    const indel_replica replica = indel_replica_of_pilots(
        burst->pilots, alphabet, estimate.gain.of[INDEL_CFO], t->tile, tiles);
    indel_correlation_peak peak;
    for (int64_t from = near - radius;
         indel_replica_find(&replica, burst->kernels, burst->history, from, near + radius,
                            CHOICE_PEAK_EVIDENCE, &peak);
         from = peak.position + 1)
        try_one(t, peak.alphabet,
                indel_tile_estimate_near(
                    (indel_tile_estimate){.position = peak.position, .gain = peak.gain}));
}

static void try_points(const trial* t, indel_tile_estimate estimate)
{
    const indel_alphabet* alphabet = t->burst->model->alphabet;
    if (estimate.position % alphabet->bits == 0)
        for (int variant = 0; variant < indel_alphabet_variant_count(alphabet); variant++)
            try_one(t, indel_alphabet_variant(alphabet, variant), estimate);
    try_peaks(t, alphabet, estimate);
    if (alphabet->relabelled)
        try_peaks(t, alphabet->relabelled, estimate);
}

void indel_alphabet_choice_try(indel_alphabet_choice* best, const indel_burst* burst,
                               indel_window window, indel_anchor anchor,
                               indel_pilot_density density, double bias)
{
    const trial t = {best, burst, window, anchor.tile, density, bias};
    (burst->model->alphabet->points ? try_points : try_bits)(&t, anchor.estimate);
}
