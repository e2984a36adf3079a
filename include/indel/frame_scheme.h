/* The rivals of delayed coding: one codeword to a frame, with or without markers. Threads may share
 * a scheme. */
#ifndef INDEL_FRAME_SCHEME_H
#define INDEL_FRAME_SCHEME_H

#include <indel/ldpc_code.h>

INDEL_BEGIN_API

enum { INDEL_NO_MARKERS = 0, INDEL_MAX_MARKER_SPACING = 1000 };

typedef struct indel_frame_scheme indel_frame_scheme;

/* The marker 01 follows every marker_spacing (the paper's d) code bits. The code must outlive the
 * scheme, and the scheme all that is made from it. */
indel_frame_scheme* indel_frame_scheme_create(const indel_ldpc_code* code, int marker_spacing,
                                              indel_error* error);
void indel_frame_scheme_destroy(indel_frame_scheme* scheme);

/* The bits in a frame. */
size_t indel_frame_scheme_length(const indel_frame_scheme* scheme);

/* Interleaves a codeword, scrambles it as the frame with this number, and adds the markers. */
bool indel_frame_scheme_encode(const indel_frame_scheme* scheme, const uint8_t* word,
                               uint64_t number, uint8_t* frame, indel_error* error);

INDEL_END_API
#endif
