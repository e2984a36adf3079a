/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The transmitter pulls its samples through the modulator, from one piece of channel bits at a
 * time. A piece is a message, or a frame of a stream:
 *
 *     a file -+-> parts -> messages --+-> piece -> modulator -> samples
 *             '-> stream -> frames ---'
 */
#include "base/support/fail.h"
#include "base/support/numbers.h"
#include "code/dc/dc_scheme.h"
#include "code/files/named_scheme.h"
#include "detect/multipath/multipath_detector.h"
#include "link/message/message_layout.h"
#include "link/stream/identity.h"
#include "link/stream/transmitter.h"
#include "modem/tx/file_parts.h"
#include "modem/tx/modulator.h"
#include <string.h>

/* The symbols at the end of an idle frame whose place the lead-out and the silence take. */
enum { IDLE_TRIM = 320 };

static const uint64_t MAX_PART_OFFSET = (uint64_t)1 << 40;

typedef struct {
    uint8_t* bits;
    size_t count, taken;
    bool ends_burst;
} piece;

struct indel_modem_transmitter {
    indel_pool pool;
    indel_modem_transmitter_settings settings;
    indel_modulator* modulator;
    piece piece;
    uint8_t* message; /* room for the bits of one */

    /* These are made when they are first needed, since building a code takes time. */
    indel_named_scheme radio;
    const indel_scheme* scheme;
    indel_transmitter* stream;
    uint8_t* frame;
    size_t frame_room;

    /* A change that waits for the burst's end. Without one, its bits are 0. */
    struct {
        const indel_scheme* scheme;
        int symbol_bits;
        bool interrupts_stream;
    } change;
    bool expects_more;
    indel_strength strength; /* of messages */

    /* The file that is being sent, either in parts or as a stream. */
    const uint8_t* file;
    indel_byte_range whole; /* of it; as a stream, what has yet to be written */
    indel_file_parts parts;
    bool streams_file;
};

indel_modem_transmitter_settings indel_modem_transmitter_defaults(void)
{
    return (indel_modem_transmitter_settings){.signal = {.samples_per_symbol = 4, .symbol_bits = 2},
                                              .header_version = INDEL_HEADER_VERSION,
                                              .signal_version = INDEL_SIGNAL_VERSION};
}

indel_modem_transmitter*
indel_modem_transmitter_create(const indel_modem_transmitter_settings* settings, indel_error* error)
{
    indel_modem_transmitter* t = indel_object_create(sizeof *t, error);
    if (!t)
        return NULL;
    t->settings = *settings;
    t->scheme = settings->scheme;
    t->message = indel_pool_malloc(&t->pool, INDEL_MESSAGE_MAX_BITS, 1);
    if (indel_pool_check(&t->pool, error) &&
        indel_check_range("header_version", settings->header_version, 1, INDEL_HEADER_VERSION,
                          error) &&
        indel_check_range("signal_version", settings->signal_version, 2, INDEL_SIGNAL_VERSION,
                          error) &&
        (t->modulator = indel_modulator_create(&settings->signal, error)))
        return t;
    indel_modem_transmitter_destroy(t);
    return NULL;
}

void indel_modem_transmitter_destroy(indel_modem_transmitter* transmitter)
{
    if (!transmitter)
        return;
    indel_modulator_destroy(transmitter->modulator);
    indel_transmitter_destroy(transmitter->stream);
    indel_named_scheme_free(&transmitter->radio);
    indel_pool_free(transmitter->pool);
}

/* A smaller frame's room is not freed, since it may be only partly modulated. */
static bool make_room_for_frames(indel_modem_transmitter* t, const indel_scheme* scheme,
                                 indel_error* error)
{
    if (scheme->n <= t->frame_room)
        return true;
    uint8_t* frame = indel_pool_malloc(&t->pool, scheme->n, 1);
    if (!indel_pool_check(&t->pool, error))
        return false;
    t->frame = frame;
    t->frame_room = scheme->n;
    return true;
}

indel_transmitter* indel_modem_transmitter_stream(indel_modem_transmitter* transmitter,
                                                  indel_error* error)
{
    indel_modem_transmitter* t = transmitter;
    if (t->stream)
        return t->stream;
    const char* usual = t->strength == INDEL_STRONG ? "radio-1-4" : "radio";
    if (!t->scheme && !indel_named_scheme_init(&t->radio, usual, error))
        return NULL;
    t->scheme = t->scheme ? t->scheme : t->radio.scheme;
    if (make_room_for_frames(t, t->scheme, error) &&
        (t->stream = indel_transmitter_create(t->scheme, error)))
        indel_transmitter_set_header_version(t->stream, t->settings.header_version, NULL);
    return t->stream;
}

