/* Proposes places where a frame of filler may lie, at a few operations for each sample. A seed is a
 * short run of its known bits. Every position of the stream is looked up in a table of them, and a
 * candidate is two that agree. A frame with too few known bits has a candidate everywhere. */
#ifndef INDEL_BARE_SEEDS_H
#define INDEL_BARE_SEEDS_H

#include "dc/scheme.h"
#include "samples/history.h"

typedef struct indel_seeds indel_seeds;

typedef struct {
    int64_t place;    /* in the frame */
    int64_t position; /* of that bit in the stream */
    bool paired;      /* it is there only as QPSK, with an odd turn or mirrored */
    bool mirrored;
} indel_candidate;

/* Returns whether to stop at this one. */
typedef bool indel_candidate_test(void* context, const indel_candidate* candidate);

/* For a burst's first frame, or its last. */
indel_seeds* indel_seeds_create(const indel_scheme* scheme, bool tail, indel_pool* pool);

enum { INDEL_LONGEST_SCAN = 1 << 14 };

/* The signs of a stretch of the stream, as they are and with each pair swapped. */
typedef struct {
    int64_t first, count;
    bool qpsk; /* the input is known to be */
    uint64_t words[2][INDEL_LONGEST_SCAN / 64 + 2];
} indel_signs;

/* `first` is even. It reads 128 samples more than the count. */
void indel_signs_read(indel_signs* signs, const indel_history* history, int64_t first,
                      int64_t count);

/* Tests the candidates before `end`, in order. Returns the position where it stopped, or `end`. */
int64_t indel_seeds_scan(indel_seeds* seeds, const indel_signs* signs, int64_t end,
                         indel_candidate_test* test, void* context);

#endif
