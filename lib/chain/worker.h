/* A thread that decodes whole bursts into a queue of codewords. It takes tagged ones from a queue
 * of frames, and bare ones as jobs in a stream that all workers read. */
#ifndef INDEL_CHAIN_WORKER_H
#define INDEL_CHAIN_WORKER_H

#include "bare/listener.h"
#include "chain/decoder_set.h"
#include "support/memory.h"
#include <pthread.h>

/* One lock guards the counts of every worker's queues, their jobs, and what is in here. */
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed; /* wakes the thread that writes frames and reads codewords */
    bool quitting;
    indel_heard heard; /* of a bare stream */
    bool has_model;
    indel_model model;
    int64_t models; /* how many there have been */
} indel_queue_guard;

typedef struct {
    void* samples;
    size_t length;
    bool soft;
    int64_t position;  /* in the input */
    bool starts, ends; /* the burst */
    long number, next_number;
    indel_model model;
} indel_queued_frame;

typedef struct {
    bool is_end; /* of a burst, and not a codeword */
    indel_decoded decoded;
    int64_t reached; /* in a bare stream, when it was decoded */
    uint8_t* bits;
} indel_queued_word;

typedef struct {
    enum {
        INDEL_IDLE,
        INDEL_SCOUTING, /* for a head between `from` and `until` */
        INDEL_DECODING, /* from the head `first`, or from the stream's start */
        INDEL_STOPPED,  /* at the head `last` */
        INDEL_OVER      /* the stream has ended, or the scout has found nothing */
    } state;
    bool cancelled;
    int64_t from, until;
    indel_head first, last;
    bool followed;   /* a scout has been sent after it */
    int64_t reached; /* it sees, or waits for, the samples up to here */
    bool starved;
    indel_state doing; /* when it got there */
} indel_job;

typedef struct {
    indel_queue_guard* guard;
    indel_decoder_set set;
    indel_job job;
    pthread_t thread;
    pthread_cond_t changed; /* wakes this worker alone */
    bool running;
    int64_t capacity; /* of each ring */
    indel_queued_frame* frames;
    int64_t frames_in, frames_out;
    indel_queued_word* words;
    int64_t words_in, words_out;
} indel_worker;

/* The worker's guard and set must be made. */
bool indel_worker_start(indel_worker* worker, indel_schemes schemes, indel_pool* pool,
                        indel_error* error);

/* Adds one to frames_in or words_out, and tells the worker. */
void indel_worker_count(indel_worker* worker, int64_t* count);

/* Waits for its thread to end. The guard must be quitting. */
void indel_worker_stop(indel_worker* worker);

#endif
