/* SPDX-License-Identifier: GPL-3.0-or-later */
/* All that is tuned in the drift detector. Each value has its unit, its reason, and what a change
 * would do.
 *
 * A tile is 128 sent bits. Evidence is a log-likelihood ratio against noise, in nats. Noise ever
 * reaches an evidence of x with a probability below exp(-x), so each such threshold is a
 * false-alarm rate. */
#ifndef INDEL_DRIFT_PARAMETERS_H
#define INDEL_DRIFT_PARAMETERS_H

#include "base/kernels/gain.h"
#include "base/support/floors.h"

/* ---- The conditioner ---- */

/* In the input's units. A larger soft value is taken for damage. */
static const float MAX_SOFT_VALUE = 1e15F;

/* A signal has begun if its power is this many times all that there was so many blocks of 32
 * samples earlier. A lower ratio makes the packet receiver go over fades twice. */
static const float ONSET_RATIO = 30;
enum { ONSET_BLOCKS = 6 };

/* The cosine of 16 degrees. A phase that has moved further is worth a second search for a
 * packet. */
static const float SAME_PHASE_COSINE = 0.96F;

/* ---- The link's model ---- */

/* The model that a search starts from. Dense pilots can follow slips at the first rate, each way.
 * Standing pilots alone can follow only the second, for each bit of a symbol. */
static const double DENSE_P_SLIP = 0.025, SPARSE_P_SLIP = 0.0007;
static const double DEFAULT_P_SUB = 0.025, DEFAULT_P_ROTATION = 1e-4, DEFAULT_P_JUMP = 1e-5;

/* In information bits for each bit sent. A code of a lower rate bears links that the model above
 * cannot follow, and on which no n-gram arrives whole. */
static const double HARSH_RATE = 0.45;

/* The models that a search starts from on such links, each for the codes below a rate. A path that
 * is found under one of them is near enough for the fit to begin. More would find a link a little
 * sooner, and each costs a test of every candidate. */
static const struct {
    double below_rate;
    double p_ins, p_del, p_sub;
} HARSH_LINKS[] = {{0.45, 0.06, 0.06, 0.025},  {0.45, 0.01, 0.08, 0.02}, {0.45, 0.08, 0.01, 0.02},
                   {0.35, 0.01, 0.18, 0.02},   {0.35, 0.18, 0.01, 0.02}, {0.26, 0.12, 0.12, 0.02},
                   {0.26, 0.002, 0.002, 0.22}, {0.2, 0.01, 0.3, 0.02},   {0.2, 0.3, 0.01, 0.02}};

/* No event is impossible in the trellis, and no estimated rate is lower than the second. Otherwise
 * one rare event would lose the path. The last two, for one kind of event and for both kinds of
 * slip together, keep their sum below 1. */
static const double MIN_STEP_PROBABILITY = 1e-6, MIN_RATE = 2e-5, MAX_PROBABILITY = 0.35,
                    MAX_P_SLIP = 0.6;

/* In a tile: the probability that a lost path is found again. More recovers faster from a fade, and
 * takes noise for a path more often. */
static const float P_RECOVERY = 0.25F;

/* A run of symbols without pilots is one step of the trellis, which allows only one event. These
 * are the most events expected in such a run. More is faster, and loses information. */
static const float MERGED_EVENTS = 0.25F, APPROXIMATE_MERGED_EVENTS = 0.34F;

/* A band's width, over the uncertainty that it must hold. */
static const float BAND_WIDTH = 2, APPROXIMATE_BAND_WIDTH = 1.5F;

/* In symbols for each tile. A steeper drift needs all of the widest band, which leaves no room for
 * a second rotation. */
static const float STEEP_DRIFT = 36;

/* An approximate model makes the two kinds of slip equally likely, which is faster, if they differ
 * by less than this share of their sum. */
static const float SYMMETRY_TOLERANCE = 0.05F;

/* At the start of a recursion: the weight of each rotation but the expected one. */
static const float OTHER_ROTATION_WEIGHT = 1e-3F;

/* ---- The path ---- */

/* A tile's uncertainty is this many standard deviations of its drift. It sets the band's width. */
static const float UNCERTAINTY_DEVIATIONS = 3;

/* In symbols: the uncertainty of a tile that is only known to be near. */
static const float ANCHOR_UNCERTAINTY = 8;

/* Above this probability of another rotation, the band has all rotations, at up to eight times the
 * work. */
static const float MAX_OTHER_ROTATION = 0.01F;

/* In symbols, beyond what slips explain: a step in the path that is counted as a jump. */
static const float MIN_JUMP_SYMBOLS = 16;

