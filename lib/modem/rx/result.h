/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a branch has made of a stretch of the waveform. Positions are samples of the waveform, as
 * everywhere in this folder. */
#ifndef INDEL_RX_RESULT_H
#define INDEL_RX_RESULT_H

#include "detect/multipath/channel_report.h"
#include "link/stream/opener.h"
#include <indel/modem.h>

typedef enum {
    INDEL_CODEWORD_RESULT, /* of a stream */
    INDEL_PACKET_RESULT,   /* a message, or a packet of format 1 */
    INDEL_LEAD_IN_RESULT   /* is never good: it is a loss, unless something comes of it */
} indel_result_kind;

/* Where a result lies, and enough to tell it from others. */
typedef struct {
    indel_result_kind kind;
    bool good;
    int branch; /* the number of the one that had it */

    int64_t found; /* where that branch found the burst; else its start, as in a backward pass */
    int64_t start; /* of its bits: for a codeword, of its first frame */
    int64_t next;  /* where the next codeword would begin; for a packet, its end */
    /* Where its bits end if none is missing. It decodes without some, so a good one shows its
     * transmission to have been on the air only up to the second. */
    int64_t end, sure_end;
    /* For a good part of a file: all the parts that were sent with it begin between these. */
    int64_t parts_from, parts_to;

    int scheme, symbol_bits; /* of a codeword */
    bool is_first;           /* codeword of its burst */
    bool has_low_rate;
    bool is_last;      /* of its stream */
    uint32_t identity; /* of a good codeword's stream; or a digest of a good packet */
    uint32_t sequence; /* of a good codeword */
} indel_extent;

typedef struct {
    indel_extent extent;
    indel_modem_channel channel;
    indel_opened envelope;         /* of a codeword */
    indel_packet packet;           /* of a packet. Its position counts symbols, */
    indel_message_details details; /* as those of its repeats do */
} indel_result;

/* These two fill in a result's extent from the rest of it. A codeword that was never placed is
 * taken to begin at `unplaced_start`. */
void indel_result_place_codeword(indel_result* result, const indel_scheme* scheme,
                                 int64_t unplaced_start);
void indel_result_place_packet(indel_result* result);

/* The length of the dropouts that its branch allowed for, or 0. */
double indel_result_dropout_symbols(const indel_result* result);

/* For a lead-in that begins at this sample. */
indel_result indel_result_of_lead_in(int64_t sample, indel_tuning tuning);

/* As a flat receiver sees a channel, and as an equaliser does. */
indel_modem_channel indel_flat_channel(indel_tuning tuning);
indel_modem_channel indel_equalised_channel(const indel_channel_report* report);

#endif
