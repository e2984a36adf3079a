/* What a walk does whatever its input. */
#include "chain/chain.h"

#include "support/numbers.h"
#include <math.h>

/* With this many failures in a row, a walk has lost its pilots. */
enum { HOPELESS = 2 };

void indel_chain_start_walk(indel_chain* chain, int direction, int64_t index, int64_t codewords)
{
    chain->direction = direction;
    chain->index = index;
    chain->codewords = codewords;
    chain->entered = chain->failures = chain->attempt = 0;
    chain->pilots.mirrored = direction < 0 && chain->input == BARE;
    chain->pilots.segments = chain->pilots.mirrored ? NULL : chain->segments;
    chain->pilots.segments_only = chain->input == TAGGED && chain->segments;
}

int64_t indel_chain_enter_frame(indel_chain* chain)
{
    const int max_delay = chain->scheme->max_delay;
    if (chain->entered > max_delay)
        return INDEL_NONE;
    const int64_t rank = chain->entered++;
    const int64_t frame = chain->index + (chain->direction > 0 ? rank : max_delay - rank);
    indel_pilots_enter(&chain->pilots, frame, chain->codewords);
    return frame;
}

bool indel_chain_backward_is_over(const indel_chain* chain)
{
    const int64_t lowest =
        indel_max(indel_max(chain->first_lost, 0), chain->codewords - chain->memory);
    return chain->index < lowest || chain->failures >= HOPELESS;
}

indel_chain_event indel_chain_settle(indel_chain* chain, int64_t codewords)
{
    chain->direction = 0;
    chain->codewords = codewords;
    chain->first_lost = INDEL_NONE;
    return INDEL_CHAIN_SETTLED;
}

indel_chain_event indel_chain_next(indel_chain* chain)
{
    indel_chain_event event = INDEL_CHAIN_STARVED;
    if (chain->input != UNDECIDED)
        do
            event = chain->input == TAGGED ? indel_chain_step_tagged(chain)
                                           : indel_chain_step_bare(chain);
        while (event == INDEL_CHAIN_MOVED);

    if (event == INDEL_CHAIN_DETECTED && chain->attempt == 0)
        indel_chain_observe(chain);

    if (event == INDEL_CHAIN_STARVED && chain->finishing) {
        chain->finishing = false;
        chain->input = UNDECIDED;
        chain->stream_start = chain->history.end;
    }
    return event;
}

bool indel_chain_detect(indel_chain* chain, float* llrs)
{
    indel_chain_event event;
    do
        event = indel_chain_next(chain);
    while (event == INDEL_CHAIN_SETTLED);
    if (event == INDEL_CHAIN_DETECTED)
        indel_pilots_collect(&chain->pilots, chain->index, llrs);
    return event == INDEL_CHAIN_DETECTED;
}

/* Detecting again goes on while it makes the decoder surer. `wire` holds its soft bits. */
static bool worth_another_attempt(indel_chain* c)
{
    if (c->attempt >= c->retries || c->failures >= HOPELESS)
        return false;
    const float before = c->attempt > 0 ? c->confidence : 0;
    c->confidence = 0;
    for (size_t j = 0; j < c->scheme->n; j++)
        c->confidence += fabsf(c->pilots.wire[j]);
    return c->confidence > 1.005F * before;
}

/* A short outage is let go, so that output need not wait for the burst's end, unless that is near.
 */
static void note_losses(indel_chain* c, bool converged)
{
    if (!converged && c->first_lost == INDEL_NONE)
        c->first_lost = c->index;
    if (converged && c->index - c->first_lost < INDEL_SHORT_OUTAGE && c->codewords == INT64_MAX)
        c->first_lost = INDEL_NONE;
}

void indel_chain_feed_back(indel_chain* chain, const float* extrinsic, bool converged)
{
    if (chain->direction == 0)
        return;
    indel_pilots_learn(&chain->pilots, chain->index, extrinsic);
    if (!converged && worth_another_attempt(chain)) {
        chain->attempt++;
        return;
    }
    chain->failures = converged ? 0 : chain->failures + 1;
    if (chain->direction > 0)
        note_losses(chain, converged);
    chain->index += chain->direction;
    chain->entered--;
    chain->attempt = 0;
    if (chain->input == BARE)
        indel_tracker_advance(chain->bare.tracker);
}
