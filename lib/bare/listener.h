/* One reader's place in a bare stream, and its search for bursts. The detectors of several schemes
 * may share one. It sees only as far as it has asked to, so nothing that it does depends on how the
 * input is cut up, or on how far that has got. */
#ifndef INDEL_BARE_LISTENER_H
#define INDEL_BARE_LISTENER_H

#include "bare/acquisition.h"
#include "samples/feed.h"

typedef struct {
    const indel_heard* heard;
    indel_history history; /* its view of that */
    indel_acquisition acquisition;
    int64_t horizon; /* the position up to which samples are wanted */
    bool finishing;  /* the stream ends before that */
    int64_t limit;   /* where the burst at hand is cut short by another, or INT64_MAX */
    indel_find find; /* the latest */
    bool found;      /* the acquisition has a find that no detector has taken yet */
    bool stops;      /* at each burst's head */
    bool passes;     /* but not at the one that it has found */
    struct {
        int64_t codewords, end;
    } finished; /* the burst that a forward pass has just got through */

    /* After a pass that decoded nothing, only a head that the signal goes on from gets another,
     * up to this position. That bounds the work on a signal that keeps starting anew. */
    int64_t rested;
    struct {
        indel_find find;
        int64_t searched; /* when it was found; 0 if no head is held back */
        int64_t bit;      /* that was found last */
    } doubted;
} indel_listener;

/* Searches from this position on. */
void indel_listener_start(indel_listener* listener, const indel_heard* heard, int64_t position);

/* Whether all that was wanted is in its view. */
bool indel_listener_is_ready(indel_listener* listener);

void indel_listener_want(indel_listener* listener, int64_t position);

/* A pass takes the find, and may put it back. It may find its burst cut short. It ends with the
 * position up to which the search should rest, or 0. */
indel_find indel_listener_take(indel_listener* listener);
void indel_listener_put_back(indel_listener* listener);
void indel_listener_cut_short(indel_listener* listener, int64_t position);
void indel_listener_end_pass(indel_listener* listener, int64_t rested);

/* A forward pass has got through a burst that ends here, so its tail is no news. */
void indel_listener_finish_burst(indel_listener* listener, int64_t codewords, int64_t end);

/* Takes one step of the search, whose samples must be in its view. */
void indel_listener_search(indel_listener* listener, bool wants_tail);

/* Whether nothing is left to search or to be taken. */
bool indel_listener_is_at_end(const indel_listener* listener);

/* From a burst's head on, nothing depends on what came before, but for this. */
typedef struct {
    int64_t horizon, searched;
    indel_find find;
} indel_head;

/* Makes it stop at each head, and go on from the one that it has stopped at. */
void indel_listener_stop_at_heads(indel_listener* listener);
void indel_listener_go_on(indel_listener* listener);

bool indel_listener_has_stopped(const indel_listener* listener);
indel_head indel_listener_head(const indel_listener* listener);
bool indel_heads_agree(indel_head a, indel_head b);

#endif
