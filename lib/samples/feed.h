/* A bare stream as it comes in, taken in once for all who read it. */
#ifndef INDEL_SAMPLES_FEED_H
#define INDEL_SAMPLES_FEED_H

#include "samples/front_end.h"

/* What a reader needs to know. */
typedef struct {
    indel_history history;
    bool ended;
} indel_heard;

typedef struct {
    indel_heard heard;
    indel_front_end* front_end;
    int64_t lag; /* that the front end may have */
} indel_feed;

void indel_feed_init(indel_feed* feed, const indel_kernels* kernels, indel_pool* pool);

/* Before any stream: makes room for a reader that looks back so far, that the feed gets `ahead` of,
 * and that can wait for `lag` more samples than it asks for. */
void indel_feed_serve(indel_feed* feed, int64_t depth, int64_t ahead, int64_t lag);

/* Returns false if the pool has run out. */
bool indel_feed_start(indel_feed* feed, indel_format format, indel_pool* pool);
void indel_feed_hint_jump(indel_feed* feed);
void indel_feed_end(indel_feed* feed);

#endif
