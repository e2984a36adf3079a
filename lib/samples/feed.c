#include "samples/feed.h"

#include "support/numbers.h"

enum { OVERSHOOT = 2 * INDEL_MOST_BLOCKS * INDEL_BLOCK }; /* of the front end's chunks and notes */

void indel_feed_init(indel_feed* feed, const indel_kernels* kernels, indel_pool* pool)
{
    *feed = (indel_feed){.lag = INT64_MAX};
    feed->front_end = indel_front_end_create(kernels, &feed->heard.history, pool);
}

void indel_feed_serve(indel_feed* feed, int64_t depth, int64_t ahead, int64_t lag)
{
    feed->lag = indel_min(feed->lag, lag);
    indel_history_serve(&feed->heard.history, depth, ahead + OVERSHOOT);
}

bool indel_feed_start(indel_feed* feed, indel_format format, indel_pool* pool)
{
    if (!indel_history_restart(&feed->heard.history, format, pool))
        return false;
    feed->heard.ended = false;
    indel_front_end_start(feed->front_end, feed->lag);
    return true;
}

/* Filters delay the jump itself by some tens of samples after its tag. */
void indel_feed_hint_jump(indel_feed* feed)
{
    indel_history_suspect(&feed->heard.history,
                          indel_front_end_position(feed->front_end) + INDEL_NOTE_SAMPLES / 4);
}

void indel_feed_end(indel_feed* feed)
{
    indel_front_end_flush(feed->front_end);
    feed->heard.ended = true;
}
