/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where a message's bits lie (docs/format.md). After the preamble come groups, each of a marker and
 * ten more bits. Those of the first groups tell the size, and the rest are the codeword's. A strong
 * message has a second marker in each of those groups, and a code of a lower rate.
 *
 * Its preamble is also sent twice, since one would be missed on links that its code bears. The
 * first copy is its leader. Bits count from the second. */
#ifndef INDEL_MESSAGE_MESSAGE_LAYOUT_H
#define INDEL_MESSAGE_MESSAGE_LAYOUT_H

#include "code/dc/dc_scheme.h"

/* Lengths are in bits. */
enum {
    INDEL_SMALLEST_LIFT = 8,
    INDEL_LARGEST_LIFT = 2016,
    INDEL_MESSAGE_COLUMNS = 40, /* of a code that is not strong; a strong one has fewer */
    INDEL_MESSAGE_PREAMBLE = 96,
    INDEL_MARKER = 2,
    INDEL_GROUP = 12,
    INDEL_MESSAGE_HEAD = INDEL_MESSAGE_PREAMBLE + 4 * INDEL_GROUP
};

/* A message's size is the lift of its code, and its strength. A lift of 0 stands for any. */
typedef struct {
    int lift;
    bool strong;
} indel_message_size;

static inline bool indel_is_same_size(indel_message_size a, indel_message_size b)
{
    return a.lift == b.lift && a.strong == b.strong;
}

/* The one after this, which is past the largest at last. */
int indel_lift_after(int lift);

/* The smallest that holds so many bytes, with the header and the CRC. */
indel_message_size indel_size_for(size_t bytes, bool strong);

size_t indel_size_capacity(indel_message_size size);

static inline int indel_leader_length(bool strong)
{
    return strong ? INDEL_MESSAGE_PREAMBLE : 0;
}

/* Without any leader. */
static inline int64_t indel_lift_length(int lift)
{
    return INDEL_MESSAGE_HEAD +
           (int64_t)lift * INDEL_MESSAGE_COLUMNS / (INDEL_GROUP - INDEL_MARKER) * INDEL_GROUP;
}

/* The first bit from this one on that depends on the size, and on nothing else. */
int64_t indel_next_size_bit(int64_t bit);

/* Whether a strong message has its second marker here. Those are the same for every lift. */
bool indel_is_strong_marker(int64_t bit);

/* -1 for a 0 and +1 for a 1, or 0 if the codeword decides. With a lift of 0, the bits that tell the
 * size give 0 too. */
int indel_message_sign(indel_message_size size, int64_t bit);

/* The code of one size, and the scheme whose only frame follows the head. Starts as {0}. */
typedef struct {
    indel_message_size size;
    indel_ldpc_code* code;
    indel_scheme* scheme;
} indel_message_code;

/* It must be freed even if this fails. */
bool indel_message_code_init(indel_message_code* code, indel_message_size size, indel_error* error);
void indel_message_code_free(indel_message_code* code);

#endif
