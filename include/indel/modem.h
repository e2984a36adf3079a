/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The whole modem, both ends. An indel_modem_transmitter makes the signal of docs/format.md, and an
 * indel_modem receives it. apps/examples/modem.c uses both. */
#ifndef INDEL_MODEM_H
#define INDEL_MODEM_H

#include <indel/message.h>
#include <indel/receiver.h>
#include <indel/transmitter.h>

INDEL_BEGIN_API

/* ---- The transmitter ----
 *
 * Give it something to send, and then call indel_modem_transmitter_read until that has no more. */

enum {
    /* The largest file that goes as messages. Past this, the radio profile takes at most 7 %
     * longer, and needs less signal. */
    INDEL_MAX_FILE_IN_MESSAGES = 15000,
    INDEL_LONGEST_LEADER = 1 << 24,  /* symbols */
    INDEL_LONGEST_PADDING = 1 << 24, /* samples */
    INDEL_MAX_HELD_BITS = 1 << 20,
    INDEL_SIGNAL_VERSION = 3
};

/* How the signal lies among the samples, and what surrounds each transmission. */
typedef struct {
    double samples_per_symbol; /* from 2 to 10,000; it need not be whole */
    double carrier;            /* in cycles for each sample: -0.5 to 0.5 */
    int symbol_bits;           /* 1, 2, 3, 4 or 6, for BPSK, QPSK, 8PSK, 16QAM or 64QAM */
    int leader;                /* symbols before each transmission, for a VOX to open on */
    int padding;               /* samples of silence after each, which flush a radio's buffers */
    /* For a radio that must be told a burst's length: each is held until it is whole, and is cut
     * after INDEL_MAX_HELD_BITS. */
    bool holds_bursts;
    /* From 0.2 to 0.5, which 0 stands for too. The signal is 1 + this symbol rates wide. */
    double roll_off;
} indel_signal_settings;

typedef struct {
    indel_signal_settings signal;
    /* Of streams. It must outlive the transmitter. With NULL, that is the radio profile, and small
     * files go as messages. */
    const indel_scheme* scheme;
    int header_version; /* 1 is for a receiver that knows no other, and so no messages either */
    int signal_version; /* 2 is for a receiver that knows no resyncs; a header of 1 implies it */
} indel_modem_transmitter_settings;

/* QPSK at baseband, with 4 samples for each symbol, and the latest formats. */
indel_modem_transmitter_settings indel_modem_transmitter_defaults(void);

typedef struct indel_modem_transmitter indel_modem_transmitter;

/* It fails on a setting that is out of range. */
indel_modem_transmitter*
indel_modem_transmitter_create(const indel_modem_transmitter_settings* settings,
                               indel_error* error);

/* Frees it. */
void indel_modem_transmitter_destroy(indel_modem_transmitter* transmitter);

/* Sends a whole file: as one message, as a few, or as a stream. The bytes must stay valid until all
 * has been read. This and the next two fail if the last transmission has not all been read. */
bool indel_modem_transmitter_send(indel_modem_transmitter* transmitter, const uint8_t* bytes,
                                  size_t size, indel_error* error);

/* Sends up to INDEL_MESSAGE_MAX_BYTES as one message, and copies them. With a header of version 1
 * it is a packet, of up to INDEL_PACKET_MAX_BYTES. It fails on more. */
bool indel_modem_transmitter_send_message(indel_modem_transmitter* transmitter,
                                          const uint8_t* bytes, size_t size, indel_error* error);

/* Sets the strength of the messages that it sends from now on. A strong one holds at most
 * INDEL_STRONG_MESSAGE_MAX_BYTES. If the transmitter has no scheme, a strong stream has the profile
 * radio-1-4. It fails with a header of version 1. */
bool indel_modem_transmitter_set_strength(indel_modem_transmitter* transmitter,
                                          indel_strength strength, indel_error* error);

/* Some of a file's bytes. */
typedef struct {
    uint64_t offset, size;
} indel_byte_range;

/* Sends only those ranges of a file that a receiver lacks, as messages. The identity is the one
 * that the receiver has. The bytes and the ranges must stay valid until all has been read. It fails
 * unless the ranges rise, and lie within the file. */
bool indel_modem_transmitter_send_ranges(indel_modem_transmitter* transmitter, const uint8_t* bytes,
                                         size_t size, uint32_t identity,
                                         const indel_byte_range* ranges, size_t count,
                                         indel_error* error);

/* For data that is not all there at once, and for PDUs: write to this, and fill, flush and finish
 * it, as indel/transmitter.h says. Leave the reading to the modem's transmitter, which owns it. A
 * flush or a finish ends a transmission. */
indel_transmitter* indel_modem_transmitter_stream(indel_modem_transmitter* transmitter,
                                                  indel_error* error);

