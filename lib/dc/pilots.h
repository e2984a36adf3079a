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
    float* priors;                       /* n soft bits for each frame, in a ring */
    uint64_t known[INDEL_MAX_DELAY + 1]; /* for each frame, a bit for each delay that has priors */
    uint8_t* kinds;                      /* a period for each delay */
    float* wire;                         /* n values in wire order */
    uint8_t* bits;
    indel_segments* segments; /* if not NULL, it is given the priors too */
    bool segments_only;
    bool mirrored; /* the detector sees each frame from its end to its start */
} indel_pilots;

void indel_pilots_init(indel_pilots* pilots, const indel_scheme* scheme,
                       const indel_kernels* kernels, indel_pool* pool);

/* A frame's filler as n soft bits, with zeros between. `bits` is room for n. */
void indel_filler_priors(const indel_scheme* scheme, int64_t frame, int64_t codewords,
                         uint8_t* bits, float* priors);

/* Takes a frame in, knowing only its filler, in place of the one max_delay + 1 away. The
 * last three fields above stay as they are while frames are in. */
void indel_pilots_enter(indel_pilots* pilots, int64_t frame, int64_t codewords);

/* Sets up the detection, into `wire`, of the codeword's bits in frame index + delay, all but its
 * received side. Returns false if no bit has that delay. */
bool indel_pilots_detection(const indel_pilots* pilots, int64_t index, int delay,
                            indel_detection* detection);

/* The share of a frame's positions that have priors. */
double indel_pilots_share(const indel_pilots* pilots, int64_t frame);

/* Leaves the codeword's odds in `wire`, once the segments have its frames' samples. Returns the
 * number of frames that hold some of it. */
size_t indel_pilots_detect_segments(indel_pilots* pilots, int64_t index, const indel_model* model);

/* From the detector's odds in `wire` to LLRs in wire order. */
void indel_pilots_finish_detection(indel_pilots* pilots);

/* From the LLRs in `wire` to those of the code's bits. */
void indel_pilots_collect(indel_pilots* pilots, int64_t index, float* llrs);

/* From the decoder's output to the frames' priors. */
void indel_pilots_learn(indel_pilots* pilots, int64_t index, const float* extrinsic);

#endif
