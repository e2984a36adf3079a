#include "dc/decoder.h"
#include "dc/scheme.h"
#include "link/envelope.h"
#include "support/bits.h"
#include <indel/receiver.h>

struct indel_receiver {
    indel_pool pool;
    indel_dc_decoder* decoder;
    size_t capacity;
    uint8_t* bytes;

    /* The stream so far. */
    bool started;    /* by a good codeword */
    uint64_t index;  /* of the next report */
    uint64_t offset; /* one past the last good byte */

    /* A good codeword, held back while the losses that it reveals are reported. */
    bool holding;
    indel_report held;
};

indel_receiver* indel_receiver_create(const indel_scheme* scheme, const indel_model* model,
                                      int max_iterations, indel_error* error)
{
    indel_receiver* r = indel_object_create(sizeof *r, error);
    if (r && (r->capacity = indel_envelope_capacity(scheme->k, error)) &&
        (r->decoder = indel_dc_decoder_create(scheme, model, max_iterations, error))) {
        r->bytes = indel_pool_take(&r->pool, scheme->k / 8, 1);
        if (indel_pool_check(&r->pool, error))
            return r;
    }
    indel_receiver_destroy(r);
    return NULL;
}

void indel_receiver_destroy(indel_receiver* receiver)
{
    if (receiver) {
        indel_dc_decoder_destroy(receiver->decoder);
        indel_pool_free(receiver->pool);
    }
}

indel_chain* indel_receiver_chain(indel_receiver* receiver)
{
    return indel_dc_decoder_chain(receiver->decoder);
}

static void hold(indel_receiver* r, const indel_header* header, int iterations)
{
    if (header->offset < r->offset) { /* the transmitter has started again */
        r->started = false;
        r->index = r->offset = 0;
    }
    /* Unless the losses seen so far explain it, a first codeword is where the receiver joined. */
    if (!r->started && header->sequence > r->index) {
        r->index = header->sequence;
        r->offset = header->offset;
    }
    r->started = r->holding = true;
    r->held = (indel_report){.index = r->index + (int32_t)(header->sequence - (uint32_t)r->index),
                             .good = true,
                             .iterations = iterations,
                             .payload = r->bytes + INDEL_HEADER_BYTES,
                             .length = header->length,
                             .offset = header->offset,
                             .missing = header->offset - r->offset,
                             .last = header->last};
}

static indel_report release(indel_receiver* r)
{
    r->holding = false;
    r->started = !r->held.last;
    r->index = r->held.last ? 0 : r->held.index + 1;
    r->offset = r->held.last ? 0 : r->held.offset + r->held.length;
    return r->held;
}

static indel_report loss(indel_receiver* r, int iterations, const char* problem)
{
    return (indel_report){.index = r->index++, .iterations = iterations, .problem = problem};
}

bool indel_receiver_read(indel_receiver* receiver, indel_report* report)
{
    if (!receiver->holding) {
        indel_decoded decoded;
        if (!indel_dc_decoder_read(receiver->decoder, &decoded))
            return false;
        indel_header header;
        indel_bits_pack(decoded.bits, receiver->capacity + INDEL_OVERHEAD_BYTES, receiver->bytes);
        const char* problem =
            decoded.result.converged
                ? indel_envelope_open(receiver->bytes, receiver->capacity, &header)
                : "it did not decode: the channel is too bad, or the scheme or model is wrong";
        if (problem) {
            *report = loss(receiver, decoded.result.iterations, problem);
            return true;
        }
        hold(receiver, &header, decoded.result.iterations);
    }
    *report = receiver->index < receiver->held.index ? loss(receiver, 0, "it never arrived")
                                                     : release(receiver);
    return true;
}
