/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "link/stream/transmitter.h"

#include "base/support/bits.h"
#include "base/support/fail.h"
#include "code/dc/dc_scheme.h"
#include "code/ldpc/ldpc_code.h"
#include "link/stream/envelope.h"
#include "link/stream/fragments.h"
#include <indel/dc_encoder.h>
#include <string.h>
#include <zlib.h>

/* All that depends on the scheme. */
typedef struct {
    indel_pool pool;
    const indel_scheme* scheme;
    indel_dc_encoder* encoder;
    indel_envelope envelope;
    uint8_t *bytes, *bits, *word;
} coder;

struct indel_transmitter {
    indel_pool pool;
    coder* coder;
    coder* next_coder; /* that takes over after this burst, or NULL */
    int64_t unsent;    /* codewords of the sealed envelope */
    int64_t in_burst;
    bool ends_burst;     /* after that envelope */
    indel_header header; /* of the envelope being filled */
    bool identified;     /* that header has the stream's identity */
    bool full;           /* that envelope is to go out */
    size_t packet_sent;
    bool flushing;
    bool idle_owed; /* frames have gone out since the last idle one */
    bool sending;   /* the frames that have gone out end in neither a pause nor an end */
};

static void destroy_coder(coder* c)
{
    if (c) {
        indel_dc_encoder_destroy(c->encoder);
        indel_pool_free(c->pool);
    }
}

static coder* create_coder(const indel_scheme* scheme, indel_error* error)
{
    coder* c = indel_object_create(sizeof *c, error);
    if (c && indel_envelope_fit(scheme, &c->envelope, error) &&
        indel_ldpc_code_encoder(scheme->code, error) &&
        (c->encoder = indel_dc_encoder_create(scheme, error))) {
        c->scheme = scheme;
        c->bytes = indel_pool_calloc(&c->pool, c->envelope.bytes, 1);
        c->bits = indel_pool_calloc(&c->pool, c->envelope.codewords, scheme->k);
        c->word = indel_pool_calloc(&c->pool, scheme->n, 1);
        if (indel_pool_check(&c->pool, error))
            return c;
    }
    destroy_coder(c);
    return NULL;
}

indel_transmitter* indel_transmitter_create(const indel_scheme* scheme, indel_error* error)
{
    indel_transmitter* t = indel_object_create(sizeof *t, error);
    if (t && (t->coder = create_coder(scheme, error))) {
        t->header.version = INDEL_HEADER_VERSION;
        return t;
    }
    indel_transmitter_destroy(t);
    return NULL;
}

void indel_transmitter_destroy(indel_transmitter* transmitter)
{
    if (transmitter) {
        destroy_coder(transmitter->coder);
        destroy_coder(transmitter->next_coder);
        indel_pool_free(transmitter->pool);
    }
}

bool indel_transmitter_set_scheme(indel_transmitter* transmitter, const indel_scheme* scheme,
                                  indel_error* error)
{
    coder* next = create_coder(scheme, error);
    if (!next)
        return false;
    destroy_coder(transmitter->next_coder);
    transmitter->next_coder = next;
    transmitter->full = transmitter->full || transmitter->header.length > 0;
    return true;
}

bool indel_transmitter_set_header_version(indel_transmitter* transmitter, int version,
                                          indel_error* error)
{
    if (!indel_check_range("header_version", version, 1, INDEL_HEADER_VERSION, error))
        return false;
    transmitter->header.version = version;
    return true;
}

void indel_transmitter_set_identity(indel_transmitter* transmitter, uint32_t identity)
{
    transmitter->header.identity = identity;
    transmitter->identified = true;
}

/* The room left for this kind of payload. An envelope holds only one kind. */
static size_t room_for(indel_transmitter* t, bool packets)
{
    if (t->header.length > 0 && t->header.packets != packets)
        t->full = true;
    if (t->full || t->next_coder)
        return 0;
    t->header.packets = packets;
    return t->coder->envelope.capacity - t->header.length;
}

static uint8_t* free_space(const indel_transmitter* t)
{
    return t->coder->bytes + INDEL_HEADER_BYTES + t->header.length;
}

size_t indel_transmitter_write(indel_transmitter* transmitter, const uint8_t* bytes, size_t count)
{
    const size_t room = count > 0 ? room_for(transmitter, false) : 0;
    if (room == 0)
        return 0;
    transmitter->full = count >= room;
    if (count > room)
        count = room;
    memcpy(free_space(transmitter), bytes, count);
    transmitter->header.length += count;
    return count;
}

