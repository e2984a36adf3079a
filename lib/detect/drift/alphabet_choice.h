/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells how a burst's bits lie in symbols: whether they slip singly, by bytes or by the pairs of
 * QPSK, which variant of a constellation was sent, and at which bit its symbols begin. Where a code
 * bears harsh links, it also tells which of those the link is most like. */
#ifndef INDEL_DRIFT_ALPHABET_CHOICE_H
#define INDEL_DRIFT_ALPHABET_CHOICE_H

#include "detect/drift/path.h"

enum { INDEL_CHOICE_TILES = 64 }; /* that are looked at */

/* Starts as {0}. */
typedef struct {
    const indel_alphabet* alphabet;
    int bit_offset;               /* of the pilots' tiles */
    indel_tile_estimate estimate; /* of the anchor's tile, at the start of such a symbol */
    indel_model rates;            /* that a fit should start from */
    double score;
} indel_alphabet_choice;

/* Tries each alphabet that fits the pilots' present bit offset, on the window's tiles after the
 * anchor, and keeps the best so far. A constellation's next variant has `bias` added to its score,
 * in nats. */
void indel_alphabet_choice_try(indel_alphabet_choice* best, const indel_burst* burst,
                               indel_window window, indel_anchor anchor,
                               indel_pilot_density density, double bias);

#endif
