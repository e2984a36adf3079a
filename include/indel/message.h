/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Messages: packets of format 2 (docs/format.md). Each is one LDPC codeword of a fitting length,
 * among markers. So it outlasts fades and jumps, and a modem can equalise it. */
#ifndef INDEL_MESSAGE_H
#define INDEL_MESSAGE_H

#include <indel/packet.h>

INDEL_BEGIN_API

enum {
    INDEL_MESSAGE_FORMAT = 2,
    INDEL_MESSAGE_MAX_BYTES = 5000,
    INDEL_STRONG_MESSAGE_MAX_BYTES = 2500,
    INDEL_MESSAGE_MAX_BITS = 96912,
    INDEL_MOST_REPEATED = 4
};

/* Where a message belongs, if it is a part of a file. */
typedef struct {
    uint32_t identity, check; /* of the file, as a stream has them */
    uint64_t offset, size;    /* of this part, and of the file; both below 2^40 */
    uint8_t before, after;    /* the parts that are sent with this one, up to 255 */
} indel_part;

/* The channel bits of a message of `size` bytes, or 0 if that is over INDEL_MESSAGE_MAX_BYTES. */
size_t indel_message_length(size_t size, bool is_part);

/* Writes a message's channel bits, for which `bits` needs room. `part` is NULL unless it is a part
 * of a file. It fails if the size or the part is out of range. */
bool indel_message_encode(const uint8_t* bytes, size_t size, const indel_part* part, uint8_t* bits,
                          indel_error* error);

/* A strong message takes about twice the channel bits, and bears twice the slips. A receiver tells
 * it by itself. */
typedef enum { INDEL_ORDINARY, INDEL_STRONG } indel_strength;

/* INDEL_MESSAGE_MAX_BYTES, or INDEL_STRONG_MESSAGE_MAX_BYTES. */
size_t indel_message_max_bytes(indel_strength strength);

/* The two functions above, for a message of either strength. */
size_t indel_message_length_as(indel_strength strength, size_t size, bool is_part);
bool indel_message_encode_as(indel_strength strength, const uint8_t* bytes, size_t size,
                             const indel_part* part, uint8_t* bits, indel_error* error);

/* Before its first input: makes a packet receiver give messages too. They are packets of up to
 * INDEL_MESSAGE_MAX_BYTES, whose effort counts the decoder's iterations. */
bool indel_packet_receiver_accept_messages(indel_packet_receiver* receiver, indel_error* error);

/* What a message has that a packet of format 1 does not. */
typedef struct {
    int format;    /* of the packet: 1, or INDEL_MESSAGE_FORMAT */
    size_t length; /* in channel bits, from its last preamble on; 0 for format 1, or if it is not
                      known */
    /* For a good one. */
    double information; /* that each code bit brought at first */
    bool is_part;
    indel_part part;
    int repeat_count;
    int64_t repeats[INDEL_MOST_REPEATED]; /* the positions of lost messages that were this one */
    double dropout_bits;     /* that each lost buffer took, if several were lost; or else 0 */
    indel_strength strength; /* also of a lost one whose length is known */
} indel_message_details;

/* Of the packet that was read last. */
indel_message_details indel_packet_receiver_details(const indel_packet_receiver* receiver);

INDEL_END_API

#endif
