/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "link/message/contents.h"
#include "base/support/bits.h"
#include <string.h>
#include <zlib.h>

enum { VERSION = INDEL_MESSAGE_FORMAT, STRONG_VERSION = 3, PART = 1 };
enum { HEADER = 3, PART_HEADER = 20, CRC = 4 }; /* bytes */

size_t indel_contents_size(size_t payload, bool is_part)
{
    return HEADER + (is_part ? PART_HEADER : 0) + payload + CRC;
}

static uint8_t first_byte(indel_message_size code, bool is_part)
{
    return (code.strong ? STRONG_VERSION : VERSION) << 4 | (is_part ? PART : 0);
}

void indel_contents_seal(uint8_t* contents, indel_message_size code, const uint8_t* bytes,
                         size_t size, const indel_part* part)
{
    const size_t capacity = indel_size_capacity(code);
    uint8_t* body = contents + HEADER;
    memset(contents, 0, capacity);
    contents[0] = first_byte(code, part);
    indel_number_put(contents + 1, 2, size);
    if (part) {
        indel_number_put(body, 4, part->identity);
        indel_number_put(body + 4, 4, part->check);
        indel_number_put(body + 8, 5, part->offset);
        indel_number_put(body + 13, 5, part->size);
        body[18] = part->before;
        body[19] = part->after;
        body += PART_HEADER;
    }
    if (size > 0)
        memcpy(body, bytes, size);
    indel_number_put(contents + capacity - CRC, CRC, crc32_z(0, contents, capacity - CRC));
}

bool indel_contents_open(const uint8_t* contents, indel_message_size code, indel_packet* packet,
                         indel_message_details* details)
{
    const size_t capacity = indel_size_capacity(code);
    const bool is_part = contents[0] & PART;
    const size_t size = indel_number_get(contents + 1, 2);
    const uint8_t* body = contents + HEADER;
    if (indel_number_get(contents + capacity - CRC, CRC) != crc32_z(0, contents, capacity - CRC) ||
        contents[0] != first_byte(code, is_part) || size > INDEL_MESSAGE_MAX_BYTES ||
        indel_contents_size(size, is_part) > capacity)
        return false;
    if (is_part) {
        details->part = (indel_part){.identity = (uint32_t)indel_number_get(body, 4),
                                     .check = (uint32_t)indel_number_get(body + 4, 4),
                                     .offset = indel_number_get(body + 8, 5),
                                     .size = indel_number_get(body + 13, 5),
                                     .before = body[18],
                                     .after = body[19]};
        if (details->part.offset + size > details->part.size)
            return false;
    }
    details->is_part = is_part;
    packet->bytes = body + (is_part ? PART_HEADER : 0);
    packet->size = size;
    return true;
}
