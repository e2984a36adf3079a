/* The k / 8 information bytes of one codeword: header, payload, padding, CRC (docs/format.md). */
#ifndef INDEL_LINK_ENVELOPE_H
#define INDEL_LINK_ENVELOPE_H

#include <indel/error.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { INDEL_HEADER_BYTES = 14, INDEL_OVERHEAD_BYTES = INDEL_HEADER_BYTES + 4 };

typedef struct {
    bool last;
    bool packets; /* the payload is fragments, which `offset` does not count */
    size_t length;
    uint64_t offset;
    uint32_t sequence;
} indel_header;

/* The most payload that a codeword holds, or 0 and an error. */
size_t indel_envelope_capacity(size_t k, indel_error* error);

/* Writes all but the payload, which is in place at INDEL_HEADER_BYTES. */
void indel_envelope_seal(uint8_t* bytes, size_t capacity, const indel_header* header);

/* Returns NULL, or what is wrong. */
const char* indel_envelope_open(const uint8_t* bytes, size_t capacity, indel_header* header);

#endif
