/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells from a detector's output, in wire order and still scrambled, which word it is. */
#ifndef INDEL_DC_IDENTIFY_H
#define INDEL_DC_IDENTIFY_H

#include "code/dc/llr_buffer.h"

enum { INDEL_TAIL_TEST_BITS = 1024 }; /* that tell a tail */

/* The step between so many code bits that are spread over the codeword. A designed code's first
 * bits may all have the largest delay, of which a tail has none. */
static inline size_t indel_sampling_step(const indel_scheme* scheme, size_t count)
{
    return scheme->code_bits > count ? scheme->code_bits / count : 1;
}

/* Whether it is the filler that follows a burst's last codeword. */
bool indel_identify_tail(const indel_llr_buffer* llr_buffer);

/* The index in its burst whose scrambler makes the checks hold best, or -1. */
int64_t indel_identify_index(const indel_scheme* scheme, const float* llrs);

#endif
