#include "channel/trace.h"

#include "support/numbers.h"

void indel_trace_destroy(indel_trace* trace)
{
    if (trace)
        indel_pool_free(trace->pool);
}

indel_channel_counts indel_trace_counts(const indel_trace* trace)
{
    return trace->counts;
}

static uint64_t end_of(const indel_trace_event* event)
{
    return event->position + (event->kind == INDEL_INSERT ? 1 : event->count);
}

indel_replay indel_replay_from(const indel_trace* trace, uint64_t position)
{
    indel_replay replay = {trace, position % trace->counts.bits, 0};
    while (replay.next < trace->event_count &&
           end_of(&trace->events[replay.next]) <= replay.position)
        replay.next++;
    return replay;
}

size_t indel_replay_run(indel_replay* replay, const uint8_t* bits, size_t count, uint8_t* out,
                        indel_random* random, indel_channel_counts* counts)
{
    indel_replay* r = replay;
    const indel_trace* trace = r->trace;
    size_t length = 0;
    for (size_t done = 0; done < count;) {
        const indel_trace_event* event =
            r->next < trace->event_count ? &trace->events[r->next] : NULL;
        const bool within = event && event->position <= r->position;
        if (within && event->kind == INDEL_INSERT) {
            for (uint32_t i = 0; out && i < event->count; i++)
                out[length + i] = indel_random_next(random) & 1;
            length += event->count;
            counts->insertions += event->count;
            r->next++;
            continue;
        }
        const uint64_t end = within ? end_of(event) : event ? event->position : trace->counts.bits;
        const size_t run = (size_t)indel_min((int64_t)(end - r->position), (int64_t)(count - done));
        const bool deleted = within && event->kind == INDEL_DELETE, flipped = within && !deleted;
        for (size_t i = 0; out && !deleted && i < run; i++)
            out[length + i] = bits[done + i] ^ flipped;
        length += deleted ? 0 : run;
        counts->deletions += deleted ? run : 0;
        counts->substitutions += flipped ? run : 0;
        done += run;
        r->position += run;
        r->next += within && r->position == end;
        if (r->position == trace->counts.bits)
            *r = (indel_replay){.trace = trace};
    }
    counts->bits += count;
    return length;
}
