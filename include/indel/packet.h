/* Short packets that survive slips. Each stands alone, and is found in noise (docs/format.md). */
#ifndef INDEL_PACKET_H
#define INDEL_PACKET_H

#include <indel/constellation.h>
#include <indel/input.h>
#include <indel/model.h>
#include <stddef.h>
#include <stdint.h>

INDEL_BEGIN_API

enum {
    INDEL_PACKET_MAX_BYTES = 1500,
    INDEL_PACKET_MAX_BITS = 25264,
    /* Effort is the paths that the search may extend in one packet. Each takes 136 bytes. */
    INDEL_PACKET_DEFAULT_EFFORT = 1 << 19,
    INDEL_PACKET_MAX_EFFORT = 1 << 24
};

/* Channel bits, or 0 for a size over the limit. The code's rate is 0.48, or 3/4 if it is `fast`. */
size_t indel_packet_length(size_t size, bool fast);

/* `bits` needs room for that length. */
bool indel_packet_encode(const uint8_t* bytes, size_t size, bool fast, uint8_t* bits,
                         indel_error* error);

typedef struct {
    bool good;        /* or else a packet was seen here, and is lost */
    int64_t position; /* of its first bit among the items, to within a few */
    uint64_t effort;  /* that it took */
    bool hurried;     /* it had less than the full effort, because those before it took so much */

    /* For a good packet. */
    const uint8_t* bytes; /* valid until the next read */
    size_t size;
    bool fast;
    int symbol_bits;   /* that slipped as one: 1, 2 or 8 */
    indel_model rates; /* that it met, for each such symbol */
    int phase_slips;
    double snr_db; /* Es/N0 of soft input or symbols, and otherwise NaN */
} indel_packet;

/* Calls `take` for each good packet in a whole recording. */
bool indel_packets_decode(indel_input kind, const void* items, size_t count,
                          void (*take)(const indel_packet* packet, void* context), void* context,
                          indel_error* error);

/* The same for a live link. */
typedef struct indel_packet_receiver indel_packet_receiver;

indel_packet_receiver* indel_packet_receiver_create(indel_input kind, int effort,
                                                    indel_error* error);
/* For complex symbols of a constellation, which must outlive it. */
indel_packet_receiver*
indel_packet_receiver_create_for_points(const indel_constellation* constellation, int effort,
                                        indel_error* error);
void indel_packet_receiver_destroy(indel_packet_receiver* receiver);

/* Sets *count to the items that it took. After each call, read until that returns false. The
 * result does not depend on how the input is cut up. */
bool indel_packet_receiver_write(indel_packet_receiver* receiver, const void* items, size_t* count,
                                 indel_error* error);

/* Ends the input. Once all is read, another may follow. */
void indel_packet_receiver_finish(indel_packet_receiver* receiver);

/* Gives the next packet, good or lost. A good one needs no input after its last bit. */
bool indel_packet_receiver_read(indel_packet_receiver* receiver, indel_packet* packet);

INDEL_END_API
#endif
