#include "bare/listener.h"

#include "support/numbers.h"

void indel_listener_start(indel_listener* listener, const indel_heard* heard, int64_t position)
{
    listener->heard = heard;
    listener->horizon = position;
    listener->finishing = listener->found = listener->passes = false;
    listener->limit = INT64_MAX;
    listener->finished.codewords = listener->rested = listener->doubted.searched = 0;
    indel_acquisition_start(&listener->acquisition, position, heard->history.format.alphabet);
}

bool indel_listener_is_ready(indel_listener* listener)
{
    const indel_heard* heard = listener->heard;
    const bool short_of = listener->horizon > heard->history.end;
    if (short_of && !heard->ended)
        return false;
    listener->finishing = short_of;
    listener->history = heard->history;
    listener->history.end =
        indel_min(indel_min(listener->horizon, listener->limit), heard->history.end);
    return true;
}

void indel_listener_want(indel_listener* listener, int64_t position)
{
    listener->horizon = position;
}

indel_find indel_listener_take(indel_listener* listener)
{
    listener->found = listener->passes = false;
    listener->rested = 0;
    if (listener->find.landmark != INDEL_TAIL)
        listener->finished.codewords = 0;
    if (listener->find.landmark == INDEL_HEAD)
        indel_acquisition_pass_over(&listener->acquisition, 0, 0);
    return listener->find;
}

void indel_listener_put_back(indel_listener* listener)
{
    listener->found = true;
}

void indel_listener_cut_short(indel_listener* listener, int64_t position)
{
    listener->limit = position;
}

void indel_listener_end_pass(indel_listener* listener, int64_t rested)
{
    listener->rested = indel_max(listener->rested, rested);
    listener->limit = INT64_MAX;
}

void indel_listener_finish_burst(indel_listener* listener, int64_t codewords, int64_t end)
{
    listener->finished.codewords = codewords;
    listener->finished.end = end;
}

static bool has_searched_all(const indel_listener* l)
{
    return l->finishing && l->acquisition.position >= l->history.end;
}

bool indel_listener_is_at_end(const indel_listener* listener)
{
    return !listener->found && !listener->doubted.searched && has_searched_all(listener);
}

/* A head's frame is found over and over, each time further on. Any other find is a new start. */
static void doubt(indel_listener* l)
{
    const indel_find* find = &l->find;
    if (!l->doubted.searched || find->scheme != l->doubted.find.scheme ||
        find->bit <= l->doubted.bit) {
        l->doubted.find = *find;
        l->doubted.searched = l->acquisition.position;
    }
    l->doubted.bit = find->bit;
}

void indel_listener_search(indel_listener* listener, bool wants_tail)
{
    indel_listener* l = listener;
    indel_acquisition* a = &l->acquisition;
    l->found = indel_acquisition_step(a);
    l->find = a->find;
    if (l->found && (l->doubted.searched || l->find.position < l->rested)) {
        l->found = wants_tail && !l->doubted.searched && l->find.landmark == INDEL_TAIL;
        if (l->find.landmark == INDEL_HEAD)
            doubt(l);
    }
    if (l->doubted.searched &&
        (has_searched_all(l) ||
         a->position > l->doubted.searched + a->half_latency[l->doubted.find.scheme])) {
        l->find = l->doubted.find;
        indel_acquisition_seek(a, l->doubted.searched);
        l->doubted.searched = 0;
        l->found = true;
    }
}

void indel_listener_stop_at_heads(indel_listener* listener)
{
    listener->stops = true;
}

void indel_listener_go_on(indel_listener* listener)
{
    listener->passes = true;
}

bool indel_listener_has_stopped(const indel_listener* listener)
{
    return listener->stops && !listener->passes && listener->found &&
           listener->find.landmark == INDEL_HEAD;
}

indel_head indel_listener_head(const indel_listener* listener)
{
    return (indel_head){listener->horizon, listener->acquisition.position, listener->find};
}

bool indel_heads_agree(indel_head a, indel_head b)
{
    return a.horizon == b.horizon && a.searched == b.searched && a.find.scheme == b.find.scheme &&
           a.find.bit == b.find.bit && a.find.position == b.find.position;
}
