/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/rx/evidence.h"

#include "base/dsp/waveform.h"
#include "base/support/numbers.h"
#include "code/lead_in.h"
#include "modem/rx/parameters.h"
#include <stdlib.h>

enum { LEAD_IN_SAMPLES = INDEL_OVERSAMPLING * INDEL_LEAD_IN };

static bool are_alike(const indel_extent* one, const indel_extent* other)
{
    return one->good && other->good && one->kind == other->kind && one->identity == other->identity;
}

/* A codeword of a low rate decodes from so few of its frames that two branches may each decode it
 * from others. So all of its frames count. */
static int64_t end_of_sending(const indel_extent* e)
{
    return e->has_low_rate ? indel_max(e->end, e->sure_end) : e->sure_end;
}

/* One channel carries one thing at a time, so two sendings do not overlap. */
static bool overlap(const indel_extent* one, const indel_extent* other)
{
    return one->found < end_of_sending(other) && other->found < end_of_sending(one);
}

bool indel_are_of_one_stream(const indel_extent* one, const indel_extent* other)
{
    return one->kind == INDEL_CODEWORD_RESULT && are_alike(one, other) && overlap(one, other);
}

bool indel_is_outdated_by(const indel_extent* result, const indel_extent* other)
{
    return are_alike(result, other) && overlap(result, other) &&
           (int32_t)(result->sequence - other->sequence) <= 0;
}

bool indel_is_next_after(const indel_extent* codeword, const indel_extent* other)
{
    return codeword->kind == INDEL_CODEWORD_RESULT && are_alike(codeword, other) &&
           !other->is_last && codeword->sequence == other->sequence + 1;
}

static bool is_same_place(int64_t sample, int64_t other)
{
    return llabs(sample - other) < SAME_PLACE_SAMPLES;
}

/* A branch may find a burst long after its head, but then it puts the codewords where they were
 * sent. A lead-in within a burst is where a held burst was cut. */
static bool explains_lead_in(const indel_extent* other, int64_t lead_in, bool apart)
{
    if (other->kind != INDEL_CODEWORD_RESULT)
        return is_same_place(lead_in, other->start);
    if (other->good && lead_in > other->found && lead_in < other->sure_end)
        return true;
    const int64_t latency = other->end - other->start;
    const bool may_be_its_head = !other->is_first || lead_in > other->start - latency;
    return !apart && may_be_its_head;
}

/* One branch can tell apart two packets that follow each other closely. */
static bool explains_packet(const indel_extent* other, const indel_extent* loss)
{
    if (other->kind == INDEL_PACKET_RESULT && other->branch == loss->branch)
        return llabs(loss->start - other->start) < SAME_PACKET_SAMPLES;
    if (other->kind == INDEL_PACKET_RESULT && is_same_place(loss->start, other->start))
        return true;
    return other->good &&
           loss->start > indel_min(other->found, other->start) - SAME_PLACE_SAMPLES &&
           loss->start < other->sure_end;
}

/* A flat receiver may lock on to what is no burst of its own: a message, a burst of another kind,
 * the tail of a stream that has ended, or the idle frame after that. */
static bool explains_codeword(const indel_extent* other, const indel_extent* loss)
{
    const bool is_within = loss->found > other->found - LEAD_IN_SAMPLES && loss->found < other->end;
    if (other->kind != INDEL_CODEWORD_RESULT)
        return other->good && is_within;
    if (other->scheme != loss->scheme || other->symbol_bits != loss->symbol_bits)
        return other->good && is_within;
    const int64_t half_frame = (other->next - other->start) / 2;
    if (other->is_last && loss->start > other->start)
        return loss->found < other->end + SAME_PLACE_SAMPLES;
    return llabs(loss->start - other->start) < half_frame;
}

bool indel_is_explained_by(const indel_extent* loss, const indel_extent* other, bool apart)
{
    if (loss->kind != INDEL_CODEWORD_RESULT && indel_is_among_parts(loss->start, other))
        return true;
    if (loss->kind == INDEL_LEAD_IN_RESULT)
        return explains_lead_in(other, loss->start, apart);
    if (apart || other->kind == INDEL_LEAD_IN_RESULT)
        return false;
    return loss->kind == INDEL_PACKET_RESULT ? explains_packet(other, loss)
                                             : explains_codeword(other, loss);
}
