/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "research/simulation/trial_channel.h"

#include "base/support/fail.h"
#include "base/support/memory.h"

struct indel_trial_channel {
    indel_pool pool;
    indel_trial_channel_settings settings;
    indel_channel* channel;
    uint8_t* bits;
    float* soft; /* NULL if it never gives soft values */
};

/* The most that a frame can become. A frame's jumps add half its length at most, on average, and
 * the chance of more than this is below 1e-40. */
static size_t room_for(const indel_trial_channel_settings* s)
{
    if (s->function.call || s->own.function)
        return INDEL_MOST_GROWTH * s->frame_length;
    if (!s->own.trace)
        return 4 * s->frame_length + 64 * (size_t)s->faults.jump_bits;
    const indel_channel_counts counts = indel_trace_counts(s->own.trace);
    return s->frame_length + (s->frame_length / counts.bits + 2) * counts.insertions;
}

static bool make_channel(indel_trial_channel* c, indel_error* error)
{
    const indel_trial_channel_settings* s = &c->settings;
    c->channel = indel_channel_create(&s->own.good, s->seed, error);
    return c->channel && indel_channel_set_faults(c->channel, &s->faults, error) &&
           (!s->own.bad_state ||
            indel_channel_set_bad_state(c->channel, s->own.bad_state, error)) &&
           (!s->own.trace ||
            indel_channel_set_trace(c->channel, s->own.trace, s->trace_start, error)) &&
           (s->sigma == 0 || indel_channel_add_noise(c->channel, s->sigma, NULL, 0, NULL, error));
}

static bool make_room(indel_trial_channel* c, indel_error* error)
{
    const size_t room = room_for(&c->settings);
    if (room > (size_t)1 << 30)
        return indel_fail(error, "this trace inserts over 2^30 bits in a frame: take a milder one");
    c->bits = indel_pool_malloc(&c->pool, room, 1);
    if (c->settings.sigma > 0 || c->settings.function.call)
        c->soft = indel_pool_malloc(&c->pool, room, sizeof *c->soft);
    return indel_pool_check(&c->pool, error);
}

indel_trial_channel* indel_trial_channel_create(const indel_trial_channel_settings* settings,
                                                indel_error* error)
{
    indel_trial_channel* c = indel_object_create(sizeof *c, error);
    if (!c)
        return NULL;
    c->settings = *settings;
    if (make_channel(c, error) && make_room(c, error))
        return c;
    indel_trial_channel_destroy(c);
    return NULL;
}

void indel_trial_channel_destroy(indel_trial_channel* channel)
{
    if (channel) {
        indel_channel_destroy(channel->channel);
        indel_pool_free(channel->pool);
    }
}

static indel_received pass_frame(indel_trial_channel* c, const uint8_t* frame)
{
    const indel_trial_channel_settings* s = &c->settings;
    size_t length = 0;
    if (s->function.call)
        return s->function.call(s->function.context, frame, s->frame_length);
    indel_channel_start_frame(c->channel);
    if (s->own.function)
        length = s->own.function(s->own.context, frame, s->frame_length, c->bits);
    else
        indel_channel_transmit(c->channel, frame, s->frame_length, c->bits, &length, NULL);
    if (s->sigma == 0)
        return (indel_received){.bits = c->bits, .length = length};
    indel_channel_add_noise(c->channel, s->sigma, c->bits, length, c->soft, NULL);
    return (indel_received){.soft = c->soft, .length = length};
}

indel_received indel_trial_channel_send(indel_trial_channel* channel, const uint8_t* frame)
{
    indel_trial_channel* c = channel;
    const indel_received received = pass_frame(c, frame);
    if (!c->settings.inverted)
        return received;
    for (size_t i = 0; i < received.length; i++)
        if (received.soft)
            c->soft[i] = -received.soft[i];
        else if (received.bits)
            c->bits[i] = received.bits[i] ^ 1;
    return (indel_received){received.soft ? NULL : c->bits, received.soft ? c->soft : NULL,
                            received.length};
}

size_t indel_received_write(indel_received received, size_t from, indel_chain* chain)
{
    size_t count = received.length - from;
    if (received.soft)
        indel_chain_write_llrs(chain, received.soft + from, &count, NULL);
    else
        indel_chain_write(chain, received.bits + from, &count, NULL);
    return count;
}
