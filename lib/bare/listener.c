#include "bare/listener.h"

#include "support/numbers.h"

void indel_listener_start(indel_listener* listener, const indel_heard* heard, int64_t position)
{
    listener->heard = heard;
    listener->horizon = position;
    listener->finishing = listener->found = listener->passes = false;
    listener->finished.codewords = 0;
    indel_acquisition_start(&listener->acquisition, position, heard->kind == INDEL_INPUT_QPSK);
}

bool indel_listener_is_ready(indel_listener* listener)
{
    const indel_heard* heard = listener->heard;
    const bool short_of = listener->horizon > heard->history.end;
    if (short_of && !heard->ended)
        return false;
    listener->finishing = short_of;
    listener->history = heard->history;
    listener->history.end = indel_min(listener->horizon, heard->history.end);
    return true;
}

bool indel_listener_has_stopped(const indel_listener* listener)
{
    return listener->stops && !listener->passes && listener->found &&
           listener->acquisition.find.landmark == INDEL_HEAD;
}

indel_head indel_listener_head(const indel_listener* listener)
{
    return (indel_head){listener->horizon, listener->acquisition.position,
                        listener->acquisition.find};
}

bool indel_heads_agree(indel_head a, indel_head b)
{
    return a.horizon == b.horizon && a.searched == b.searched && a.find.scheme == b.find.scheme &&
           a.find.bit == b.find.bit && a.find.position == b.find.position;
}