bool indel_transmitter_write_packet(indel_transmitter* transmitter, const uint8_t* packet,
                                    size_t size, bool* done, indel_error* error)
{
    indel_transmitter* t = transmitter;
    if (size > INDEL_MAX_PACKET_SIZE || size < t->packet_sent)
        return indel_fail(error,
                          "a packet of %zu bytes is over the limit of %d, or is not the one begun: "
                          "split it, or send it as a stream",
                          size, INDEL_MAX_PACKET_SIZE);
    const size_t room = room_for(t, true);
    *done = false;
    if (room > 0) {
        const size_t used =
            indel_fragment_write(free_space(t), room, packet, size, &t->packet_sent);
        t->header.length += used;
        t->full = room - used <= INDEL_FRAGMENT_HEADER_BYTES;
        *done = t->packet_sent == size;
    }
    if (*done)
        t->packet_sent = 0;
    return true;
}

void indel_transmitter_fill(indel_transmitter* transmitter)
{
    transmitter->full = true;
}

void indel_transmitter_flush(indel_transmitter* transmitter)
{
    transmitter->full = transmitter->full || transmitter->header.length > 0;
    transmitter->flushing = true;
}

void indel_transmitter_finish(indel_transmitter* transmitter)
{
    transmitter->header.last = transmitter->full = true;
}

/* Returns the header of the envelope that has been filled, and begins the next. */
static indel_header close_header(indel_transmitter* t)
{
    const uint8_t* payload = t->coder->bytes + INDEL_HEADER_BYTES;
    indel_header sent = t->header;
    if (!t->identified)
        sent.identity = (uint32_t)crc32_z(0, payload, sent.length);
    if (!sent.packets)
        sent.check = (uint32_t)crc32_z(sent.check, payload, sent.length);
    const bool end_waits = sent.length + indel_trailer_bytes(&sent) > t->coder->envelope.capacity;
    sent.last = sent.last && !end_waits;
    t->header = (indel_header){.version = sent.version,
                               .last = end_waits,
                               .offset = sent.offset + (sent.packets ? 0 : sent.length),
                               .sequence = sent.sequence + 1,
                               .identity = sent.identity,
                               .check = sent.check};
    if (sent.last)
        t->header = (indel_header){.version = sent.version};
    t->identified = !sent.last;
    t->full = end_waits;
    return sent;
}

static void seal(indel_transmitter* t)
{
    const coder* c = t->coder;
    const indel_header sent = close_header(t);
    indel_envelope_seal(c->bytes, c->envelope.capacity, &sent);
    indel_bits_unpack(c->bytes, c->envelope.bytes, c->bits);
    t->idle_owed = true;
    t->sending = !sent.last;
    t->flushing |= sent.last && c->scheme->standing; /* its receiver reads a little ahead */
    t->unsent = c->envelope.codewords;
    t->in_burst += t->unsent;
    t->ends_burst = sent.last || t->in_burst + t->unsent > c->scheme->burst_length;
}

/* Neither call can fail: these are bits, and the encoder has just been emptied. */
static void send_codeword(indel_transmitter* t)
{
    const coder* c = t->coder;
    const uint8_t* bits = c->bits + (c->envelope.codewords - t->unsent--) * c->scheme->k;
    indel_ldpc_code_encode(c->scheme->code, bits, c->word, NULL);
    indel_dc_encoder_write(c->encoder, c->word, NULL);
}

/* The next burst pushes the last one through the receiver, so that needs no idle frame. */
static void change_coder(indel_transmitter* t)
{
    destroy_coder(t->coder);
    t->coder = t->next_coder;
    t->next_coder = NULL;
    t->idle_owed = t->sending = false;
}

bool indel_transmitter_read(indel_transmitter* transmitter, uint8_t* frame, int* number)
{
    indel_transmitter* t = transmitter;
    if (indel_dc_encoder_read(t->coder->encoder, frame, number))
        return true;
    if (t->full && t->unsent == 0)
        seal(t);
    if (t->unsent > 0)
        send_codeword(t);
    if (t->unsent == 0 && (t->flushing || t->ends_burst || t->next_coder)) {
        indel_dc_encoder_flush(t->coder->encoder);
        t->in_burst = 0;
    }
    if (indel_dc_encoder_read(t->coder->encoder, frame, number))
        return true;

    const bool idle = t->flushing && t->idle_owed;
    t->flushing = false;
    if (idle) {
        indel_scheme_idle_frame(t->coder->scheme, frame);
        *number = INDEL_IDLE_FRAME;
        t->idle_owed = t->sending = false;
    } else if (t->next_coder) {
        change_coder(t);
    }
    return idle;
}

bool indel_transmitter_is_sending(const indel_transmitter* transmitter)
{
    return transmitter->sending;
}
