/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoder of one message, which takes turns with a detector. It sets the detector a job: to
 * give the LLRs of the message's first bits, from their priors. It first learns the message's size,
 * from ever longer jobs. Then it decodes, and its soft bits are the next job's pilots. */
#ifndef INDEL_MESSAGE_MESSAGE_DECODER_H
#define INDEL_MESSAGE_MESSAGE_DECODER_H

#include "code/dc/pilots.h"
#include "link/message/message_layout.h"
#include "link/message/soft_combiner.h"
#include <indel/ldpc_decoder.h>

/* How the work is shared between a detector and the decoder. */
typedef struct {
    int rounds;     /* the most detections */
    int iterations; /* of the decoder, between two */
    float damping;  /* that its soft bits are scaled by */
} indel_turbo_schedule;

/* What the detector is asked for. It writes the LLR buffer, and reads the rest. */
typedef struct {
    indel_scheme frame; /* the bits to detect, as if they were the only frame of a scheme */
    indel_pilots pilots;
    indel_llr_buffer llr_buffer;
    int round;     /* at this frame; the priors of round 0 have no guesses */
    bool has_size; /* the frame is a whole message, of the size that is being tried */
} indel_message_job;

/* The detector adds what it has measured of the channel. */
typedef struct {
    indel_packet packet;
    indel_message_details details;
    bool is_sure; /* of the size, and so that there is a message */
} indel_message_result;

enum { INDEL_MAX_GUESSED_SIZES = 3 };

typedef struct {
    indel_message_job job;
    indel_message_result result;
    indel_turbo_schedule turbo_schedule;

    int64_t size_search_bits; /* that the size was judged by */
    indel_message_size size;  /* that is being tried; its lift is 0 during the search */
    float score;              /* the best that any size has had, in nats */
    indel_message_size failed[INDEL_MAX_GUESSED_SIZES]; /* those that did not decode */
    int failures;

    indel_message_code code;
    indel_ldpc_decoder* ldpc;
    int8_t* priors;
    uint8_t *bits, *contents;
    float *llrs, *extrinsic;
    float* first_llrs; /* of round 0, which owe nothing to any guess */
    float* combined;   /* the sum of those of earlier copies */
    bool combining;    /* that is being added in */
    bool patient;
    float best_information; /* in its guesses so far, */
    int best_round;         /* and when that was */
    indel_soft_combiner combiner;
} indel_message_decoder;

/* It must not move, and must be freed. */
void indel_message_decoder_init(indel_message_decoder* decoder, indel_turbo_schedule schedule,
                                const indel_kernels* kernels, indel_pool* pool);
void indel_message_decoder_free(indel_message_decoder* decoder);

/* For a message that begins at this bit of a symbol. The position is only for its result. */
void indel_message_decoder_start(indel_message_decoder* decoder, const indel_alphabet* alphabet,
                                 int bit_offset, int64_t position);

/* Lays the pilots out anew, for other symbols. */
void indel_message_decoder_set_symbols(indel_message_decoder* decoder,
                                       const indel_alphabet* alphabet, int bit_offset);

/* For a job that has no size: whether its pilots include a strong message's second markers. Each
 * such job begins without them. */
void indel_message_decoder_assume_strong(indel_message_decoder* decoder, bool strong);

/* Says that the frame has all its samples, and that the detector will fit the rates of its slips.
 * Poor LLRs in round 0 are then no reason to give up. */
static inline void indel_message_decoder_set_patient(indel_message_decoder* decoder, bool patient)
{
    decoder->patient = patient;
}

static inline const indel_message_job*
indel_message_decoder_job(const indel_message_decoder* decoder)
{
    return &decoder->job;
}

static inline indel_message_result* indel_message_decoder_result(indel_message_decoder* decoder)
{
    return &decoder->result;
}

/* The same, for reading. */
static inline const indel_message_result*
indel_message_decoder_peek(const indel_message_decoder* decoder)
{
    return &decoder->result;
}

typedef enum {
    INDEL_DETECT_AGAIN,    /* the job has other priors, and perhaps another frame */
    INDEL_MESSAGE_DECODED, /* and all its bits are pilots now */
    INDEL_MESSAGE_UNDECODED
} indel_message_outcome;

/* Takes the LLRs in the job's buffer. */
indel_message_outcome indel_message_decoder_take(indel_message_decoder* decoder);

/* After a failure: goes back to round 0, for a detector that has more samples now. */
void indel_message_decoder_retry(indel_message_decoder* decoder);

/* After a failure: sets a longer job, to find another size. Returns false if there can be none. */
bool indel_message_decoder_try_another_size(indel_message_decoder* decoder);

/* After the last failure. Returns whether there surely was a message. */
bool indel_message_decoder_give_up(indel_message_decoder* decoder);

/* What a receiver that runs this decoder has come to. */
typedef enum {
    INDEL_MESSAGE_PENDING, /* it needs more samples */
    INDEL_MESSAGE_READY,   /* good or lost */
    INDEL_MESSAGE_ABSENT
} indel_message_state;

#endif
