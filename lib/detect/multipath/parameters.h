/* SPDX-License-Identifier: GPL-3.0-or-later */
/* All that is tuned in the multipath detector. Each value has its unit, its reason, and what a
 * change would do.
 *
 * A segment is 64 symbols, or 40 ms at 1,600 baud. Powers are those of the resampled signal, which
 * starts with a mean of 1. Scores are log-likelihood ratios in nats: a wrong hypothesis ever
 * reaches a score of x with a probability below exp(-x). */
#ifndef INDEL_MULTIPATH_PARAMETERS_H
#define INDEL_MULTIPATH_PARAMETERS_H

#include "base/support/floors.h"
#include "detect/multipath/smoother.h"

/* ---- The time base ---- */

/* The symbols' time, in samples, and the carrier's phase, in radians. At 1,600 baud the initial
 * deviations allow for a clock error of 0.2 %, and for a carrier that is off by 1 Hz and moves by
 * 20 Hz/s. Larger ones lock on to more, and are noisier at first. Each tolerance leaves an error
 * about 42 dB below the signal; a smaller one resamples more often. The process noises span all
 * from a crystal to a walking talker. */
static const indel_smoother_model TIME_MODEL = {.initial_deviation = {0.5, 0.25, 1e-4},
                                                .tolerance = 0.004,
                                                .min_process_noise = 1e-10,
                                                .max_process_noise = 0.02};
static const indel_smoother_model PHASE_MODEL = {.initial_deviation = {0.7, 0.25, 0.15},
                                                 .tolerance = 0.008,
                                                 .min_process_noise = 1e-8,
                                                 .max_process_noise = 0.2};

/* In times that fading taps take to change: the longest that the carrier's frequency takes to
 * settle. With less, it follows the fading itself. */
static const double FREQUENCY_SETTLING = 100;

/* The process noise of the curvature, over that of the slope. More follows a changing acceleration,
 * and predicts less far. */
static const double CURVATURE_NOISE_RATIO = 1e-4;

/* Between two process noises that are compared by their likelihood. A smaller ratio fits more
 * finely, and takes longer. */
static const double PROCESS_NOISE_RATIO = 8;

/* After a loss of lock, the process noise is multiplied by the first, and is at least its maximum
 * over the second. That is also what it starts with. */
static const double WIDENING_FACTOR = 4, INITIAL_NOISE_DIVISOR = 16;

/* In nats, in favour of each step to a larger process noise. Measurements that rest on decisions
 * lean towards the estimate that those were made with, and so hide how it moves. Among fading taps
 * they move by themselves, and a filter that chases them adds to that. */
static const double STATIC_NOISE_BIAS = 1, FADING_NOISE_BIAS = -6;

/* Among fading taps, the clock's process noise is at most this times the fourth power of the
 * phase's fading noise. The clock is measured through the taps, and oscillates unless it is slower
 * than they are. */
static const double FADING_CLOCK_NOISE_LIMIT = 2e-4;

/* In 1 / rad^2 and 1 / sample^2: what the motion of fading taps in one segment says of the phase
 * and of the time. Its errors are slow, and so would count many times over if these were larger. */
static const double TAP_PHASE_INFORMATION = 20;
static const float TAP_DELAY_INFORMATION = 4;

/* In 1 / rad^2. Above this, a phase error is taken by its arctangent. Below it noise rules the
 * angle, and the linear estimate has less variance. */
static const float ARCTANGENT_INFORMATION = 20;

/* The residual's density within the signal's band, over its mean density. With less, the time base
 * would trust its measurements too much. */
static const float IN_BAND_NOISE_RATIO = 1.4F;

/* No measurement of the time base is taken to have an SNR above the inverse of this: 40 dB. */
static const float TIME_BASE_NOISE_FLOOR = 1e-4F;

/* The resampler's step stays within 2 % of 1, whatever the filter says. */
static const double MIN_STEP = 0.98, MAX_STEP = 1.02;

/* A segment with this many times the mean power is a burst of noise, and is erased. A lower value
 * would erase the peaks of fading. */
