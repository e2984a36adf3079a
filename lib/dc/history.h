/* The most recent samples of the received stream, by their position in it. */
#ifndef INDEL_DC_HISTORY_H
#define INDEL_DC_HISTORY_H

#include "support/memory.h"
#include <stdint.h>

typedef struct {
    uint16_t* ring; /* the top half of each sample's float */
    int64_t capacity;
    int64_t end; /* the number of samples so far */
} indel_history;

void indel_history_init(indel_history* history, int64_t capacity, indel_pool* pool);

/* Bits are kept as -1 and +1. */
void indel_history_write_bits(indel_history* history, const uint8_t* bits, size_t count);

/* Samples that are not there, or no longer, read as 0. */
void indel_history_read(const indel_history* history, int64_t first, size_t count, float* samples);

#endif
