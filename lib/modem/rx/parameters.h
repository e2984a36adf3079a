/* SPDX-License-Identifier: GPL-3.0-or-later */
/* All that is tuned in the control of the modem's receiver. Samples are those of the waveform,
 * which has two for each symbol. */
#ifndef INDEL_RX_PARAMETERS_H
#define INDEL_RX_PARAMETERS_H

/* ---- The arbiter ---- */

enum {
    /* In samples: how long before a signal a flat receiver starts, so that its loops have
     * settled. */
    RUN_UP_SAMPLES = 512,
    /* In latencies: how far before a lost codeword the flat receivers start. By then they have
     * decoded the codewords which are its pilots. */
    RETRY_LATENCIES = 2,
    /* In samples: the silence that pushes the end of the input through all the filters and
     * searches. */
    PADDING_SAMPLES = 2048
};

/* In symbol rates. A flat receiver is not restarted for a carrier that is nearer than this to its
 * centre, since its demodulator finds any within 0.06. */
static const double FLAT_RETUNING_THRESHOLD = 0.04;

/* In dB. An equaliser that keeps losing codewords is stuck if its SNR has fallen by so much since
 * it last decoded one. With less, it would be started afresh when it has just recovered. */
static const double STUCK_DB = 3;

/* In dB for each codeword: how fast that SNR is forgotten. The last few before a loss are poor. */
static const double FORGOTTEN_DB = 1;

/* ---- The flat receivers ---- */

enum {
    /* In blocks of 128 symbols: the span over which the clock error is measured. */
    CLOCK_ERROR_BLOCKS = 64,
    /* The SNR is measured in one block of so many, which saves time. */
    SNR_BLOCK_INTERVAL = 4
};

/* ---- The assembler ---- */

/* In samples. Two positions that are nearer than this are the same place. It is more than two
 * branches' estimates differ by, and less than lies between two transmissions. */
enum { SAME_PLACE_SAMPLES = 600 };

/* The same for two packets from one branch, which may follow each other with no lead-in. */
enum { SAME_PACKET_SAMPLES = 32 };

/* Nothing decodes with a smaller share of its bits than its code's rate. A good result is taken to
 * show that this much of that share was there, since the bits are not spread quite evenly. */
static const double SURE_SHARE = 0.8;

/* That rate, for the shortest message, and the shortest strong one. */
static const double LOWEST_PACKET_RATE = 0.25, LOWEST_STRONG_RATE = 0.12;

/* The most that one part of a file is longer than another, with any clock error. */
static const double PART_SPREAD = 1.05;

/* ---- The advisor ---- */

enum {
    /* In symbols: it gives no advice until it has heard so many. */
    LEAST_ADVISED_SYMBOLS = 4096,
    /* In symbols. After a longer pause, it forgets what it had heard. That is a minute at 1,600
     * baud. */
    ADVICE_PAUSE_SYMBOLS = 100000
};

/* In dB: what it always takes off the SNR. More gives slower and safer advice, as with the rest. */
static const double SPARE_DB = 0.5;

/* Below this Es/N0 the lead-in is missed or the carrier is lost now and then, whatever the code. */
static const double LEAST_SYNCHRONISED_DB = -6.5;

/* When it has heard only UNHEARD_SYMBOLS, it also takes off this many dB, and the SNR's deviation.
 * That falls in proportion as it hears more. */
static const double UNHEARD_DB = 2, UNHEARD_SYMBOLS = 8192;

/* In bits for each dB of deviation. The equaliser loses its way in the deepest fades at any SNR, so
 * a bit brings at most 1 less this. That rules out radio-9-10 on HF and in rooms. */
static const double UNEVEN_LOSS = 0.03;

/* Above this Es/N0, the equalised SNR falls short through the receiver's own filters and rounding,
 * and not because the channel is uneven. */
static const double AMPLE_SNR_DB = 35;

/* A limiter's distortion, over that of its third-order term as QPSK shows it. In a hard limiter,
 * QPSK shows a compression of 0.19, and 16QAM has a distortion of -11 dB. */
static const double DISTORTION_FACTOR = 7;

/* ---- The rate control ---- */

enum {
    /* In symbols: how often it decides. Each decision takes a twentieth of a codeword's time. */
    DECISION_SYMBOLS = 10000,
    /* In symbols: how late a decision is, through that and the equaliser's averaging. */
    REACTION_SYMBOLS = 20000,
    /* In symbols: how long a bad stretch counts. Longer loses less in slow fading, and takes longer
     * to speed up after it. */
    STEERING_MEMORY_SYMBOLS = 250000,
    /* In symbols: the span of the line that shows a fall. */
    RECENT_SYMBOLS = 80000,
    /* In symbols: how long after slowing down it does not speed up. */
    HOLDOFF_SYMBOLS = 100000,
    /* In symbols. Advice that is taken up later than this was lost on the way at first. */
    LONGEST_RETURN_SYMBOLS = 300000,
    LEAST_TREND_STRETCHES = 6,
    /* The codewords in a row whose loss is an outage. */
    OUTAGE_LOSSES = 3
};

/* In dB: what each outage adds to the margin of a new setting, and the most that they add together.
 * That falls to 1 / e in so many symbols. */
static const double PENALTY_DB = 1, MOST_PENALTY_DB = 6, PENALTY_SYMBOLS = 1e6;

/* After an outage, it falls back to a setting with at most this share of the rate that failed. */
static const double FALLBACK_SHARE = 0.75;

/* The share of the SNR's variance that a line must explain, or else the SNR is only fading. */
static const double TREND_EXPLAINS = 0.7;

/* What a new setting must have over the present one: in dB to spare, and in horizons for which it
 * holds. A faster one must also multiply the rate by this gain. */
static const double HYSTERESIS_DB = 0.3, NEW_HORIZONS = 2, LEAST_GAIN = 1.1;

#endif
