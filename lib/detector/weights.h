/* From a channel model to the weights of one trellis step. */
#ifndef INDEL_DETECTOR_WEIGHTS_H
#define INDEL_DETECTOR_WEIGHTS_H

#include "kernels/kernels.h"
#include <indel/model.h>

/* For the drifts of a bounded channel, which reflect. */
indel_step_weights indel_weights_bounded(const indel_model* model);

/* For 2 * reach + 1 drifts of an unbounded channel. Paths that leave them are dropped. */
indel_step_weights indel_weights_open(const indel_model* model, int reach);

#endif
