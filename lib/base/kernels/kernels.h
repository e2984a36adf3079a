/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The inner loops. Each is written once, over the types of vector.h, and compiled for each
 * instruction set. A "vector" here is `lanes` floats, aligned, one for each frame or segment. */
#ifndef INDEL_KERNELS_KERNELS_H
#define INDEL_KERNELS_KERNELS_H

#include "base/kernels/band.h"
#include "base/kernels/levels.h"
#include "base/kernels/matching.h"
#include "base/kernels/sieve.h"
#include "base/kernels/waves.h"
#include <indel/ldpc_code.h>
#include <indel/model.h>
#include <stddef.h>

enum {
    INDEL_MAX_LANES = 16,
    INDEL_MAX_STATES = 2 * INDEL_MAX_DRIFT + 1,
    INDEL_LLR_UNIT = 49,   /* the decoder's 16-bit value for an LLR of 1 */
    INDEL_COLUMN_PAD = 32, /* the most 16-bit values in one vector */
    INDEL_SLIDES = 64      /* the outputs of one sliding correlation */
};

/* One trellis step weighs the ways into drift d as
 *     up * a[d - 1] + down * a[d + 1] + (pass + match * prior * received) * a[d],
 * where prior and received are soft bits, from -1 (surely 0) to +1 (surely 1). */
typedef struct {
    int states;
    float up, down;
    float lowest_up, highest_down; /* take their place out of the first and the last state */
    float pass, match;
    int safe_steps;  /* how many steps grow a state by less than 1e16; 2 or more */
    double log_unit; /* of the probability that a weight of 1 stands for */
} indel_step_weights;

/* The kinds of step, as bits: some lane needs its output; no lane has a prior, and none is read. */
enum { INDEL_WANTED = 1, INDEL_BLANK = 2 };

static inline size_t indel_count_wanted(const uint8_t* kinds, ptrdiff_t steps)
{
    uint32_t count = 0; /* narrow, so that more steps fit in a vector */
    for (ptrdiff_t i = 0; i < steps; i++)
        count += kinds[i] & INDEL_WANTED;
    return count;
}

/* A run of steps, in all lanes at once. */
typedef struct {
    int steps;
    const float* priors;   /* a vector for each step */
    const float* received; /* vector i + d is what state d sees at step i */
    const uint8_t* kinds;  /* for each step */
    float* state;          /* a vector for each state; carried through the run */
    float* kept;           /* the forward state before each wanted step; NULL for no outputs */
    float* odds;           /* from backward: P(1) / P(0), extrinsic; a vector for each step */
    const float* const*
        ahead;          /* 2 * lanes rows of `steps` floats that will be needed next, or NULL */
    int32_t* exponents; /* for each lane, counts the halvings that kept its state in range */
} indel_span;

/* One edge of each check in a layer. Check z reads values[source + (z + rotation) % lift], and
 * writes values[target + z]. A buffer holds `lift` values and then repeats its start, for a
 * vector's length. */
typedef struct {
    int32_t source, rotation, target;
} indel_route;

typedef struct {
    int degree;
    int lift;
    int16_t limit; /* on a message's magnitude */
    int16_t* values;
    const indel_route* routes;
    int16_t* messages;       /* degree * lift, with lift rounded up to INDEL_COLUMN_PAD */
    const indel_route* next; /* of the layer that will follow, to fetch ahead */
    int next_degree;
} indel_layer;

/* Checks of one degree that share no bit, with a codeword in each 16-bit lane. */
enum { INDEL_CHECK_GROUP = 4 };

typedef struct {
    int degree;
    int count; /* 1, or INDEL_CHECK_GROUP */
} indel_check_group;

typedef struct {
    size_t group_count;
    const indel_check_group* groups;
    /* Of each group in turn: every check's first, then every second, and so on. Zeros follow, as
     * many as the last group has bits. */
    const uint32_t* bits;
    int16_t limit;
    int16_t* values;     /* a vector for each bit */
    int16_t* messages;   /* a vector for each edge, in the order of `bits` */
    const int16_t* kept; /* a vector: 0 where the messages are to be forgotten, and otherwise -1 */
    bool rough;          /* a message may be off by four times as much */
} indel_interleaved;

/* Bit j of a codeword is item j of the frame delays[j], or of none if that is below 0. */
typedef struct {
    int64_t length;
    const int8_t* delays;
    int count;
    void* const* starts;
} indel_frames;

