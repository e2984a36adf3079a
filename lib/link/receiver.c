#include "chain/chain.h"
#include "chain/thread_pool.h"
#include "dc/scheme.h"
#include "link/envelope.h"
#include "link/packets.h"
#include "support/bits.h"
#include "support/fail.h"
#include "support/numbers.h"
#include "symbols/constellation.h"
#include <indel/receiver.h>
#include <indel/transmitter.h>
#include <string.h>
#include <zlib.h>

typedef struct {
    size_t k;
    indel_envelope envelope;
} scheme_envelope;

struct indel_receiver {
    indel_pool pool;
    indel_thread_pool* threads;
    scheme_envelope envelopes[INDEL_MAX_SCHEMES];
    const scheme_envelope* active;
    int64_t gathered; /* of its codewords, in a row and decoded */
    uint8_t *bits, *bytes;

    /* The stream so far. */
    bool started;      /* by a good codeword */
    uint64_t index;    /* of the next report */
    uint64_t offset;   /* one past the last good byte */
    uint32_t sequence; /* of the last good codeword */
    uint32_t check;    /* the CRC-32 of its bytes */
    bool whole;        /* none of those is missing */
    uint64_t ended;    /* where the burst was found that ended the last stream, or 0 */
    indel_origin origin;
    indel_assembly assembly;
    indel_conditions conditions;

    /* A good codeword, held back while the losses that it reveals are reported. */
    bool holding;
    indel_report held;
    bool held_packets;
};

indel_receiver* indel_receiver_create_any(const indel_scheme* const* schemes, size_t count,
                                          const indel_model* model, indel_receiver_options options,
                                          indel_error* error)
{
    indel_receiver* r = indel_object_create(sizeof *r, error);
    bool made = r && indel_check_range("the number of schemes", (long long)count, 1,
                                       INDEL_MAX_SCHEMES, error);
    int64_t most_bits = 0;
    for (size_t i = 0; made && i < count; i++) {
        scheme_envelope* e = &r->envelopes[i];
        e->k = schemes[i]->k;
        made = indel_envelope_fit(schemes[i], &e->envelope, error);
        most_bits = indel_max(most_bits, e->envelope.codewords * (int64_t)e->k);
    }
    if (made && (r->threads = indel_thread_pool_create((indel_schemes){schemes, count}, model,
                                                       options, error))) {
        r->conditions = INDEL_NO_CONDITIONS;
        r->bits = indel_pool_take(&r->pool, most_bits, 1);
        r->bytes = indel_pool_take(&r->pool, most_bits / 8, 1);
        r->assembly.packet = indel_pool_reserve(&r->pool, INDEL_MAX_PACKET_SIZE, 1);
        if (indel_pool_check(&r->pool, error))
            return r;
    }
    indel_receiver_destroy(r);
    return NULL;
}

indel_receiver* indel_receiver_create(const indel_scheme* scheme, const indel_model* model,
                                      indel_receiver_options options, indel_error* error)
{
    return indel_receiver_create_any(&scheme, 1, model, options, error);
}

void indel_receiver_destroy(indel_receiver* receiver)
{
    if (receiver) {
        indel_thread_pool_destroy(receiver->threads);
        indel_pool_free(receiver->pool);
    }
}

bool indel_receiver_set_model(indel_receiver* receiver, const indel_model* model,
                              indel_error* error)
{
    return indel_thread_pool_set_model(receiver->threads, model, error);
}

static bool take(indel_receiver* r, indel_format format, const void* items, size_t* count,
                 indel_error* error)
{
    indel_samples samples = {format, items, *count};
    const bool taken = indel_thread_pool_write(r->threads, &samples, error);
    *count = samples.count;
    return taken;
}

bool indel_receiver_write(indel_receiver* receiver, const uint8_t* bits, size_t* count,
                          indel_error* error)
{
    return take(receiver, indel_format_of(INDEL_INPUT_BITS), bits, count, error);
}