/* The natural logarithm of noise over signal, at which a tile has faded: an SNR of -5 dB. */
static const float FADED_NOISE_LEVEL = 1.2F;

/* ---- The forward filter ---- */

/* Wald's thresholds, -ln(false alarms) and ln(misses). Noise passes with a probability below 1e-10,
 * and pilots that are there fail with one of about 0.01. */
static const double PRESENT_EVIDENCE = 23.1, ABSENT_EVIDENCE = -4.6;

/* In a symbol. Where rotations are rarer, the filter leaves them out, which halves its work. A
 * search then finds the path again after one. */
static const double NEGLIGIBLE_P_ROTATION = 3e-6;

/* With more slips than this in a tile, a path among few pilots may stray far before that shows. The
 * filter then has the widest band. Otherwise it allows for an uncertainty of so many symbols. */
static const float WIDE_BAND_SLIPS = 1, FILTER_UNCERTAINTY = 31, APPROXIMATE_DENSE_UNCERTAINTY = 40;

/* The filter places a tile unless it is lost with this probability. A lower one leaves more gaps in
 * weak stretches. */
static const float FILTER_P_LOST = 0.9F;

/* In a tile. With fewer pilots, its rotation is too unsure to tell a CFO by. */
enum { MIN_CFO_PILOTS = INDEL_TILE / 4 };

/* Coasting confirms a tile by this evidence from the tiles after it, and stops when the evidence
 * has fallen by the second from its peak. The first lets one slip in 400 pass for a tile. */
static const float COAST_CONFIRMATION = 6, COAST_REFUTATION = 7;
enum { MAX_UNCONFIRMED_TILES = 16 };

/* The least probability that a coasted tile has a slip after all. It bounds the tile's LLRs. */
static const float COAST_P_SLIP = 0.002F;

/* ---- Acquisition ---- */

/* All targets share this many scans of the whole stream, and none gets more than the ratio times
 * what it needs. More finds a burst sooner, and costs more time in noise. */
static const double SHARED_SCANS = 5.4, MAX_SCAN_RATIO = 4;

/* The least that is scanned of each frame, in slices, so that no frame falls between two scans. */
static const double MIN_SLICES_PER_FRAME = 1.3;

/* The flips that a test allows for. It is more than any code here bears, so that a burst is seen,
 * and reported, even if it is lost. */
static const double ACQUISITION_P_SUB = 0.08;

/* The evidence at which a replica's correlation peak is tested: in acquisition, after a jump, and
 * in the choice of an alphabet. Noise gives a peak at one symbol in 60,000, in 700 and in 400. The
 * shorter the search, the more tests it can afford. */
static const float ACQUISITION_PEAK_EVIDENCE = 11, REACQUISITION_PEAK_EVIDENCE = 6.5F,
                   CHOICE_PEAK_EVIDENCE = 6;

enum {
    /* The known bits in an n-gram. Two of them only tell the rotation. Longer ones match noise less
     * often, and survive slips less often. */
    NGRAM_BITS = 18,
    /* So many n-grams find a frame at the code's limit. With fewer than the second, every place is
     * tested. */
    ENOUGH_NGRAMS = 128,
    MIN_NGRAMS = 16,
    /* Two hits make a candidate if they are within so many n-grams, or if they agree exactly and
     * are within so many samples. */
    PARTNER_NGRAMS = 8,
    PARTNER_SAMPLES = 1 << 15,
    /* In samples. The near ones may have drifted apart by the first, and by an eighth of their
     * distance up to the second. */
    PARTNER_DRIFT = 8,
    PARTNER_SLOPE_DRIFT = 64,
    /* The most peaks of one replica that are tested in a slice. It bounds the work on any input. */
    TESTS_PER_SLICE = 2
};

/* In symbols that are wholly known. A replica with the first is found at an Es/N0 of 0 dB, and is
 * short enough for a CFO of 0.001 cycles a symbol. A symbol with less than the second is left
 * out. */
static const float AMPLE_REPLICA_ENERGY = 32, MIN_REPLICA_ENERGY = 0.05F;

/* Over the signal's power: the least DC offset that is more than chance, and the least noise of a
 * first estimate. With less noise, the gain may lock at a wrong angle. */
static const float MIN_OFFSET_POWER = 0.05F, MIN_REPLICA_NOISE = 0.03F, BLIND_NOISE_GUESS = 0.03F;

/* The most variance of the gain that decisions are made with. With more they tell nothing, so that
 * it only grows. */
static const float MAX_BLIND_GAIN_VARIANCE = 0.01F;

/* The probability that a preamble's symbol is where it should be. */
static const float PREAMBLE_TRUST = 0.9F;

