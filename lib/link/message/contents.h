/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A message's information bytes: header, payload, padding and CRC (docs/format.md). */
#ifndef INDEL_MESSAGE_CONTENTS_H
#define INDEL_MESSAGE_CONTENTS_H

#include "link/message/message_layout.h"
#include <indel/message.h>

/* The bytes that a payload needs. */
size_t indel_contents_size(size_t payload, bool is_part);

/* `part` may be NULL. */
void indel_contents_seal(uint8_t* contents, indel_message_size code, const uint8_t* bytes,
                         size_t size, const indel_part* part);

/* If the CRC holds and the header is understood, sets the packet's bytes and size, and the part. */
bool indel_contents_open(const uint8_t* contents, indel_message_size code, indel_packet* packet,
                         indel_message_details* details);

#endif
