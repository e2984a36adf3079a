#include "dc/scheme.h"
#include "link/envelope.h"
#include "support/bits.h"
#include <indel/dc_encoder.h>
#include <indel/transmitter.h>
#include <string.h>

struct indel_transmitter {
    indel_pool pool;
    const indel_scheme* scheme;
    indel_dc_encoder* encoder;
    size_t capacity;
    indel_header header; /* of the codeword being filled */
    uint8_t *bytes, *bits, *word;
};

indel_transmitter* indel_transmitter_create(const indel_scheme* scheme, indel_error* error)
{
    indel_transmitter* t = indel_object_create(sizeof *t, error);
    if (t && (t->capacity = indel_envelope_capacity(scheme->k, error)) &&
        (t->encoder = indel_dc_encoder_create(scheme, error))) {
        t->scheme = scheme;
        t->bytes = indel_pool_take(&t->pool, scheme->k / 8, 1);
        t->bits = indel_pool_take(&t->pool, scheme->k, 1);
        t->word = indel_pool_take(&t->pool, scheme->n, 1);
        if (indel_pool_check(&t->pool, error))
            return t;
    }
    indel_transmitter_destroy(t);
    return NULL;
}

void indel_transmitter_destroy(indel_transmitter* transmitter)
{
    if (transmitter) {
        indel_dc_encoder_destroy(transmitter->encoder);
        indel_pool_free(transmitter->pool);
    }
}

size_t indel_transmitter_write(indel_transmitter* transmitter, const uint8_t* bytes, size_t count)
{
    indel_header* header = &transmitter->header;
    const size_t room = header->last ? 0 : transmitter->capacity - header->length;
    if (count > room)
        count = room;
    if (count > 0)
        memcpy(transmitter->bytes + INDEL_HEADER_BYTES + header->length, bytes, count);
    header->length += count;
    return count;
}

void indel_transmitter_finish(indel_transmitter* transmitter)
{
    transmitter->header.last = true;
}

static void send_codeword(indel_transmitter* t)
{
    const indel_header sent = t->header;
    indel_envelope_seal(t->bytes, t->capacity, &sent);
    indel_bits_unpack(t->bytes, t->scheme->k / 8, t->bits);
    /* Neither can fail: these are bits, and the encoder has just been emptied. */
    indel_ldpc_code_encode(t->scheme->code, t->bits, t->word, NULL);
    indel_dc_encoder_write(t->encoder, t->word, NULL);
    t->header = (indel_header){.offset = sent.offset + sent.length, .sequence = sent.sequence + 1};
    if (sent.last) {
        indel_dc_encoder_flush(t->encoder);
        t->header = (indel_header){0};
    }
}

bool indel_transmitter_read(indel_transmitter* transmitter, uint8_t* frame, int* number)
{
    while (!indel_dc_encoder_read(transmitter->encoder, frame, number)) {
        if (transmitter->header.length < transmitter->capacity && !transmitter->header.last)
            return false;
        send_codeword(transmitter);
    }
    return true;
}