static const float IMPULSE_POWER_RATIO = 8;

/* In segments: the time constant of that mean. An erased segment raises it by the share below, so
 * that a signal which has really grown is soon accepted. */
static const float MEAN_POWER_SEGMENTS = 64, ERASED_POWER_GROWTH = 0.25F;

/* The bounds of that mean, and the power past which a resampled segment is erased. They keep the
 * products of powers within a float. */
static const float MIN_MEAN_POWER = 1e-6F, MAX_MEAN_POWER = 1e8F, MAX_SEGMENT_POWER = 1e9F;

/* ---- A sweep ---- */

/* In radians: a drift is not tried as a sweep unless it rotates the span's last tap by so much in
 * 2,048 symbols. With less, the taps' own filter follows it. */
static const double LEAST_SWEEP = 0.5 / 2048;

/* Another sweep is taken if the echoes that stand still under it are so much stronger. They are
 * summed over so many lags; more would add mostly noise. */
static const float SWEEP_ADVANTAGE = 1.2F;
enum { SWEPT_LAGS = 384 };

/* A drift within this share of the present sweep is only a better measure of that. */
static const double SAME_SWEEP = 0.1;

/* ---- Fading ---- */

/* Level l stands for taps that change in 1 / (SLOWEST_FADING_RATE * FADING_RATE_RATIO^l) symbols:
 * from a minute to 24 ms, at 1,600 baud. */
static const double SLOWEST_FADING_RATE = 1e-5, FADING_RATE_RATIO = 2.2;

enum {
    /* From this level on, the taps move too fast for the time base to follow their phase. */
    SLOWEST_FADING_LEVEL = 3,
    /* From this one on, long blocks cannot follow the taps. */
    TRUE_FADING_LEVEL = 5,
    /* What is assumed at a start or a loss of lock. Too fast a model only costs noise, while too
     * slow a one loses the signal. */
    INITIAL_FADING_LEVEL = 8,
    /* In symbols. A longer response has too many taps to be followed through fading. */
    LONGEST_FADING_SPAN = 128
};

/* The most that the rate times a block's length may be. Past that, blocks are independent, and
 * faster levels cannot be told apart. */
static const double MAX_FADING_PER_BLOCK = 2;

/* In nats for each symbol: the most that one block counts against a level. At a high SNR, one fault
 * in the time base would otherwise rule out all slow levels. */
static const float MAX_LEVEL_EVIDENCE = 0.2F;

/* The share of the old evidence for a level that is kept at each estimate, and the most that stands
 * against one, in nats. Larger values are slower to believe that a channel has changed. */
static const double LEVEL_MEMORY = 0.6, MAX_LEVEL_DEFICIT = 300;

/* In nats: by how much another level must be likelier, to be taken. */
static const double LEVEL_HYSTERESIS = 2;

/* ---- The delay profile and the taps ---- */

/* No tap's power falls below this share of the mean. Among a few taps that fade, a path that is not
 * there now may yet come up. A higher floor adds the noise of empty taps. */
static const float STATIC_TAP_FLOOR = 1e-4F, FADING_TAP_FLOOR = 0.01F;

/* The least variance of a tap, and of the noise, in silence. */
static const float MIN_VARIANCE = 1e-12F;

/* In standard deviations of a measured power: what is taken off a tap's own, and off the mean of
 * its neighbourhood. Noise alone seldom passes these. With less, empty taps get power, and with
 * more, weak echoes get none. */
static const float TAP_THRESHOLD = 2.5F, NEIGHBOURHOOD_THRESHOLD = 1.5F;

/* In the same unit: the most that one tap adds to its neighbourhood, so that a strong path does not
 * pass for a diffuse tail. */
static const float MAX_NEIGHBOUR_POWER = 8;

/* The span, over the taps to each side that make a neighbourhood. */
enum { NEIGHBOURHOOD_DIVISOR = 32 };

/* The share of the old profile that is kept at each estimate. */
static const float PROFILE_MEMORY = 0.6F;

