/* Shares the bursts of a bare stream among workers. One of them does just what a single thread
 * would. The others scout ahead for the next heads, and decode from there. When it comes to a head
 * at which one of them began, that one takes over. So a wrong guess costs only time. */
#ifndef INDEL_CHAIN_RELAY_H
#define INDEL_CHAIN_RELAY_H

#include "chain/worker.h"

typedef struct {
    indel_queue_guard* guard;
    indel_schemes schemes;
    indel_worker* workers;
    int worker_count;

    indel_worker* order[INDEL_MAX_RECEIVER_THREADS]; /* those with jobs, along the stream */
    int count;                                       /* 0 between streams */
    int64_t last_head, spacing; /* of the heads that the first has come to; 0 until known */
    bool lent;                  /* the last codeword that was read is still in its queue */
    int64_t room;               /* the stream may be written up to here */
    int64_t settled;            /* all that comes of the samples up to here has been read */
    indel_state state;          /* there */
} indel_relay;

/* The stream's history must have room for this many samples ahead. */
int64_t indel_relay_ahead(indel_schemes schemes, int worker_count);

/* Shows the workers what has been heard, and at a stream's start sets the first to work. */
void indel_relay_publish(indel_relay* relay, const indel_heard* heard);

/* It needs input only while there is room for that. At the stream's end, the count becomes 0. */
indel_progress indel_relay_read(indel_relay* relay, indel_decoded* decoded);

/* With the lock. */
bool indel_relay_is_working(const indel_relay* relay);

#endif
