/* What a receiver is given. */
#ifndef INDEL_SAMPLES_INPUT_H
#define INDEL_SAMPLES_INPUT_H

#include <stddef.h>

typedef enum {
    INDEL_INPUT_BITS, /* a byte each */
    INDEL_INPUT_SOFT, /* a float each */
    INDEL_INPUT_BPSK, /* two floats each, for one bit */
    INDEL_INPUT_QPSK  /* two floats each, for two bits */
} indel_input;

typedef struct {
    indel_input kind;
    const void* items;
    size_t count;
} indel_samples;

#endif
