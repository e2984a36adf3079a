/* Learns the channel's rates, and the scale of soft input, by maximum likelihood on short pieces of
 * frames whose bits are known. */
#ifndef INDEL_SYNC_ESTIMATOR_H
#define INDEL_SYNC_ESTIMATOR_H

#include "sync/history.h"
#include <indel/chain.h>

enum { INDEL_PIECES = 16 };

typedef struct indel_estimator indel_estimator;

typedef struct {
    const float* priors;
    int64_t position; /* near where it begins in the view */
} indel_piece;

indel_estimator* indel_estimator_create(size_t n, indel_error* error);
void indel_estimator_destroy(indel_estimator* estimator);

int64_t indel_estimator_piece_length(const indel_estimator* estimator);

/* A scale under which the LLRs from this position on are of a usual size. */
double indel_estimator_guess_scale(indel_estimator* estimator, const indel_view* view,
                                   int64_t position);

/* Moves the scale, and with `rates` those too, towards what INDEL_PIECES pieces say: by this share
 * of the way, at least. The slope is p_ins - p_del, which the frames' lengths give. */
void indel_estimator_update(indel_estimator* estimator, const indel_view* view,
                            const indel_piece* pieces, double slope, bool rates, double gain,
                            indel_estimate* estimate);

#endif