bool indel_receiver_write_llrs(indel_receiver* receiver, const float* llrs, size_t* count,
                               indel_error* error)
{
    return take(receiver, indel_format_of(INDEL_INPUT_SOFT), llrs, count, error);
}

bool indel_receiver_write_symbols(indel_receiver* receiver, indel_modulation modulation,
                                  const float* symbols, size_t* count, indel_error* error)
{
    indel_format format;
    return indel_modulation_format(modulation, &format, error) &&
           take(receiver, format, symbols, count, error);
}

bool indel_receiver_write_points(indel_receiver* receiver, const indel_constellation* constellation,
                                 const float* symbols, size_t* count, indel_error* error)
{
    return take(receiver, indel_constellation_format(constellation), symbols, count, error);
}

void indel_receiver_hint_jump(indel_receiver* receiver)
{
    indel_thread_pool_hint_jump(receiver->threads);
}

indel_conditions indel_receiver_conditions(const indel_receiver* receiver)
{
    return receiver->conditions;
}

indel_origin indel_receiver_origin(const indel_receiver* receiver)
{
    return receiver->origin;
}

/* Nothing follows a stream's last codeword in its burst. */
static bool is_past_the_end(const indel_receiver* r, uint64_t found)
{
    return found > 0 && found == r->ended;
}

indel_state indel_receiver_state(const indel_receiver* receiver)
{
    const indel_state state = indel_thread_pool_state(receiver->threads);
    return is_past_the_end(receiver, state.found) ? (indel_state){INDEL_SEARCHING, 0} : state;
}

bool indel_receiver_mark(indel_receiver* receiver, long number, indel_error* error)
{
    return indel_thread_pool_mark(receiver->threads, number, error);
}

void indel_receiver_finish(indel_receiver* receiver)
{
    indel_thread_pool_finish(receiver->threads);
}

bool indel_receiver_is_working(indel_receiver* receiver)
{
    return indel_thread_pool_is_working(receiver->threads);
}

uint64_t indel_receiver_position(const indel_receiver* receiver)
{
    return (uint64_t)indel_thread_pool_position(receiver->threads);
}

static bool continues_stream(const indel_receiver* r, const indel_header* header)
{
    return r->started && header->version == r->origin.header_version &&
           header->identity == r->origin.identity && (int32_t)(header->sequence - r->sequence) > 0;
}

/* The full offset that is nearest to the stream's. */
static uint64_t unwrapped(const indel_receiver* r, const indel_header* header)
{
    const uint64_t ahead = (header->offset - r->offset) % INDEL_OFFSET_MODULUS;
    const bool wraps = header->version > 1 && ahead < INDEL_OFFSET_MODULUS / 2;
    return wraps ? r->offset + ahead : header->offset;
}

static void note_origin(indel_receiver* r, const indel_header* header)
{
    if (!header->packets)
        r->check = (uint32_t)crc32_z(r->check, r->bytes + INDEL_HEADER_BYTES, header->length);
    r->origin.header_version = header->version;
    r->origin.identity = header->identity;
    r->origin.check = header->check;
    r->origin.mixed = r->whole && indel_trailer_bytes(header) > 0 && r->check != header->check;
    r->ended = header->last ? r->origin.place.found : 0;
}

static void hold(indel_receiver* r, indel_header* header, const indel_decoded* decoded)
{
    const int32_t ahead = (int32_t)(header->sequence - r->sequence);
    if (continues_stream(r, header))
        header->offset = unwrapped(r, header);
    if (r->started && (!continues_stream(r, header) || header->offset < r->offset)) {
        r->started = false;
        r->index = r->offset = 0;
    }
    if (!r->started) {
        r->check = 0;
        r->whole = true;
    }
    r->whole = r->whole && header->offset == r->offset;
    note_origin(r, header);

    /* Unless the losses seen so far explain it, a first codeword is where the receiver joined. */
    const bool joined = header->offset - r->offset > INDEL_MAX_MISSING ||
                        (r->started ? ahead > INDEL_MAX_UNSEEN : header->sequence > r->index);
    if (joined) {
        r->index = header->sequence;
        r->offset = header->offset;
    }
    if (!r->started || ahead != 1)
        r->assembly.intact = false;
    r->started = r->holding = true;
    r->sequence = header->sequence;
    r->held_packets = header->packets;
    r->held = (indel_report){.index = r->index + (int32_t)(header->sequence - (uint32_t)r->index),
                             .good = true,
                             .effort = decoded->effort,
                             .estimate = decoded->estimate,
                             .observation = decoded->observation,
                             .payload = r->bytes + INDEL_HEADER_BYTES,
                             .length = header->length,
                             .offset = header->offset,
                             .missing = header->offset - r->offset,
                             .joined = joined,
                             .last = header->last};
}

