/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where each bit of a codeword goes, and the sequences that scramble it (docs/format.md).
 * "Wire order" is a codeword after interleaving: its bit j is sent at position j of some frame. */
#ifndef INDEL_DC_DC_SCHEME_H
#define INDEL_DC_DC_SCHEME_H

#include "base/support/memory.h"
#include <indel/scheme.h>

struct indel_scheme {
    indel_pool pool;
    const indel_ldpc_code* code;
    size_t n;            /* the positions in a frame, and on the wire */
    size_t code_bits, k; /* all of those but the standing pilots; the information bits */
    bool standing;       /* there are such pilots */
    uint64_t base;       /* of its seeds */
    size_t period;       /* the number of delays */
    int delays[INDEL_MAX_DELAY_COUNT];
    int max_delay;
    int64_t burst_length;
    uint32_t* interleaver;   /* wire bit j is code bit interleaver[j], unless it is a pilot */
    uint32_t* deinterleaver; /* its inverse */
};

/* With no code, for measuring what its detector gives. */
indel_scheme* indel_scheme_create_uncoded(size_t code_bits, const int* delays, size_t delay_count,
                                          size_t burst_length, indel_error* error);

bool indel_delays_check(const int* delays, size_t count, indel_error* error);

/* Its information bits for each bit of a frame; 0 if it has no code. */
double indel_scheme_rate(const indel_scheme* scheme);

/* Whether it decodes below the noise, and from less than a third of its bits. */
static inline bool indel_scheme_has_low_rate(const indel_scheme* scheme)
{
    return indel_scheme_rate(scheme) < 0.3;
}

/* As indel_scheme_frame_length and indel_scheme_needed_information, for a code of these sizes. */
size_t indel_frame_length_for(size_t code_bits, const int* delays, size_t count);
double indel_information_needed_for(size_t code_bits, size_t k);

/* Information beyond what is needed, with which a detector may take its cheapest way. */
double indel_scheme_ample_margin(const indel_scheme* scheme);

/* The seed of the sequence that scrambles a codeword, in a burst of `codewords`. An index before or
 * after the burst is filler: a word of zeros, scrambled like any other. */
uint64_t indel_scheme_seed(const indel_scheme* scheme, int64_t index, int64_t codewords);

/* The standing pilot that this bit of a burst would be. */
uint8_t indel_scheme_pilot(const indel_scheme* scheme, int64_t bit);

void indel_scheme_idle_frame(const indel_scheme* scheme, uint8_t* bits);

/* Sets the positions of a frame that hold filler or standing pilots, and leaves the others. */
void indel_scheme_put_filler(const indel_scheme* scheme, int64_t frame, int64_t codewords,
                             uint8_t* bits);

#endif
