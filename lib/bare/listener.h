/* A bare stream as it comes in, and the search for bursts in it. The detectors of several schemes
 * may share one. */
#ifndef INDEL_BARE_LISTENER_H
#define INDEL_BARE_LISTENER_H

#include "bare/acquisition.h"
#include "samples/front_end.h"

typedef struct {
    indel_pool pool;
    indel_history history;
    indel_front_end* front_end;
    indel_acquisition acquisition;
    indel_input kind;
    bool finishing;
    int64_t horizon; /* the position up to which samples are wanted */
    bool found;      /* the acquisition has a find that no detector has taken yet */
    struct {
        int64_t codewords, end;
    } finished; /* the burst that a forward pass has just got through */
} indel_listener;

indel_listener* indel_listener_create(indel_error* error);
void indel_listener_destroy(indel_listener* listener);

/* Before any stream: makes the history hold at least so many samples. */
bool indel_listener_remember(indel_listener* listener, int64_t samples, indel_error* error);

void indel_listener_start(indel_listener* listener, indel_input kind);

/* It must be given no more items than it wants, apart from a stream's first frame. Then nothing
 * depends on how they were cut up. */
int64_t indel_listener_wanted(const indel_listener* listener);
void indel_listener_hint_jump(indel_listener* listener);

/* Whether all that was wanted is in the history. */
bool indel_listener_is_ready(indel_listener* listener);

#endif
