/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Receives one message from a bare stream, with the stages of the drift detector. Positions are
 * those of the history. */
#ifndef INDEL_MESSAGE_DRIFT_MESSAGE_H
#define INDEL_MESSAGE_DRIFT_MESSAGE_H

#include "detect/drift/aligner.h"
#include "detect/drift/map_detector.h"
#include "detect/drift/model_estimator.h"
#include "link/message/message_decoder.h"

/* Where a preamble was found. */
typedef struct {
    const indel_alphabet* alphabet; /* single bits, unless it has points */
    int64_t position;               /* of its first bit, if the preamble had no slip */
    indel_gain gain;                /* of points */
    bool sure;                      /* noise would not have matched so well */
} indel_message_start;

typedef struct {
    indel_message_decoder decoder;
    const indel_message_job* job; /* the decoder's */
    indel_aligner aligner;
    indel_burst burst;
    indel_path path;
    indel_model_estimator estimator;
    indel_map_detector detector;
    indel_message_start start;
    int64_t position;     /* of its frame, which is later if what was found is a leader */
    float evidence;       /* for its path, in nats */
    int64_t needed;       /* the position that the history must reach */
    int64_t bits;         /* of the frame, that are followed */
    bool has_waited;      /* for all the samples that can be the message's */
    bool has_begun_again; /* since it found dropouts */
} indel_drift_message;

/* It must not move, and must be freed. */
void indel_drift_message_init(indel_drift_message* receiver, const indel_history* history,
                              const indel_kernels* kernels, indel_pool* pool);
void indel_drift_message_free(indel_drift_message* receiver);

void indel_drift_message_start(indel_drift_message* receiver, indel_message_start start);

/* Goes as far as the history allows. With `input_ended`, no more samples are the message's. */
indel_message_state indel_drift_message_run(indel_drift_message* receiver, bool input_ended);

/* While it is pending: the position that it waits for. */
static inline int64_t indel_drift_message_needs(const indel_drift_message* receiver)
{
    return receiver->needed;
}

const indel_message_result* indel_drift_message_result(const indel_drift_message* receiver);

/* After a good message: a position near its end, and not past that. */
int64_t indel_drift_message_end(const indel_drift_message* receiver);

#endif
