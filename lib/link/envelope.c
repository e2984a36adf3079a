#include "link/envelope.h"

#include "support/fail.h"
#include "support/numbers.h"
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

bool indel_envelope_fit(const indel_scheme* scheme, indel_envelope* envelope, indel_error* error)
{
    enum { WANTED = 1024, LEAST = 8 * (INDEL_OVERHEAD_BYTES + 8) };
    const int64_t k = (int64_t)scheme->k;
    const int64_t codewords = indel_min((WANTED + k - 1) / k, scheme->burst_length);
    const size_t bytes = (size_t)(codewords * k / 8);
    *envelope = (indel_envelope){codewords, bytes, bytes - INDEL_OVERHEAD_BYTES};
    return codewords * k >= LEAST ||
           indel_fail(
               error,
               "with k = %zu, a burst has no room beside the header: raise burst_length to %zu",
               scheme->k, (LEAST + scheme->k - 1) / scheme->k);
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