/* Ends the present burst, and sends all that follows with another constellation, and with another
 * scheme unless that is NULL. A stream goes on, and loses nothing. The change holds once the burst
 * has all been read, which is within one latency. Call it when there is more to send, since the
 * next burst follows at once, with no padding or leader. It fails on a value that is out of range,
 * and then changes nothing. */
bool indel_modem_transmitter_change(indel_modem_transmitter* transmitter,
                                    const indel_scheme* scheme, int symbol_bits,
                                    indel_error* error);

/* While this is set, a burst that ends has no padding, and the next has no leader. So messages that
 * wait can share one transmission. */
void indel_modem_transmitter_expect_more(indel_modem_transmitter* transmitter, bool more);

/* What one read gave. A burst is what a radio sends without a break. */
typedef struct {
    size_t count;          /* of samples; 0 once there are no more */
    bool begins_burst;     /* with the first of them */
    bool ends_burst;       /* with the last */
    uint64_t burst_length; /* in samples, at the beginning of a burst that was held */
} indel_modem_samples;

/* Gives up to `room` complex samples, whose magnitude is at most 0.9. Sound is their real part.
 * It fails only for want of memory. */
bool indel_modem_transmitter_read(indel_modem_transmitter* transmitter, float* samples, size_t room,
                                  indel_modem_samples* given, indel_error* error);

/* ---- The receiver ----
 *
 * After each write or finish, call indel_modem_read until it gives INDEL_MODEM_NEEDS_INPUT. The
 * events do not depend on how the input is cut up, or on the number of threads. */

enum { INDEL_WIDEST_SEARCH = 16 }; /* symbol rates */

typedef struct {
    double samples_per_symbol; /* from 2 to 10,000; it need not be whole */
    double carrier;            /* in cycles for each sample: -0.5 to 0.5 */
    /* How far from that a signal may lie, in symbol rates: up to INDEL_WIDEST_SEARCH. It always
     * searches 0.32. */
    double search;
    /* Of the constellation to expect where the signal does not name one; 0 for BPSK and QPSK. */
    int symbol_bits;

    /* Of the streams to listen for: up to INDEL_MAX_SCHEMES, which must outlive the receiver. With
     * NULL, it has every built-in profile. */
    const indel_scheme* const* schemes;
    size_t scheme_count;
    /* Whether it also looks for packets, and for messages whose lead-in it has missed. */
    bool packets;
    const indel_model* model; /* of a channel that slips; with NULL, the rates are learnt */
    indel_receiver_options options;
    /* The transmitter's. An equaliser learns any by itself, so this matters only to what is not
     * equalised. */
    double roll_off;
} indel_modem_settings;

/* Baseband with 4 samples for each symbol, and all that `gr_indel receive` listens for. */
indel_modem_settings indel_modem_defaults(void);

typedef struct indel_modem indel_modem;

/* It fails on a setting that is out of range. */
indel_modem* indel_modem_create(const indel_modem_settings* settings, indel_error* error);

/* Stops its threads, and frees it. */
void indel_modem_destroy(indel_modem* modem);

/* Offers complex samples at any level, and returns how many it took. Sound is their real part, with
 * an imaginary part of 0. */
size_t indel_modem_write(indel_modem* modem, const float* samples, size_t count);

/* Says that samples may be missing before the next one, as after a radio's overflow. */
void indel_modem_hint_jump(indel_modem* modem);

/* Tunes to another carrier from here on, with no break in the phase. So small steps can follow a
 * Doppler shift during a burst. It fails on one that is out of range. */
bool indel_modem_set_carrier(indel_modem* modem, double carrier, indel_error* error);

/* Ends the input. Once all has been read, another may follow. */
void indel_modem_finish(indel_modem* modem);

typedef enum {
    INDEL_STREAM,
    INDEL_SINGLE_PACKET, /* a message that is all of a file, or a packet of format 1 */
    INDEL_FILE_IN_PARTS, /* messages that were sent together */
    INDEL_LEAD_IN_ALONE  /* what followed it was not made out, and is lost */
} indel_transmission_kind;

/* One sending of one file, as far as it is known. */
typedef struct {
    uint64_t number; /* from 1, in the order that they begin */
    indel_transmission_kind kind;
    uint64_t start, end; /* about where it lies, in samples of the input */
    bool has_identity;   /* a single packet has none, nor has a stream with a header of version 1 */
    uint32_t identity;   /* which a repeat has too */
    uint64_t size;       /* in bytes; for a stream, only at an end that it has reached */
    bool resumed;        /* this stream was ended before, since another came in a pause or a gap */
    bool whole;          /* at its end: no byte is missing, and its check holds */
} indel_transmission;

