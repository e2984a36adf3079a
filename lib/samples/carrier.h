/* Turns symbols so that BPSK lies along I, and QPSK on the diagonals. Which way round they then
 * are is left to the aligner. */
#ifndef INDEL_SAMPLES_CARRIER_H
#define INDEL_SAMPLES_CARRIER_H

#include "samples/blocks.h"

/* `order` is 2 or 4. Goes on from `angle`, in radians, and returns where that ends. */
float indel_square_up(float* i, float* q, int blocks, int order, float angle);

#endif
