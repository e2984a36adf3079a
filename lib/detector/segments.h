/* Runs the BCJR algorithm on long frames of a bounded channel, with one segment of a frame in each
 * vector lane. All lanes then agree on which steps have a prior and which are wanted, and a frame
 * is transposed only once. Each segment finds its first state by a run-up through its neighbour. */
#ifndef INDEL_DETECTOR_SEGMENTS_H
#define INDEL_DETECTOR_SEGMENTS_H

#include <indel/model.h>
#include <stddef.h>
#include <stdint.h>

/* In shorter frames, the run-ups would cost more than they save. */
enum { INDEL_SHORTEST_SEGMENTED = 12000 };

typedef struct indel_segments indel_segments;

/* Position j has the delay delays[j % period]. Frame f is kept until frame f +- frames enters. It
 * needs a model before it runs. */
indel_segments* indel_segments_create(size_t n, const int* delays, size_t period, int frames,
                                      indel_error* error);
void indel_segments_destroy(indel_segments* segments);
void indel_segments_set_model(indel_segments* segments, const indel_model* model);

/* Priors and odds are n values, with room for this many after them. Soft bits run from -1 to +1. */
enum { INDEL_SEGMENTS_SPARE = 16 * 1024 + 256 };

/* A frame enters with priors for the delays whose bits are set in `known`. */
void indel_segments_enter(indel_segments* segments, int64_t frame, const float* priors,
                          uint64_t known);
void indel_segments_receive(indel_segments* segments, int64_t frame, const float* received,
                            ptrdiff_t length);

/* The bits of codeword `index` are those of each delay d in frame index + d. */
void indel_segments_learn(indel_segments* segments, int64_t index, const float* priors);
/* Gives P(1) / P(0), extrinsic, and returns the number of frames that it ran on. */
size_t indel_segments_detect(indel_segments* segments, int64_t index, float* odds);

#endif
