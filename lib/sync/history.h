/* The most recent samples of the received stream, by their position in it. */
#ifndef INDEL_SYNC_HISTORY_H
#define INDEL_SYNC_HISTORY_H

#include "kernels/kernels.h"
#include "support/memory.h"
#include <stdint.h>

typedef struct {
    uint16_t* ring; /* the top half of each sample's float */
    int64_t capacity;
    int64_t end; /* the number of samples so far */
    bool soft;   /* they are LLRs, and not bits */
} indel_history;

void indel_history_init(indel_history* history, int64_t capacity, indel_pool* pool);

/* Bits are kept as -1 and +1. */
void indel_history_write_bits(indel_history* history, const uint8_t* bits, size_t count);

/* NaN is kept as 0, and infinity as a large number. */
void indel_history_write_llrs(indel_history* history, const float* llrs, size_t count);

/* Samples that are not there, or no longer, read as 0. */
void indel_history_read(const indel_history* history, int64_t first, size_t count, float* samples);

/* One way to look at the stream. Mirrored, position x is the stream's position -1 - x. */
typedef struct {
    const indel_history* history;
    const indel_kernels* kernels;
    bool mirrored;
    bool inverted;
} indel_view;

/* Gives soft bits, from -1 to +1. LLRs are multiplied by `scale` first. */
void indel_view_read(const indel_view* view, int64_t first, size_t count, float scale, float* soft);

#endif
