/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/rx/result.h"

#include "base/dsp/waveform.h"
#include "base/support/numbers.h"
#include "modem/rx/parameters.h"
#include "modem/tx/framing.h"
#include <zlib.h>

static int64_t samples_of(int64_t symbols)
{
    return INDEL_OVERSAMPLING * symbols;
}

void indel_result_place_codeword(indel_result* result, const indel_scheme* scheme,
                                 int64_t unplaced_start)
{
    const indel_opened* envelope = &result->envelope;
    const indel_decoded* codeword = &envelope->codeword;
    const int bits = result->channel.symbol_bits;
    const int64_t frame = samples_of((int64_t)scheme->n) / bits;
    const int64_t length = (scheme->max_delay + 1) * frame;
    const int64_t burst_found = samples_of((int64_t)codeword->place.found);
    const int64_t start =
        codeword->place.start > 0 ? samples_of((int64_t)codeword->place.start) : unplaced_start;
    const int64_t found = codeword->effort.backward ? indel_min(start, burst_found) : burst_found;
    const double least_share = SURE_SHARE * (double)scheme->k / (double)scheme->n;
    result->extent =
        (indel_extent){.kind = INDEL_CODEWORD_RESULT,
                       .good = !envelope->problem,
                       .found = found,
                       .start = start,
                       .next = start + frame,
                       .end = start + length,
                       .sure_end = indel_max(start, found) + llround(least_share * (double)length),
                       .scheme = (int)codeword->conditions.scheme,
                       .symbol_bits = bits,
                       .has_low_rate = indel_scheme_has_low_rate(scheme),
                       .is_first = codeword->index == 0,
                       .is_last = !envelope->problem && envelope->header.last,
                       .identity = envelope->header.identity,
                       .sequence = envelope->header.sequence};
}

/* The parts of a file are nearly of one length, and follow each other with no pause. */
static void place_parts(indel_extent* e, const indel_part* part)
{
    const double period = (double)(e->end - e->start + samples_of(INDEL_FRAMING_SYMBOLS));
    e->parts_from = e->start - llround(part->before * PART_SPREAD * period) - SAME_PLACE_SAMPLES;
    e->parts_to = e->start + llround(part->after * PART_SPREAD * period) + SAME_PLACE_SAMPLES;
}

void indel_result_place_packet(indel_result* result)
{
    const indel_packet* packet = &result->packet;
    const bool is_message = result->details.format == INDEL_MESSAGE_FORMAT;
    const size_t bits = packet->good && !is_message
                            ? indel_packet_length(packet->size, packet->fast)
                            : result->details.length;
    const int64_t start = samples_of(packet->position);
    const int64_t length = samples_of((int64_t)bits) / result->channel.symbol_bits;
    const double rate =
        result->details.strength == INDEL_STRONG ? LOWEST_STRONG_RATE : LOWEST_PACKET_RATE;
    const int64_t sure = llround(SURE_SHARE * rate * (double)length);
    result->extent = (indel_extent){
        .kind = INDEL_PACKET_RESULT,
        .good = packet->good,
        .found = start,
        .start = start,
        .next = start + length,
        .end = start + length,
        .sure_end = start + (is_message ? indel_max(sure, SAME_PLACE_SAMPLES) : sure),
        .identity = packet->good ? (uint32_t)crc32_z(0, packet->bytes, packet->size) : 0};
    if (packet->good && result->details.is_part)
        place_parts(&result->extent, &result->details.part);
}

double indel_result_dropout_symbols(const indel_result* result)
{
    const double bits = result->extent.kind == INDEL_CODEWORD_RESULT
                            ? result->envelope.codeword.conditions.dropout_bits
                            : result->details.dropout_bits;
    return bits / result->channel.symbol_bits;
}

indel_result indel_result_of_lead_in(int64_t sample, indel_tuning tuning)
{
    const int64_t end = sample + samples_of(INDEL_LEAD_IN);
    return (indel_result){.extent = {.kind = INDEL_LEAD_IN_RESULT,
                                     .found = end,
                                     .start = end,
                                     .next = end,
                                     .end = end},
                          .channel = indel_flat_channel(tuning),
                          .packet = {.position = end / INDEL_OVERSAMPLING, .snr_db = NAN}};
}

indel_modem_channel indel_flat_channel(indel_tuning tuning)
{
    return (indel_modem_channel){.symbol_bits = INDEL_MODE_TABLE[tuning.mode].bits,
                                 .mirrored = tuning.mirrored,
                                 .carrier_offset = tuning.offset,
                                 .clock_error = tuning.clock_error};
}

indel_modem_channel indel_equalised_channel(const indel_channel_report* report)
{
    indel_modem_channel channel = indel_flat_channel(report->tuning);
    channel.equalised = true;
    channel.snr_db = report->snr_db;
    channel.equalised_db = report->equalised_db;
    channel.compression = report->compression;
    channel.delay_spread = report->delay_spread;
    return channel;
}
