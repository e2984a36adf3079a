/* A stream with no marks: search for a burst, track it, and search again. */
#include "chain/chain.h"

#include "support/numbers.h"
#include "sync/identify.h"

static bool has_samples(indel_chain* c, int64_t end)
{
    c->horizon = end;
    return c->finishing || c->history.end >= end;
}

/* To the walk's first frame. */
static void fit(indel_chain* c)
{
    indel_chain_enter_frame(c);
    indel_tracker_fit(c->bare.tracker, c->index);
    c->bare.fitted = true;
}

static void detect(indel_chain* c)
{
    while (indel_chain_enter_frame(c) != INDEL_NONE)
        continue;
    c->detections += indel_tracker_detect(c->bare.tracker, c->index, c->attempt > 0);
    indel_pilots_finish_detection(&c->pilots);
}

/* The tail's filler is the same after any number of codewords, but the last one's scrambler tells
 * that number. Until then the burst is taken to be too long for its head to reach the tail. */
static indel_chain_event start_backward(indel_chain* c, const indel_find* find)
{
    const int64_t lost = c->index; /* how far the forward walk got */
    const int64_t assumed = 2 * (c->scheme->max_delay + 1);
    indel_chain_start_walk(c, -1, assumed - 1, assumed);
    fit(c);
    detect(c);
    const int64_t last = indel_identify_index(c->scheme, c->pilots.wire);
    if (c->first_lost > last + 1) {
        /* That is another burst, or none can be made out: settle the broken one and come back. */
        return indel_chain_settle(c, lost);
    }
    c->bare.tails_from = find->position + (int64_t)c->scheme->n / 2;
    if (last < 0) {
        c->direction = 0;
        c->index = lost;
    } else {
        indel_chain_start_walk(c, -1, last, last + 1);
    }
    return INDEL_CHAIN_MOVED;
}

static indel_chain_event search(indel_chain* c)
{
    const bool broken = c->first_lost != INDEL_NONE;
    const int64_t position = c->bare.position;
    const bool at_end = c->finishing && position >= c->history.end;
    if (broken && (at_end || c->memory == 0 || position > c->bare.broke_at + c->history.capacity))
        return indel_chain_settle(c, c->index);
    if (at_end || !has_samples(c, position + indel_search_lookahead(c->bare.search)))
        return INDEL_CHAIN_STARVED;

    indel_find find;
    if (!indel_search_step(c->bare.search, &c->history, &c->bare.position,
                           c->memory > 0 ? c->bare.tails_from : INT64_MAX, &find))
        return INDEL_CHAIN_MOVED;
    if (broken && !find.tail)
        return indel_chain_settle(c, c->index); /* the next step finds this head again */
    indel_tracker_start(c->bare.tracker, &find);
    c->bare.fitted = false;
    if (find.tail)
        return start_backward(c, &find);
    c->bare.position = find.position + 2 * INDEL_MAX_DRIFT; /* never to find this anchor again */
    indel_chain_start_walk(c, 1, 0, INT64_MAX);
    return INDEL_CHAIN_MOVED;
}

/* The search resumes just past the anchors of the first frame that failed. */
static indel_chain_event break_off(indel_chain* c)
{
    c->bare.position =
        indel_max(c->bare.position, c->bare.broke_at + 3 * (int64_t)c->scheme->n / 4);
    c->direction = 0;
    return c->failures > 0 ? INDEL_CHAIN_MOVED : indel_chain_settle(c, c->index);
}

/* Rank 0 is the first frame of the tail. */
static indel_chain_event end_forward(indel_chain* c)
{
    if (c->failures > 0)
        return break_off(c);
    const int64_t n = (int64_t)c->scheme->n;
    const int64_t end = indel_tracker_position(c->bare.tracker, c->scheme->max_delay);
    c->bare.position = indel_max(c->bare.position, end - 3 * n / 4);
    c->bare.tails_from = end + n / 2;
    return indel_chain_settle(c, c->index);
}

static indel_chain_event walk_forward(indel_chain* c)
{
    indel_tracker* tracker = c->bare.tracker;
    const int64_t n = (int64_t)c->scheme->n;
    const int64_t start = indel_tracker_position(tracker, 0);
    if (c->failures == 0)
        c->bare.broke_at = start;
    if (c->index == c->scheme->burst_length)
        return end_forward(c);
    if (c->failures >= INDEL_SHORT_OUTAGE || (c->finishing && start + n / 2 >= c->history.end))
        return break_off(c);

    if (!c->bare.fitted) {
        /* How much more is needed depends on the slope, which the fit finds. */
        if (!has_samples(c, start + 2 * n))
            return INDEL_CHAIN_STARVED;
        fit(c);
    }
    /* Only a retry reads the newest frame, so a burst's last codeword waits for nothing after it.
     */
    const int frames = c->scheme->max_delay + (c->attempt > 0);
    if (!has_samples(c, indel_tracker_position(tracker, frames) + n / 4))
        return INDEL_CHAIN_STARVED;
    detect(c);
    if (c->index > 0 && c->attempt == 0 && indel_identify_tail(c->scheme, c->pilots.wire))
        return end_forward(c);
    return INDEL_CHAIN_DETECTED;
}

indel_chain_event indel_chain_step_bare(indel_chain* chain)
{
    if (chain->direction == 0)
        return search(chain);
    if (chain->direction > 0)
        return walk_forward(chain);
    if (indel_chain_backward_is_over(chain))
        return indel_chain_settle(chain, chain->codewords);
    detect(chain);
    return INDEL_CHAIN_DETECTED;
}