/* ---- The coarse search ---- */

enum {
    /* In positions. A window is the longest power of two that is about within a frame. The work for
     * each position falls as it grows. */
    LONGEST_COARSE_WINDOW = 1 << 15,
    SHORTEST_COARSE_WINDOW = 1 << 12,
    /* The blocks in a window. Slips need many templates, and the work grows with the square of
     * this. Flips need only one, but leave each block less of its correlation. */
    SLIP_BLOCKS = 128,
    FLIP_BLOCKS = 512
};

/* In standard deviations: the peak that is tested. Noise has one in about a group of ten. */
static const float SLIP_PEAK = 4.1F, FLIP_PEAK = 3.2F;

/* In blocks: by how much one template is longer than the last. */
static const double COARSE_SLOPE_STEP = 1.25;

/* The steepest drift that a code of rate r bears is under the first, less r times the second. */
static const double STEEPEST_SLOPE = 0.45, SLOPE_PER_RATE = 0.75;

/* The slips of both kinds that a peak is tested under, beside its slope: at least the first, and
 * enough to make the second in all. */
static const double MIN_PAIRED_SLIPS = 0.04, PEAK_P_SLIP = 0.2;

/* The flips, and the slips each way, that a peak among flips is tested under. */
static const double PEAK_P_SUB = 0.22, PEAK_FLIP_SLIPS = 0.002;

/* ---- The choice of an alphabet ---- */

/* In nats. Symbols that are larger than expected must explain a slip that single bits cannot. Those
 * that are expected get their evidence times the factor. */
static const double LARGER_SYMBOL_PENALTY = 15, EXPECTED_SYMBOL_FACTOR = 1.1;

/* In nats: by how much a harsh link's model must beat the usual one. */
static const double HARSH_LINK_PENALTY = 2;

/* The probability of no slip in a bit, while alphabets are compared by dense pilots and by sparse
 * ones. */
static const double DENSE_P_NO_SLIP = 0.98, SPARSE_P_NO_SLIP = 0.999;

/* In nats. A constellation's variants tie if they differ by less than the first. One that has
 * decoded is left only for one that is better by the second. */
static const double VARIANT_TIE = 3, PROVEN_VARIANT_BIAS = 60;

/* ---- The aligner and reacquisition ---- */

/* The evidence for a new lock. Noise gains it once in 160,000 tries. */
static const float LOCK_EVIDENCE = 12;

/* In symbols. A tile with more uncertainty may have strayed, and is aligned again. */
static const float LOOSE_UNCERTAINTY = 12;

/* Pilots for each slip. With fewer than the first, the filter can stray and not know it. With fewer
 * than the second, a search is slow, and is left to a thorough alignment. With fewer than the
 * third, a test comes to no verdict. */
static const float TRACKING_PILOTS = 2, SEARCH_PILOTS = 1.4F, THOROUGH_SEARCH_PILOTS = 0.8F;

/* A link may have grown worse than its model, so the aligner adds this to each rate of slips, takes
 * flips to be at least the second, and adds the third to twice the process noises. That costs it
 * little. */
static const double CAUTIOUS_P_SLIP = 0.001, CAUTIOUS_P_SUB = 0.005;
static const float CAUTIOUS_PROCESS_NOISE = 1e-6F;

enum {
    /* In tiles: the furthest that the filter goes back without gaining on the old path. */
    MAX_RETRACED_TILES = 64,
    /* A path that is lost for more tiles has more likely jumped than faded, and is sought further
     * away. */
    LONGEST_FADE_TILES = 32,
    /* The tiles after a lock in which a pause may have begun. */
    PAUSE_TILES = 2,
    /* The least pilots in a tile, for a search that waits for more input. */
    FAR_SEARCH_PILOTS = INDEL_TILE / 8,
    /* A search within so many tiles of one that failed is the same search. */
    SAME_SEARCH_TILES = 4,
    /* Where the pilots make no useful replica, each place is tested in so many phases. That is
     * slow. So it needs the first number of pilots in a tile, and with fewer than the second it
     * goes only so many positions away. */
    PHASE_TRIALS = 8,
    MIN_PHASE_SEARCH_PILOTS = 12,
    FAR_PHASE_SEARCH_PILOTS = 40,
    NEAR_PHASE_SEARCH = 1 << 13,
    /* The CFOs that are tried, for a carrier loop that has lost its lock. */
    CFO_TRIALS = 17,
    /* The same among fewer than MIN_CFO_PILOTS. Pilots that repeat every 16 symbols cannot tell a
     * CFO of 0.39 radians from none, so the trials stay within half of that. */
    SPARSE_CFO_TRIALS = 7
};