bool indel_modem_transmitter_change(indel_modem_transmitter* transmitter,
                                    const indel_scheme* scheme, int symbol_bits, indel_error* error)
{
    indel_modem_transmitter* t = transmitter;
    if (!indel_check_symbol_bits(symbol_bits, error) ||
        (scheme && !indel_modem_transmitter_stream(t, error)))
        return false;
    const indel_scheme* next = scheme ? scheme : t->change.scheme ? t->change.scheme : t->scheme;
    if (t->stream && !(make_room_for_frames(t, next, error) &&
                       indel_transmitter_set_scheme(t->stream, next, error)))
        return false;
    t->settings.scheme = scheme ? scheme : t->settings.scheme;
    t->change.scheme = t->stream ? next : NULL;
    t->change.symbol_bits = symbol_bits;
    t->change.interrupts_stream = t->stream && indel_transmitter_is_sending(t->stream);
    return true;
}

void indel_modem_transmitter_expect_more(indel_modem_transmitter* transmitter, bool more)
{
    transmitter->expects_more = more;
}

static bool is_changing(const indel_modem_transmitter* t)
{
    return t->change.symbol_bits > 0;
}

static bool complete_change(indel_modem_transmitter* t, indel_error* error)
{
    if (!indel_modulator_set_symbols(t->modulator, t->change.symbol_bits, error))
        return false;
    t->settings.signal.symbol_bits = t->change.symbol_bits;
    t->scheme = t->change.scheme ? t->change.scheme : t->scheme;
    memset(&t->change, 0, sizeof t->change);
    return true;
}

static bool check_idle(const indel_modem_transmitter* t, indel_error* error)
{
    const bool is_idle = indel_modulator_is_idle(t->modulator) &&
                         t->piece.taken == t->piece.count && indel_file_parts_are_done(&t->parts) &&
                         !t->streams_file;
    return is_idle || indel_fail(error, "the last transmission is not over: read all its samples "
                                        "first, and flush or finish a stream");
}

static bool knows_messages(const indel_modem_transmitter* t)
{
    return t->settings.header_version > 1;
}

bool indel_modem_transmitter_set_strength(indel_modem_transmitter* transmitter,
                                          indel_strength strength, indel_error* error)
{
    if (strength == INDEL_STRONG && !knows_messages(transmitter))
        return indel_fail(error, "a receiver that needs a header_version of 1 knows no strong "
                                 "messages: leave out one of the two");
    transmitter->strength = strength;
    return true;
}

/* The lead-in takes the place of a strong message's leader. */
static bool take_message(indel_modem_transmitter* t, const uint8_t* bytes, size_t size,
                         const indel_part* part, indel_error* error)
{
    if (!indel_message_encode_as(t->strength, bytes, size, part, t->message, error))
        return false;
    t->piece = (piece){.bits = t->message,
                       .count = indel_message_length_as(t->strength, size, part),
                       .taken = (size_t)indel_leader_length(t->strength == INDEL_STRONG),
                       .ends_burst = true};
    return true;
}

bool indel_modem_transmitter_send_message(indel_modem_transmitter* transmitter,
                                          const uint8_t* bytes, size_t size, indel_error* error)
{
    indel_modem_transmitter* t = transmitter;
    if (!check_idle(t, error))
        return false;
    if (knows_messages(t))
        return take_message(t, bytes, size, NULL, error);
    if (!indel_packet_encode(bytes, size, false, t->message, error))
        return false;
    t->piece = (piece){t->message, indel_packet_length(size, false), 0, true};
    return true;
}

bool indel_modem_transmitter_send_ranges(indel_modem_transmitter* transmitter, const uint8_t* bytes,
                                         size_t size, uint32_t identity,
                                         const indel_byte_range* ranges, size_t count,
                                         indel_error* error)
{
    if (!check_idle(transmitter, error))
        return false;
    if (size >= MAX_PART_OFFSET)
        return indel_fail(error, "a file that is sent in parts must be under 2^40 bytes");
    for (uint64_t i = 0, end = 0; i < count; end = ranges[i].offset + ranges[i].size, i++)
        if (ranges[i].offset < end || ranges[i].offset > size ||
            ranges[i].size > size - ranges[i].offset)
            return indel_fail(error, "the ranges must rise, and lie within the file's %zu bytes",
                              size);
    transmitter->file = bytes;
    transmitter->parts = indel_file_parts_of(bytes, size, identity, ranges, count);
    return true;
}