static indel_report release(indel_receiver* r)
{
    if (r->held_packets) {
        r->assembly.fragments = r->held.payload;
        r->assembly.length = r->held.length;
        r->held.length = 0;
    }
    r->holding = false;
    r->started = !r->held.last;
    r->index = r->held.last ? 0 : r->held.index + 1;
    r->offset = r->held.last ? 0 : r->held.offset + r->held.length;
    return r->held;
}

static void note_conditions(indel_receiver* r, indel_conditions latest)
{
    latest.phase_slips += r->conditions.phase_slips;
    latest.jumps += r->conditions.jumps;
    r->conditions = latest;
}

/* Returns whether this is an envelope's last codeword. */
static bool gather(indel_receiver* r, const indel_decoded* decoded)
{
    const int64_t part = decoded->index % r->active->envelope.codewords;
    r->gathered = decoded->converged && (part == 0 || part == r->gathered) ? part + 1 : 0;
    if (decoded->converged)
        memcpy(r->bits + part * r->active->k, decoded->bits, r->active->k);
    return part + 1 == r->active->envelope.codewords;
}

/* Returns NULL, or why the envelope is lost. */
static const char* open_envelope(indel_receiver* r, const indel_decoded* decoded)
{
    if (r->gathered < r->active->envelope.codewords)
        return "it did not decode: the channel is too bad, or the scheme or model is wrong";
    indel_header header;
    indel_bits_pack(r->bits, r->active->envelope.bytes, r->bytes);
    const char* problem = indel_envelope_open(r->bytes, r->active->envelope.capacity, &header);
    if (!problem)
        hold(r, &header, decoded);
    return problem;
}

indel_progress indel_receiver_read(indel_receiver* receiver, indel_report* report)
{
    indel_receiver* r = receiver;
    if (r->assembly.length > 0) /* fragments were left unread */
        r->assembly = (indel_assembly){.packet = r->assembly.packet};
    indel_decoded decoded = {.estimate = r->held.estimate};
    const char* problem = NULL;
    if (!r->holding) {
        const indel_progress progress = indel_thread_pool_read(r->threads, &decoded);
        if (progress != INDEL_READY)
            return progress;
        r->active = &r->envelopes[decoded.conditions.scheme];
        if (decoded.observation.delay_count > 0)
            note_conditions(r, decoded.conditions);
        if (!gather(r, &decoded))
            return INDEL_BUSY;
        r->origin.place = decoded.place;
        problem = open_envelope(r, &decoded);
        if (problem && is_past_the_end(r, decoded.place.found))
            return INDEL_BUSY;
    }
    if (!problem && r->index >= r->held.index)
        *report = release(r);
    else
        *report =
            (indel_report){.index = r->index++,
                           .problem = problem ? problem : "it never arrived",
                           .effort = problem ? decoded.effort : (indel_effort){0},
                           .estimate = decoded.estimate,
                           .observation = problem ? decoded.observation : (indel_observation){0}};
    return INDEL_READY;
}

bool indel_receiver_read_packet(indel_receiver* receiver, const uint8_t** packet, size_t* size)
{
    if (!indel_assembly_next(&receiver->assembly))
        return false;
    *packet = receiver->assembly.packet;
    *size = receiver->assembly.size;
    return true;
}
