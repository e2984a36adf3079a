#include "link/envelope.h"

#include "support/fail.h"
#include <string.h>
#include <zlib.h>

enum {
    VERSION = 1,
    LENGTH_BITS = 20,
    LAST = 1 << LENGTH_BITS,
    PACKETS = 2 * LAST,
    KNOWN_FLAGS = LAST | PACKETS
};

static void put(uint8_t* bytes, int count, uint64_t value)
{
    for (int i = count - 1; i >= 0; i--, value >>= 8)
        bytes[i] = (uint8_t)value;
}

static uint64_t get(const uint8_t* bytes, int count)
{
    uint64_t value = 0;
    for (int i = 0; i < count; i++)
        value = value << 8 | bytes[i];
    return value;
}

size_t indel_envelope_capacity(size_t k, indel_error* error)
{
    enum { LEAST = 8 * (INDEL_OVERHEAD_BYTES + 8) };
    if (k >= LEAST)
        return k / 8 - INDEL_OVERHEAD_BYTES;
    indel_fail(error, "the code's k = %zu leaves no room beside the header: it needs at least %d",
               k, LEAST);
    return 0;
}

void indel_envelope_seal(uint8_t* bytes, size_t capacity, const indel_header* header)
{
    const size_t covered = INDEL_HEADER_BYTES + capacity;
    bytes[0] = VERSION;
    put(bytes + 1, 3, (header->last ? LAST : 0) | (header->packets ? PACKETS : 0) | header->length);
    put(bytes + 4, 6, header->offset);
    put(bytes + 10, 4, header->sequence);
    memset(bytes + INDEL_HEADER_BYTES + header->length, 0, capacity - header->length);
    put(bytes + covered, 4, crc32_z(0, bytes, covered));
}

const char* indel_envelope_open(const uint8_t* bytes, size_t capacity, indel_header* header)
{
    const size_t covered = INDEL_HEADER_BYTES + capacity;
    if (get(bytes + covered, 4) != crc32_z(0, bytes, covered))
        return "its CRC is wrong, though it decoded: check that a DC Transmitter sent it";
    const uint64_t word = get(bytes + 1, 3);
    *header = (indel_header){.last = word & LAST,
                             .packets = word & PACKETS,
                             .length = word % (1 << LENGTH_BITS),
                             .offset = get(bytes + 4, 6),
                             .sequence = (uint32_t)get(bytes + 10, 4)};
    if (bytes[0] != VERSION || ((word - header->length) & ~KNOWN_FLAGS) ||
        header->length > capacity)
        return "its header is of a later format: update gr-indel";
    return NULL;
}