/* In radians for each symbol, between those. A replica bears half of it. */
static const float CFO_TRIAL_STEP = 0.05F;

/* In known symbols: a replica with less energy is not useful. */
static const float FAINT_REPLICA_ENERGY = 10;

/* ---- The gain of a constellation ---- */

/* Of a first estimate's phase, CFO, level, noise and DC offset. */
static const float INITIAL_GAIN_VARIANCES[INDEL_GAIN_PARTS] = {0.03F, 2e-5F, 0.03F,
                                                               1,     1e-3F, 1e-3F};

/* Variances for each symbol. The first averages the noise over 512 symbols to each side. The second
 * is what the conditioner's mean over 1,000 symbols leaves of an offset. */
static const float NOISE_PROCESS_NOISE = 1.F / (512 * 512), OFFSET_PROCESS_NOISE = 1e-6F;

/* Over this many symbols, the CFO's random walk moves the phase as far as the phase's own does.
 * Fewer follows a sweeping carrier better, and is noisier. */
static const float CFO_WALK_SYMBOLS = 170;

/* In radians for each symbol. A CFO past the first comes from a carrier loop that has lost its
 * lock. By the second, the phase and the CFO have that loop's process noises too. */
static const float LOCKED_CFO = 0.007F, UNLOCKED_CFO = 0.02F;
static const float UNLOCKED_PHASE_NOISE = 7e-4F, UNLOCKED_CFO_NOISE = 6e-7F;

/* The time constant of the mean level, from which the depth of a fade is measured. */
static const float MEAN_LEVEL_SYMBOLS = 1000;

/* A squared innovation of this many variances, or five deviations, is a step and no chance. */
static const float GAIN_STEP_THRESHOLD = 25;

/* Bounds that keep the demapper within a float: on the CFO in radians for each symbol, and on the
 * natural logarithms of the amplitude and of noise over signal. The last are SNRs of 43 and -22
 * dB. */
static const float MAX_GAIN_CFO = 0.4F, MAX_LOG_LEVEL = 40, MIN_NOISE_LEVEL = -10,
                   MAX_NOISE_LEVEL = 5;

enum {
    /* In tiles: the run-up of a gain filter, and the span that its process noise is fitted on. */
    GAIN_MEMORY_TILES = 128,
    /* The same while the code has margin. */
    GAIN_RUN_UP_TILES = 16,
    /* After a longer jump, the phase may be anywhere. */
    PHASE_CONTINUITY_SYMBOLS = 8
};

/* The probability that a lost tile's pilots are in place. A fade hides them, and does not move
 * them. */
static const float LOST_TILE_TRUST = 0.3F;

/* The most flips that the demapper allows for. */
static const double MAX_DEMAPPER_P_SUB = 0.45;

/* A tile refutes its gain or its place by this evidence, or if this share of its samples is near no
 * point. */
static const float GAIN_REFUTATION = -12, MAX_OUTLIER_SHARE = 0.4F;

/* A process noise moves by at most the first factor at each fit, between the other two, which are
 * variances for each symbol. */
static const float PROCESS_NOISE_STEP = 1.7F, MIN_GAIN_PROCESS_NOISE = 1e-7F,
                   MAX_GAIN_PROCESS_NOISE = 3e-3F;

/* ---- The MAP detector ---- */

/* A tile is slip-free if its probability of a slip is under this share of the code's redundancy. A
 * larger share saves time, and loses information. */
static const float SLIP_FREE_SHARE = 0.02F;

/* The least probability of a wrong bit in such a tile. */
static const float MIN_SLIP_FREE_ERROR = 1e-6F;

/* A tile that is lost with this probability goes back to the aligner. */
static const float LOST_PROBABILITY = 0.99F;

/* Slips are dense from this many in a tile. */
static const float DENSE_SLIPS = 2;

/* Among dense slips, an approximate model leaves a tile where it is if it has so many pilots for
 * each slip, is lost with less than the second, and is uncertain by fewer symbols than the
 * third. */
static const float STABLE_PILOTS = 4, STABLE_P_LOST = 0.01F, STABLE_UNCERTAINTY = 10;

/* With more rotations in a tile than this, two may hide between its edges. */
static const double COMMON_ROTATIONS = 0.02;

enum {
    /* A section's run-up is a tile for every so many symbols of uncertainty, and at most the
     * second. */
    RUN_UP_UNCERTAINTY = 8,
    MAX_RUN_UP_TILES = 4,
    /* The shortest that sections are cut to. Where slips are rare, the evidence for one is spread
     * far. */
    DENSE_SECTION_TILES = 5,
    SPARSE_SECTION_TILES = 16
};

