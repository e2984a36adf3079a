/* Where each bit of a codeword goes, and the sequences that scramble it (docs/format.md).
 * "Wire order" is a codeword after interleaving: its bit j is sent at position j of some frame. */
#ifndef INDEL_DC_SCHEME_INTERNAL_H
#define INDEL_DC_SCHEME_INTERNAL_H

#include "support/memory.h"
#include <indel/scheme.h>

struct indel_scheme {
    indel_pool pool;
    const indel_ldpc_code* code;
    size_t n, k;
    size_t period; /* the number of delays */
    int delays[INDEL_MAX_DELAY_COUNT];
    int max_delay;
    int64_t burst_length;
    uint32_t* interleaver;   /* wire bit j is code bit interleaver[j] */
    uint32_t* deinterleaver; /* its inverse */
};

bool indel_delays_check(const int* delays, size_t count, indel_error* error);

/* The seed of the sequence that scrambles a codeword, in a burst of `codewords`. An index before or
 * after the burst is filler: a word of zeros, scrambled like any other. */
uint64_t indel_scheme_seed(int64_t index, int64_t codewords);

void indel_scheme_idle_frame(const indel_scheme* scheme, uint8_t* bits);

/* Sets the positions of a frame that hold filler, and leaves the others. */
void indel_scheme_put_filler(const indel_scheme* scheme, int64_t frame, int64_t codewords,
                             uint8_t* bits);

#endif