/* How the signal lay in the input, and what it came through. */
typedef struct {
    int symbol_bits;
    bool mirrored;         /* I and Q are swapped */
    double carrier_offset; /* in symbol rates */
    double clock_error;    /* the share by which the symbols came too fast */
    bool equalised;        /* the rest is known only then */
    double snr_db;         /* Es/N0 */
    double equalised_db;   /* the Es/N0 of a flat channel that carries as much */
    double delay_spread;   /* RMS, in symbols */
    double compression;    /* of the envelope: about 0, or up to 0.2 if QPSK is overdriven */
} indel_modem_channel;

/* Transmissions come one after another, in the order that they were sent. Each has a beginning and
 * an end, and between those its bytes and losses come by rising offset. */
typedef enum {
    INDEL_MODEM_NEEDS_INPUT,
    INDEL_MODEM_BUSY, /* it has nothing yet, and is to be read again */
    INDEL_MODEM_BEGIN,
    /* The bytes of one codeword or packet, of which there may be none. A stream whose start was not
     * seen begins with these, at an offset above 0. */
    INDEL_MODEM_BYTES,
    INDEL_MODEM_LOSS,      /* so many bytes at this offset are missing */
    INDEL_MODEM_UNDECODED, /* a codeword or packet was seen, and is lost */
    INDEL_MODEM_END,
    /* A PDU that was sent in a stream; or a message or packet, as soon as it has decoded. The
     * second kind has no transmission yet, and its bytes come again in their turn. */
    INDEL_MODEM_PDU,
    /* The transmission with this number ended with no bytes, but was no loss of its own. It has
     * proved to be a copy or a part of a later one. */
    INDEL_MODEM_WITHDRAWN
} indel_modem_event_kind;

typedef struct {
    indel_modem_event_kind kind;
    indel_transmission transmission;
    uint64_t offset, size; /* in the transmission's bytes */
    const uint8_t* bytes;  /* valid until the next read */

    /* For bytes, a PDU, and what is undecoded: where that came from. Positions here count symbols
     * from the input's start. */
    indel_modem_channel channel;
    bool is_codeword;
    indel_report report; /* these three are of a codeword */
    indel_conditions conditions;
    indel_origin origin;
    indel_packet packet; /* and these two of a packet; a lead-in alone has the format 0 */
    indel_message_details details;
} indel_modem_event;

/* Does some work, and gives the next event. It fails only for want of memory. */
bool indel_modem_read(indel_modem* modem, indel_modem_event* event, indel_error* error);

/* The same for a program that wants only PDUs: it passes over all other events. `*pdu` is valid
 * until the next read, and is NULL once the receiver needs input. */
bool indel_modem_read_pdu(indel_modem* modem, const uint8_t** pdu, size_t* size,
                          indel_error* error);

/* Positions are in samples of the input. */
typedef struct {
    indel_state state;   /* whether it is in a stream's burst, and where it found that */
    bool equalising;     /* that burst */
    bool has_signal;     /* an equaliser is sure of a burst or a message, right now */
    double snr_db;       /* Es/N0: the equaliser's, or else from the symbols' moments; or NaN */
    uint64_t position;   /* it has got through so many samples */
    uint64_t settled_to; /* it has given all that it had found before this; that never falls */
    uint64_t lead_ins;   /* that it has found, */
    indel_modem_channel lead_in; /* and how the latest lay */
    double dropout_symbols;      /* the length of the latest lost buffers that it has met; or 0 */
} indel_modem_status;

/* What it is doing now. */
indel_modem_status indel_modem_status_of(const indel_modem* modem);

/* Whether there is a signal in the modem's band: one that it is receiving, or any other that stands
 * out from the noise. It begins to learn that noise at the first call. Give `is_sending` while your
 * own transmitter is keyed, so that it does not learn from a radio that is muted. */
bool indel_modem_channel_is_busy(indel_modem* modem, bool is_sending);

/* What a transmitter should use on this channel. */
typedef struct {
    int symbol_bits;     /* of the constellation; 0 if too little has been heard to say */
    const char* profile; /* the name of one of the radio profiles; or then NULL */
    bool holds;          /* or else none would, and this is the most robust */
} indel_advice;

/* The fastest setting that would have held, with room to spare, through the worst of its latest 128
 * codewords and messages. With a `symbol_bits` other than 0, only that constellation is considered.
 */
indel_advice indel_modem_advise(const indel_modem* modem, int symbol_bits);

/* For a transmitter that follows the advice while it sends: the setting that it should have now.
 * This looks at where the SNR is heading, and changes its advice only when that pays. Call it
 * whenever the receiver needs input. */
indel_advice indel_modem_steer(indel_modem* modem);

INDEL_END_API
#endif
