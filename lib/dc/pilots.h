/* What the receiver knows of the max_delay + 1 frames that hold the codeword at hand. */
#ifndef INDEL_DC_PILOTS_H
#define INDEL_DC_PILOTS_H

#include "dc/scheme.h"
#include "detector/segments.h"
#include "detector/trellis.h"
#include "kernels/kernels.h"

typedef struct {
    const indel_scheme* scheme;
    const indel_kernels* kernels;
    float* priors;   /* n soft bits for each frame, in a ring */
    uint8_t* wanted; /* for each delay, which of the period's positions have it */
    float* wire;     /* n values in wire order */
    uint8_t* bits;
    indel_segments* segments; /* if not NULL, it holds the priors instead */
    bool mirrored;            /* the detector sees each frame from its end to its start */
} indel_pilots;

void indel_pilots_init(indel_pilots* pilots, const indel_scheme* scheme,
                       const indel_kernels* kernels, indel_pool* pool);

/* A frame's filler as n soft bits, with zeros between. `bits` is room for n. */
void indel_filler_priors(const indel_scheme* scheme, int64_t frame, int64_t codewords,
                         uint8_t* bits, float* priors);

/* Call this before the frames are entered. */
void indel_pilots_mirror(indel_pilots* pilots, bool mirrored);

/* Takes a frame in, knowing only its filler, in place of the one max_delay + 1 away. */
void indel_pilots_enter(indel_pilots* pilots, int64_t frame, int64_t codewords);

/* Sets up the detection, into `wire`, of the codeword's bits in frame index + delay, all but its
 * received side. Returns false if no bit has that delay. */
bool indel_pilots_detection(const indel_pilots* pilots, int64_t index, int delay,
                            indel_detection* detection);

/* From the detector's odds in `wire` to LLRs in wire order. */
void indel_pilots_finish_detection(indel_pilots* pilots);

/* From the LLRs in `wire` to those of the code's bits. */
void indel_pilots_collect(indel_pilots* pilots, int64_t index, float* llrs);

/* From the decoder's output to the frames' priors. */
void indel_pilots_learn(indel_pilots* pilots, int64_t index, const float* extrinsic);

#endif
