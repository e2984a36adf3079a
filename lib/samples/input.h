/* A run of a receiver's input. */
#ifndef INDEL_SAMPLES_INPUT_H
#define INDEL_SAMPLES_INPUT_H

#include <indel/input.h>
#include <stddef.h>

typedef struct {
    indel_input kind;
    const void* items;
    size_t count;
} indel_samples;

static inline size_t indel_item_size(indel_input kind)
{
    return kind == INDEL_INPUT_BITS ? 1 : (kind == INDEL_INPUT_SOFT ? 1 : 2) * sizeof(float);
}

static inline int indel_item_bits(indel_input kind)
{
    return kind == INDEL_INPUT_QPSK ? 2 : 1;
}

#endif