/* The most that the soft bits of a failed codeword are scaled by. */
static const double MAX_FAILED_CONFIDENCE = 0.95;

/* ---- The estimate of the model ---- */

enum {
    /* A fit samples up to so many sections. Each has enough tiles for a tile's worth of pilots,
     * within these limits. More is steadier, and slower. */
    FIT_SECTIONS = 16,
    MIN_FIT_TILES = 4,
    MAX_FIT_TILES = 32,
    /* A steady estimate is a mean over so many sampled bits, or twice as many of the path. */
    RATE_MEMORY_BITS = 1 << 16,
    /* The fits at the start of a burst. The first few take whole steps, and the others average. */
    FITTING_ROUNDS = 8,
    WHOLE_STEP_ROUNDS = 3,
    /* For so many codewords after the usual weighting has won, no other is tried. */
    REWEIGHING_CODEWORDS = 16,
    /* While it coasts, the model is fitted only once in so many bits. */
    COASTING_FIT_BITS = 1 << 16
};

/* In events: what stands for the rotations and jumps that have not come yet. */
static const double PRIOR_EVENTS = 0.1;

/* The step in a parameter's logarithm, by which the likelihood is differentiated. */
static const double DIFFERENCE_STEP = 0.2;

/* A squared gradient of this many variances, or five deviations, shows that the channel has
 * changed. The estimate then takes the whole step. */
static const double CHANGE_THRESHOLD = 25;

/* The bounds of the scale that makes soft values true LLRs. */
static const double MIN_SCALE = 0.05, MAX_SCALE = 2;

/* A scale whose logarithm is further from 0 casts doubt on the weighting. */
static const double SCALE_TOLERANCE = 0.2;

/* In nats: by how much another weighting must be likelier, to be taken. */
static const double WEIGHTING_HYSTERESIS = 8;

/* The rate of flips that the fit of a weighting starts from: for signs alone, and for soft
 * values. */
static const double SIGN_P_SUB = 0.08, SOFT_P_SUB = 0.005;

/* ---- Dropouts ---- */

/* 1 - 2 p_sub. A dropout may fall anywhere in a step of the trellis, and the demodulator takes a
 * few symbols to recover, so some bits are sure and wrong. */
static const float DROPOUT_AGREEMENT = 0.98F;

/* What the search for runs scales that by. With more, noise would cut its runs in two. */
static const float RUN_AGREEMENT = 0.9F;

enum {
    /* In nats, to begin a run. It has 32,768 states, which takes 10.4, and about one step in five
     * begins one. With less, noise makes runs; with more, the short ones are missed. */
    RUN_COST = 12,
    RUN_PILOTS = 6,         /* that are used in 16 bits; more take longer, and find shorter runs */
    SURE_PRIOR = 96,        /* a weaker one is not used */
    MIN_DROPOUTS = 3,       /* of one length, before the link is taken to have them */
    DROPOUT_FREE_TILES = 64 /* after which it is taken to have none again */
};

/* What a move counts for beside the times that it was seen: the usual dropout, or a few of those in
 * a row; and one with a slip of the clock or of the carrier. */
static const float USUAL_MOVE_COUNT = 0.5F, UNUSUAL_MOVE_COUNT = 0.05F;

/* A state or a branch with less than this share of the weight is dropped. A wider beam takes
 * longer, and bears more noise just after a dropout. */
static const float BEAM = 1e-6F;

/* A state with a smaller posterior is left out of the odds. */
static const float NEGLIGIBLE_POSTERIOR = 1e-3F;

/* That the trellis gets lost in a step, and that it is then found in one state. */
static const float DROPOUT_P_LOST = 1e-7F, DROPOUT_P_FOUND = 0.04F;

/* In nats: the most by which a move may outweigh the steps that it passes over, which keeps it
 * within a float. */
static const double MAX_LOG_GAIN = 60;

/* ---- Short cuts, while the code has margin ---- */

/* Reuse may cost the margin over this divisor, and at most so much information in a bit. The third
 * is the most reuse. */
static const double MARGIN_DIVISOR = 3, MAX_REUSE_LOSS = 0.01, MAX_REUSE = 2;

/* The least margin for an approximate model, in bits for each bit. That costs about 0.002. */
static const double APPROXIMATION_MARGIN = 0.012;

/* The most events in a tile, for coasting. A constellation's pilots may all be bits that a rotation
 * leaves alone, so that it could coast through one. Those must be rarer still. */
static const double COASTING_EVENTS = 0.25, COASTING_ROTATIONS = 0.003;

#endif