bool indel_modem_transmitter_send(indel_modem_transmitter* transmitter, const uint8_t* bytes,
                                  size_t size, indel_error* error)
{
    indel_modem_transmitter* t = transmitter;
    const size_t most_in_one = knows_messages(t) ? INDEL_MAX_PART_BYTES : INDEL_PACKET_MAX_BYTES;
    if (!t->settings.scheme && size <= most_in_one)
        return indel_modem_transmitter_send_message(t, bytes, size, error);
    if (!check_idle(t, error))
        return false;
    const uint32_t identity = indel_identity_of(bytes, size);
    t->whole = (indel_byte_range){0, size};
    if (!t->settings.scheme && knows_messages(t) && size <= INDEL_MAX_FILE_IN_MESSAGES)
        return indel_modem_transmitter_send_ranges(t, bytes, size, identity, &t->whole, 1, error);
    if (!indel_modem_transmitter_stream(t, error))
        return false;
    indel_transmitter_set_identity(t->stream, identity);
    t->file = bytes;
    t->streams_file = true;
    return true;
}

static bool take_part(indel_modem_transmitter* t, indel_error* error)
{
    indel_part part;
    const size_t size = indel_file_parts_next(&t->parts, &part);
    return take_message(t, t->file + part.offset, size, &part, error);
}

static void write_file_to_stream(indel_modem_transmitter* t)
{
    const size_t taken =
        indel_transmitter_write(t->stream, t->file + t->whole.offset, t->whole.size);
    t->whole = (indel_byte_range){t->whole.offset + taken, t->whole.size - taken};
    t->streams_file = t->whole.size > 0;
    if (!t->streams_file)
        indel_transmitter_finish(t->stream);
}

/* A receiver that knows only the first header knows no resyncs either. */
static bool has_resyncs(const indel_modem_transmitter* t)
{
    return t->settings.signal_version > 2 && t->settings.header_version > 1 &&
           indel_multipath_detector_suits(t->scheme);
}

/* Returns whether the stream has a frame. */
static bool take_frame(indel_modem_transmitter* t)
{
    int number;
    while (!indel_transmitter_read(t->stream, t->frame, &number)) {
        if (!t->streams_file || is_changing(t))
            return false;
        write_file_to_stream(t);
    }
    if (has_resyncs(t) && (number == 0 || number == INDEL_IDLE_FRAME))
        indel_modulator_mark(t->modulator, number == 0 ? t->scheme : NULL);
    const int64_t n = (int64_t)t->scheme->n;
    const int64_t trim = indel_min(IDLE_TRIM * (int64_t)t->settings.signal.symbol_bits, n - n / 2);
    const bool is_trimmed = number == INDEL_IDLE_FRAME && t->scheme->standing;
    t->piece = (piece){.bits = t->frame, .count = (size_t)(is_trimmed ? n - trim : n)};
    return true;
}

/* Gives the modulator its next work, or takes the stream's next frame. Returns whether there was
 * either. */
static bool step(indel_modem_transmitter* t)
{
    piece* p = &t->piece;
    if (p->taken < p->count) {
        p->taken += indel_modulator_write(t->modulator, p->bits + p->taken, p->count - p->taken);
    } else if (p->ends_burst) {
        indel_modulator_end(t->modulator, t->expects_more || t->change.interrupts_stream ||
                                              !indel_file_parts_are_done(&t->parts));
        p->ends_burst = false;
    } else if (!t->stream || !take_frame(t)) {
        p->ends_burst =
            !indel_modulator_is_idle(t->modulator) && !indel_transmitter_is_sending(t->stream);
        return p->ends_burst;
    }
    return true;
}

bool indel_modem_transmitter_read(indel_modem_transmitter* transmitter, float* samples, size_t room,
                                  indel_modem_samples* given, indel_error* error)
{
    indel_modem_transmitter* t = transmitter;
    while ((*given = indel_modulator_read(t->modulator, samples, room)).count == 0 && room > 0) {
        if (step(t))
            continue;
        if (!is_changing(t) && indel_file_parts_are_done(&t->parts))
            break;
        if (!(is_changing(t) ? complete_change(t, error) : take_part(t, error)))
            return false;
    }
    return true;
}
