/* SPDX-License-Identifier: GPL-3.0-or-later */
/* All that is tuned in the receivers of messages and packets. Each value has its unit, its reason,
 * and what a change would do. A wrong hypothesis ever reaches a score of x nats with a probability
 * below exp(-x). */
#ifndef INDEL_LINK_PARAMETERS_H
#define INDEL_LINK_PARAMETERS_H

#include "link/message/message_decoder.h"

/* ---- A message's decoder ---- */

/* The drift detector is cheap beside the decoder, and gains from every few iterations. The
 * equaliser is dear, and its taps are misled by guesses that are sure and wrong. More rounds decode
 * a little more, and make each lost message cost more. */
static const indel_turbo_schedule DRIFT_SCHEDULE = {.rounds = 40, .iterations = 3, .damping = 1};
static const indel_turbo_schedule MULTIPATH_SCHEDULE = {
    .rounds = 20, .iterations = 12, .damping = 0.8F};

enum {
    /* Of layered decoding before any feedback, which most messages need alone. */
    FIRST_ITERATIONS = 30,
    /* Bits; a size that these do not tell belongs to no message that would decode. */
    LONGEST_SIZE_SEARCH = 8192,
    STALLED_ROUNDS = 5 /* with no headway, after which it gives up */
};

/* About the information bits for each bit of a message. They tell the detector how harsh a link is
 * worth following. */
static const double ORDINARY_RATE = 0.42, STRONG_RATE = 0.23;

/* In bits of information for each code bit: the gain in one round that counts as headway. */
static const float HEADWAY = 0.002F;

/* In nats. A size with the first is tried if all its bits have been seen, since that costs little.
 * It is sure with the second, if it leads every other by the third; noise then passes for a message
 * once in 6e7 tries of a size. */
static const float SIZE_WORTH_A_TRY = 2, SIZE_EVIDENCE = 18, SIZE_LEAD = 10;

/* No soft bit counts as surer than this, so that one wrong bit cannot rule out a size. */
static const float MAX_SOFT_BIT = 0.98F;

/* Of the information that the code needs. With less, the decoder makes no guess that could help the
 * detector, so no iteration is spent. */
static const float HOPELESS_SHARE = 0.25F;

/* ---- Combining the copies of a message; the unit is a bit that is certain in both ---- */

/* By how much chance may lower the agreement of two copies, and how much makes it sure that they
 * are copies. */
static const double AGREEMENT_SLACK = 8, SURE_AGREEMENT = 25;

/* Of the agreement that true copies would have: the share that is needed to add a copy in, and to
 * say that it has been made good. Adding a wrong one costs only time. */
static const double COMBINING_SHARE = 0.5, REPEAT_SHARE = 0.7;

/* ---- A message through the equaliser ---- */

enum {
    /* Symbols after the median echo of a message's end; more delays each message. */
    AWAITED_ECHOES = 192,
    REESTIMATE_PERIOD = 4 /* rounds; guesses that have grown surer show more of the echoes */
};

/* ---- A message through the drift detector ---- */

enum {
    /* It is first tried so long before its likely end, since no sample need follow it. */
    EARLY_SYMBOLS = 12,
    LATE_BITS = 128,    /* past that end, plus an eighth of its length, it is tried again */
    FITTING_PERIOD = 4, /* rounds between two fits of the channel's rates */
    FINAL_FITS = 6,     /* of the rates that are reported, */
    MEASURED_TILES = 64 /* to at most so many tiles */
};

/* The share of the way that a fit between rounds moves the rates. The guesses that it rests on are
 * still poor. */
static const double FITTING_GAIN = 0.5;

/* The chance of each kind of slip in a symbol, in the milder model that a path is sought under. */
static const double FEW_SLIPS = 0.003;

/* In nats: three tiles with so much evidence show a link with few slips. */
static const float MILD_EVIDENCE = 20;

/* In nats. With so much evidence for a path by the first markers alone, no other start or strength
 * is tried. That saves two thirds of the time on a mild link. */
static const double CLEAR_PATH_EVIDENCE = 10;

/* In nats, in favour of the mirror image and the labelling that the preamble was found in. */
static const double PREAMBLE_VARIANT_PRIOR = 8;

/* ---- The search for a preamble ---- */

enum {
    MAX_EDITS = 20,         /* in a preamble; each one more passes four times as much noise */
    FEW_EDITS = 16,         /* with so few, a message's is weighed as on a harsh link too */
    MIN_PREAMBLE_BITS = 16, /* of evidence, for a match to be decoded */
    /* A dropout of 34 bits leaves at least so many at one end. Noise has them once in 4 million. */
    FRAGMENT_BITS = 26
};

/* In bits of rough evidence: a match with less is not weighed. The true evidence is hardly ever 3
 * more, and only a match with more than none would go further. */
static const float HOPELESS_PREAMBLE_BITS = -5;

/* That link's slips of each kind, beside the drift that the match shows, and its flips. */
static const double HARSH_PREAMBLE_SLIPS = 0.035, HARSH_PREAMBLE_FLIPS = 0.005;

/* In nats: the correlation at which a constellation's symbols are demodulated, for that search. */
static const float PREAMBLE_PEAK_EVIDENCE = 9;

/* The variance of a DC offset, over the signal's power. Nothing has taken that out: a packet is too
 * short for its mean to tell it. */
static const float PACKET_OFFSET_VARIANCE = 0.004F;

/* ---- A packet's decoder ---- */

enum {
    STACK_ROUNDS = 3,    /* of searching, with the channel's rates fitted between them */
    STACK_WIDENING = 5,  /* each has 2 to this power times the effort of the one before */
    MAX_CRC_CHECKS = 16, /* for one packet; each passes a wrong one with a chance of 2^-32 */
    PRIOR_BITS = 200,    /* that the rates before a fit are worth; more makes the fit timid */
    /* Bits of metric by which a hypothesis may trail, and be kept until the last round. */
    HYPOTHESIS_SLACK = 12,
    /* What the search may take in the long run, which bounds its time on any input. */
    EFFORT_PER_SAMPLE = 64,
    SAVED_EFFORTS = 8 /* the full efforts that it may save up */
};

#endif