typedef struct {
    const char* name;
    int lanes;

    /* Vector i of `out` gets rows[lane][i]. The count is a multiple of `lanes`. */
    void (*transpose)(const float* const* rows, int count, float* out);
    /* The reverse, for any count, into rows that follow one another. It reads whole squares. */
    void (*untranspose)(const float* vectors, int count, float* rows);
    void (*forward)(const indel_step_weights* weights, const indel_span* span);
    void (*backward)(const indel_step_weights* weights, const indel_span* span);

    /* Runs over a tile in each lane of the batch: forward for a direction of +1, and backward for
     * -1. Going forward leaves batch->forward_states after the states that it stored, and going
     * backward, before those it used. */
    void (*run_tiles)(const indel_band* band, indel_tile_batch* batch, int direction);

    /* The log-likelihood ratio of these priors against none, in nats. */
    float (*slip_free_evidence)(const indel_slip_free_tile* tile, const int8_t* priors);
    /* P(1) / P(0) for each bit, from `least` to its inverse, as the top halves of floats. */
    void (*slip_free_odds)(const indel_slip_free_tile* tile, float least, uint16_t* odds);

    /* From frames of such odds, to LLRs. A bit that is in no frame gets 0. */
    void (*collect)(const indel_frames* frames, float* llrs);
    /* From soft bits, to frames of priors. */
    void (*distribute)(const indel_frames* frames, const float* soft);

    /* Gives a tile's odds, each with the priors of its symbol's other bits, and its measurement. */
    void (*demap)(indel_demapping* tile);
    /* The first of `count` starts at which the taps, or their conjugates, explain more than this
     * share of the power under them; or `count`. */
    int (*correlate)(const indel_replica_taps* taps, const indel_symbol* symbols, int count,
                     float least);
    /* out[k] is the sum of taps[i] * in[k + 2 i], for a multiple of 32 taps. Returns the largest
     * magnitude among them. */
    float (*slide)(const float* in, const float* taps, int count, float* out);
    /* Takes a chunk of samples at most, and fills in `found` for each. Returns a bit for each,
     * which is set if a pattern or a word ends there. */
    uint64_t (*match)(indel_matcher* matcher, const int8_t* samples, int count, indel_match* found);
    /* Lists the windows whose n-grams pass the filter, in order, and returns how many. Window i has
     * its low half at windows[i], and its high half 32 further on. It reads whole vectors. */
    int (*sieve)(const indel_sieve* sieve, const uint32_t* windows, int count, uint16_t* passed);

    /* Updates the layer's messages by the sum-product rule, and with them the posteriors. */
    void (*update_layer)(const indel_layer* layer);
    /* Whether every check holds, with no posterior at zero. */
    bool (*check_layer)(const indel_layer* layer);

    /* The same two for all checks. The second keeps those of these lanes in which all hold. */
    void (*update_interleaved)(const indel_interleaved* words);
    uint32_t (*check_interleaved)(const indel_interleaved* words, uint32_t lanes);

    /* tanh(llr / 2), and 0 for NaN. */
    void (*soften)(const float* llrs, size_t count, float* soft);
    /* llr * INDEL_LLR_UNIT, rounded and clipped to +-limit, and 0 for NaN. */
    void (*quantize)(const float* llrs, size_t count, int16_t limit, int16_t* out);
    /* The mean information in these LLRs, in bits, given the signs of the true values. */
    float (*information)(const float* llrs, const float* decided, size_t count);

    /* From symbols to their two parts. */
    void (*separate)(const float* pairs, int count, float* first, float* second);
    /* These three take whole blocks, aligned. In `raw`, NaN is a value that is missing. It becomes
     * 0, and so does any block that is constant, or whose level takes a step. Magnitudes past 1e15
     * are cut to that. */
    void (*remove_offset)(const float* raw, int blocks, float* values);
    /* Gives a value for each bit, with BPSK (order 2) rotated along I, and QPSK (order 4) onto the
     * diagonals. It goes on from the first of `phasors`, and sets one for each block. */
    void (*derotate)(const float* in_phase, const float* quadrature, int blocks, int order,
                     indel_phasor* phasors, float* values);
    /* Sets spikes to 0, and gives LLRs in units of 1 / INDEL_SAMPLE_UNIT. A 0 counts for
     * nothing. */
    void (*scale_to_llrs)(float* values, int blocks, indel_block_levels* levels, int8_t* samples);

    /* Output k is the filter for the fraction of position + k * step, from that whole sample on. */
    void (*resample)(const indel_polyphase* bank, const float* in, double position, double step,
                     int count, float* out);
    /* Multiplies sample k by gain * exp(i (phase + k * cfo)). */
    void (*rotate)(const float* in, int count, double phase, double cfo, float gain, float* out);
    void (*estimate_symbols)(const indel_soft_symbols* job);
    /* From a block's measurements and a predicted state, gives the next block's, which may be in
     * the same place. Returns the measurements' log-likelihood, less a constant. */
    float (*filter_taps)(const indel_tap_model* model, const float* block, const float* state,
                         float* next);
    /* Goes back over a filtered block. `adjoint` has a state's rows, and starts as 0. Gives the
     * smoothed taps, and returns the sum of their variances. */
    float (*smooth_taps)(const indel_tap_model* model, const float* block, float* adjoint,
                         float* taps);
} indel_kernels;

const indel_kernels* indel_kernels_select(indel_error* error);

#endif
