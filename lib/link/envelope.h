/* The information bytes of one codeword, or of a few short ones: header, payload, padding, CRC
 * (docs/format.md). */
#ifndef INDEL_LINK_ENVELOPE_H
#define INDEL_LINK_ENVELOPE_H

#include "dc/scheme.h"
#include <indel/transmitter.h>

enum { INDEL_HEADER_BYTES = INDEL_OVERHEAD_BYTES - 4 };

typedef struct {
    bool last;
    bool packets; /* the payload is fragments, which `offset` does not count */
    size_t length;
    uint64_t offset;
    uint32_t sequence;
} indel_header;

typedef struct {
    int64_t codewords;
    size_t bytes;
    size_t capacity; /* for payload */
} indel_envelope;

bool indel_envelope_fit(const indel_scheme* scheme, indel_envelope* envelope, indel_error* error);

/* Writes all but the payload, which is in place at INDEL_HEADER_BYTES. */
void indel_envelope_seal(uint8_t* bytes, size_t capacity, const indel_header* header);

/* Returns NULL, or what is wrong. */
const char* indel_envelope_open(const uint8_t* bytes, size_t capacity, indel_header* header);

#endif