/* In units of the time in which the taps change: how long measurements are summed coherently for
 * the profile. */
static const double COHERENT_FADING_TIME = 0.6;

/* At this SNR of the whole response, the weight of such a sum levels off. Beyond it the taps' own
 * fading is the larger error. */
static const float SATURATING_SNR = 32;

/* In symbols' worth of known energy: what each tap is taken to have at least, so that its
 * measurement is defined. */
static const float MIN_KNOWN_ENERGY = 1e-3F;

/* In 1 / power. A sum of measurements with less information than this had no valid samples. */
static const float MIN_TAP_INFORMATION = 1e-3F;

/* The noise is taken to be at least this share of the response's power: an SNR of 50 dB at most. */
static const float NOISE_FLOOR = 1e-5F;

/* A band with this many times the residual's usual density is interference, and is turned down to
 * that before the taps are measured. */
static const float INTERFERENCE_RATIO = 2;

/* The share of the response's mean power that is added when its phase step is measured. In a fade
 * the taps turn fast and mean little, and this damps that. */
static const float FADE_DAMPING = 0.1F;

/* ---- Sounding ---- */

/* The most that a band of the residual may stand above the others. Otherwise narrow interference
 * makes the errors of all lags alike. */
static const float SOUNDING_CLIP_RATIO = 4;

/* A group of g lags has an echo if the sum of their powers over their noises passes g + ECHO_SIGMAS
 * sqrt(g) + ECHO_MARGIN. For one lag that is 14.5, which noise seldom reaches among 2,048. Lower
 * values waste taps on noise. */
static const float ECHO_SIGMAS = 4.5F, ECHO_MARGIN = 9;

/* In that sum a lag counts for at most the first plus the second over g, so that a group is not
 * passed on one strong echo. In the group's power it counts for at most the third. */
static const float MAX_LAG_RATIO = 4, MAX_LONE_LAG_RATIO = 16, MAX_DIFFUSE_RATIO = 20;

/* Of a fading path's power: what is taken off the lags that are whole repeats of a sync from it.
 * Fading at 10 Hz leaves up to about this much there. With more, a true echo at such a lag is
 * missed. */
static const float REPEAT_GHOST_SHARE = 0.1F;

/* Echoes that are spread over more lags than this are a room's. Two paths take up about three. So
 * many taps cannot each follow a common motion, so they start as static, and the time base follows
 * it. With less, real fading would be lost at a burst's start. */
static const float DIFFUSE_LAGS = 6;

/* Echoes are left out at each end of the span while their power is below this share of the noise's,
 * which costs 0.25 dB, */
static const float NEGLIGIBLE_NOISE_SHARE = 0.06F;

/* plus one of these shares of the response's, for each indel_estimate_stage. An early estimate is
 * rough, and would find echoes in its own errors. */
static const float NEGLIGIBLE_SIGNAL_SHARES[] = {0.05F, 0.005F, 2e-4F};

/* In true fading that share is at least this, since a longer span gives up following the fades. */
static const float NEGLIGIBLE_FADING_SHARE = 0.01F;

/* ---- The equaliser and the symbols ---- */

/* The noise's density at a start: an SNR of about 8 dB. A few blocks correct it. */
static const float INITIAL_NOISE = 0.3F;

enum {
    NOISE_MEMORY_BINS = 48, /* the bins that the noise's last estimate counts as; more is slower */
    AVERAGED_SYMBOLS = 8192 /* over which the reported SNR is averaged */
};

/* Compression is measured over so many of the latest segments, and only in those whose symbols have
 * less than this variance. The errors of less certain ones would pass for it. */
enum { COMPRESSION_SEGMENTS = 16 };
static const float COMPRESSION_VARIANCE = 0.01F;

/* The energy of the cubic term that a linear path is taken to have shown beforehand: that of about
 * one segment of QPSK. It keeps an estimate from few segments near 0. */
static const double COMPRESSION_PRIOR = 0.5;

/* The most by which one block's residual counts as above what was expected, and by which one run
 * may lower the noise. A click then does not pass for steady noise. */
