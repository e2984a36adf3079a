/* The offset, level and noise of soft values, judged from the values alone. Each function takes
 * whole blocks. */
#ifndef INDEL_SAMPLES_LEVELS_H
#define INDEL_SAMPLES_LEVELS_H

#include "samples/blocks.h"
#include "samples/history.h"

/* NaN is a value that is missing. It becomes 0, and so does any block that is constant. */
void indel_remove_offset(float* values, int blocks);

/* Gives each block's levels, for one sample, and sets spikes to 0. A 0 has no say. */
void indel_measure_levels(float* values, int blocks, indel_levels* levels);

#endif
