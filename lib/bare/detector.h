/* Gives a codeword's LLRs along a path: the samples' own where that is sure, the trellis where it
 * is not, and nothing in its gaps. It refines the path as it goes. */
#ifndef INDEL_BARE_DETECTOR_H
#define INDEL_BARE_DETECTOR_H

#include "bare/pieces.h"

typedef struct {
    indel_smoother smoother;
    indel_gain_filter* filters; /* a ring like the path */
} indel_bare_detector;

void indel_bare_detector_init(indel_bare_detector* detector, const indel_pilots* pilots,
                              indel_pool* pool);

/* Before another burst or message. */
void indel_bare_detector_forget(indel_bare_detector* detector);

void indel_detect_along(indel_bare_detector* detector, const indel_burst* burst,
                        indel_window window, int64_t index, indel_short_cuts short_cuts,
                        indel_wire* wire);

/* A decoder that fails may be sure and wrong, and in a symbol of many bits one such guess refutes a
 * gain that is right. So its soft bits are scaled to agree with the last detection as often as they
 * claim to. */
void indel_temper_guesses(const indel_bare_detector* detector, const indel_pilots* pilots,
                          int64_t index, indel_wire* wire);

#endif