static const float MAX_NOISE_RATIO = 6;

/* In standard deviations: how far a block's residual must be above what was expected, in all bands
 * together or in one, to count as a burst of noise. The last is for the long tail of a band with
 * few bins. */
static const float BROAD_EXCESS_SIGMAS = 1.5F, NARROW_EXCESS_SIGMAS = 3, NARROW_EXCESS_TAIL = 2;

/* The share of the taps' error variance that counts as noise. With more, the LLRs are too timid. */
static const float TAP_ERROR_SHARE = 0.7F;

/* A symbol with less than this share of its echoes in valid samples is erased. */
static const float MIN_COVERAGE = 0.05F;

/* The least that 1 - variance * gain is taken to be, which bounds a symbol's precision. */
static const float MIN_UNCANCELLED_SHARE = 1e-4F;

/* If symbols are this many times further from their points than their precision says, in power,
 * that precision is corrected. Over one segment, chance alone gives 1 +- 0.125. */
static const float OVERCONFIDENCE_RATIO = 1.3F;

/* The most of a posterior that is divided out as the equaliser's own. Nearer to 1, expectation
 * propagation is unstable. */
static const float MAX_EXTRINSIC_SHARE = 0.7F;

/* The largest LLR that is given, so that the decoder can overrule any one symbol. */
static const float MAX_LLR = 16;

/* ---- The check for pilots, and the search after a jump ---- */

/* In nats: the evidence at which the pilots count as lost, or as seen. A false loss then has a
 * chance of 3e-4, and costs only a search. */
static const float PILOT_VERDICT_EVIDENCE = 8;

/* In nats: the most that one step of the check counts against the pilots. */
static const float MAX_STEP_EVIDENCE = 12;

/* In nats: the evidence at which a shift is taken. About 16,000 are tried, so a wrong one passes
 * with a chance of 4e-6. No shift at all is far likelier beforehand, and needs so much less. */
static const float JUMP_EVIDENCE = 22, NO_JUMP_PRIOR = 9;

/* The same once the signal has been away, which explains the loss without any jump. The pilots of a
 * large constellation are too weak to reach more before the burst is given up. */
static const float NO_JUMP_PRIOR_AFTER_OUTAGE = 17;

/* No shift also wins with this share of the best score. While one path is in a fade, the other fits
 * in its place too. */
static const float NO_JUMP_SHARE = 0.7F;

/* What the scores are scaled by, since their terms are not independent. In a room the other symbols
 * fill only a part of the band, and neighbouring taps have nearly the same noise. */
static const float STATIC_CHECK_SCALE = 0.6F, FADING_CHECK_SCALE = 0.7F, FADING_SEARCH_SCALE = 0.6F;

/* The present power of fading taps, over their mean. It is taken to lie between the first two.
 * Below the third they are in a fade, which is no evidence against the pilots. */
static const float MIN_STRENGTH = 0.1F, MAX_STRENGTH = 1.5F, FADED_STRENGTH = 0.4F;

/* In the check, each tap is expected to have at least this share of the mean power: a path that the
 * profile lacks may have been in a fade. */
static const float UNSEEN_PATH_SHARE = 0.1F;

/* Among fading taps, those with this share of the power are searched for. A pulse spreads over
 * several taps, so each has the second times its own share of the SNR. */
static const float SEARCHED_TAP_SHARE = 0.02F, PULSE_SNR_GAIN = 1.5F;

/* A sample with this many times the mean power is a click, and is left out of the search. */
static const float CLICK_POWER_RATIO = 30;

/* The power under a shift is taken to be at least this share of the response's, so that near
 * silence matches nothing. */
static const float MIN_SEARCH_POWER_SHARE = 0.125F;

/* A change of power at a jump is undone if it is by more than the first, as a ratio; and by no more
 * than the inverse of the second. */
static const float LEVEL_STEP_RATIO = 2, MIN_LEVEL_RATIO = 1e-3F;

/* ---- The tracking controller; lengths are in segments ---- */

