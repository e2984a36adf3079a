/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "link/packet/message_search.h"
#include "base/support/numbers.h"

void indel_message_search_init(indel_message_search* messages, const indel_kernels* kernels,
                               const indel_history* history, indel_input kind, indel_pool* pool)
{
    const indel_message_size any = {0};
    uint8_t pairs[INDEL_PREAMBLE_STEPS];
    for (int64_t i = 0; i < INDEL_PREAMBLE_STEPS; i++)
        pairs[i] = (uint8_t)(2 * (indel_message_sign(any, 2 * i) > 0) +
                             (indel_message_sign(any, 2 * i + 1) > 0));
    indel_packet_finder_init(&messages->finder, kernels, history, kind, pairs, pool);
    indel_packet_finder_seek_messages(&messages->finder);
    indel_drift_message_init(&messages->receiver, history, kernels, pool);
}

void indel_message_search_free(indel_message_search* messages)
{
    indel_drift_message_free(&messages->receiver);
}

void indel_message_search_restart(indel_message_search* messages)
{
    messages->lost_until = 0;
}

void indel_message_search_seek(indel_message_search* messages, int64_t position)
{
    indel_packet_finder_start(&messages->finder, position);
    messages->following = messages->has_next = false;
}

static const indel_hypothesis* likeliest(const indel_packet_finder* finder)
{
    const indel_hypotheses* all = indel_packet_finder_hypotheses(finder);
    const indel_hypothesis* best = all->list;
    for (int i = 1; i < all->count; i++)
        best = all->list[i].metric > best->metric ? &all->list[i] : best;
    return best;
}

/* A preamble may match again a few samples on, or follow its leader, and a message's own bits may
 * match by chance. */
static bool is_another_message(const indel_message_search* m)
{
    const indel_hypothesis* found = likeliest(&m->finder);
    if (!m->following)
        return true;
    if (found->position < m->position + INDEL_MESSAGE_HEAD)
        return false;
    return found->metric >= INDEL_SURE_METRIC ||
           (!indel_drift_message_result(&m->receiver)->is_sure && found->metric > m->metric);
}

static void follow(indel_message_search* m)
{
    const indel_hypothesis* found = likeliest(&m->finder);
    const indel_packet_demodulator* points = indel_packet_finder_demodulator(&m->finder);
    indel_message_start start = {.alphabet = &INDEL_SINGLE_BITS,
                                 .position = indel_max(0, found->end - INDEL_MESSAGE_PREAMBLE),
                                 .sure = found->metric >= INDEL_SURE_METRIC};
    if (points) {
        const indel_correlation_peak preamble = indel_packet_demodulator_preamble(points);
        start.alphabet = preamble.alphabet;
        start.position = preamble.position;
        start.gain = preamble.gain;
    }
    indel_drift_message_start(&m->receiver, start);
    m->position = start.position;
    m->metric = found->metric;
    m->following = true;
    m->has_next = false;
}

/* Of the message that the receiver has finished. */
static bool is_reported(indel_message_search* m)
{
    const int64_t position = m->position;
    if (indel_drift_message_result(&m->receiver)->packet.good)
        return true;
    if (position < m->lost_until)
        return false;
    m->lost_until = position + INDEL_MESSAGE_PREAMBLE;
    return true;
}

bool indel_message_search_read(indel_message_search* messages, bool input_ended)
{
    indel_message_search* m = messages;
    for (;;) {
        while (!m->has_next && indel_packet_finder_run(&m->finder, input_ended))
            m->has_next = is_another_message(m);
        if (!m->following && !m->has_next)
            return false;
        if (!m->following) {
            follow(m);
            continue;
        }
        const indel_message_state state =
            indel_drift_message_run(&m->receiver, input_ended || m->has_next);
        m->following = state == INDEL_MESSAGE_PENDING;
        if (m->following)
            return false;
        if (state == INDEL_MESSAGE_READY && is_reported(m))
            return true;
    }
}
