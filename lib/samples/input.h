/* A run of a receiver's input. */
#ifndef INDEL_SAMPLES_INPUT_H
#define INDEL_SAMPLES_INPUT_H

#include "symbols/alphabets.h"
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

/* The symbols that it is expected to have. */
static inline const indel_alphabet* indel_input_alphabet(indel_input kind)
{
    return kind == INDEL_INPUT_QPSK ? &INDEL_BIT_PAIRS : &INDEL_SINGLE_BITS;
}

static inline int indel_item_bits(indel_input kind)
{
    return indel_input_alphabet(kind)->bits;
}

#endif