enum {
    /* It takes new samples in steps of these lengths. Short steps follow more, and cost more, since
     * each goes over the blocks before it too. */
    SHORTEST_STEP = 1,
    LONGEST_STEP = 64,
    SHORTEST_FADING_STEP = 2,
    LONGEST_FADING_STEP = 16,
    STEP_GROWTH_DIVISOR = 4, /* a step is at most the time since the last restart, over this */
    DECIMATED_STEP = 24,     /* in one of this length, the channel is steady enough to decimate */
    DECIMATION = 4,          /* then one segment in so many is trained on */
    FADING_OVERLAP = 4, /* that are done again before a step, since fading taps need both sides */

    CHECK_PERIOD = 32,       /* between two checks for the pilots: the most that a jump undoes */
    FORCED_RESTART_GAP = 64, /* between two tries at going on where no pilots were found */
    SETTLING_SEGMENTS = 20,  /* until the time base has its slopes, whose errors look like fading */
    FIRST_REESTIMATE = 32,   /* after training, the channel's statistics are estimated again; */
    REESTIMATE_GROWTH = 3,   /* then whenever the burst is this many times as long, */
    LAST_REESTIMATE = 400,   /* up to here */
    WELL_SOUNDED = 48,       /* with so many, the data tell apart echoes that the repeats cannot */
    SHORTEST_FADING_RANGE = 60, /* that slow fading is sure to show in, among sparse pilots */
    TRAINING_ROUNDS = 3,        /* of measuring the taps and their profile from the pilots alone */
    STRONGEST_PATH_LAG = 12, /* symbols; there the strongest path is put, to leave room before it */
    LONG_PAUSE_SAMPLES = 512,  /* that a jump passes over: enough to hold another transmission */
    REPORTED_JUMP_SAMPLES = 32 /* a shorter jump is not counted in the conditions */
};

/* In units of the time in which the taps change: the longest step. */
static const double FADING_TIME_PER_STEP = 0.4;

/* In units of the distance between two points: how far the predicted phase may be off in one step.
 * With more, the decisions in a step go wrong before they can correct it. */
static const double PREDICTION_TOLERANCE = 0.2;

/* In changes of the taps for each segment: about 2 Hz of fading at 1,600 baud. Above this, pilots
 * that a search does not find are taken to be in their place. */
static const double UNCHECKED_FADING_RATE = 0.3;

/* The same holds below this Es/N0, for a code of a low rate. Other codes fail there anyway, so for
 * them it is likelier an outage. */
static const double FAINT_SNR_DB = 2;

/* A signal whose power has fallen below this share of what it was is away. */
static const float OUTAGE_LEVEL = 0.5F;

/* In steps of the search. A signal whose pilots fit for so long at such a level has only weakened.
 */
enum { WEAKENED_STEPS = 3 };

/* In samples. Pilots that are found within this of their place have not jumped. */
static const double NO_JUMP_SAMPLES = 1.5;

/* A segment at a lead-in's start with less than this share of its later power was cut off by a VOX
 * or a squelch. */
static const float CUT_OFF_POWER_SHARE = 0.3F;

/* ---- The detector ---- */

enum {
    TRAINING_PILOTS = 300,      /* symbols' worth, to train on where there is no lead-in, */
    LONGEST_TRAINING = 4096,    /* within so many symbols */
    NEXT_BURST_SYMBOLS = 512,   /* in which the filler of a burst that may follow is looked for */
    FULL_PASS_PERIOD = 64,      /* codewords; with any margin, the statistics are kept up to date */
    RETRAINED_SYMBOL_BITS = 3,  /* larger symbols retrain from pilots only at a late attempt, */
    LATE_RETRAINING_ATTEMPT = 3 /* this one, since few pilots leave the taps too rough for them */
};

/* What the soft bits of a codeword that failed are scaled by, after a full pass and after a quick
 * one. A bit that is sure and wrong misleads the taps. */
static const float FULL_PASS_DAMPING = 0.8F, QUICK_PASS_DAMPING = 0.3F;

#endif
