/* A thread that decodes whole tagged bursts, between a queue of frames and a queue of codewords. */
#ifndef INDEL_CHAIN_WORKER_H
#define INDEL_CHAIN_WORKER_H

#include "chain/decoder.h"
#include "support/memory.h"
#include <pthread.h>

/* One lock guards the counts of every worker's queues. */
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed; /* wakes the thread that writes frames and reads codewords */
    bool quitting;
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
    uint8_t* bits;
} indel_queued_word;

typedef struct {
    indel_queue_guard* guard;
    indel_dc_decoder* decoder;
    size_t k;
    pthread_t thread;
    pthread_cond_t changed; /* wakes this worker alone */
    bool running;
    int64_t capacity; /* of each ring */
    indel_queued_frame* frames;
    int64_t frames_in, frames_out;
    indel_queued_word* words;
    int64_t words_in, words_out;
} indel_worker;

/* The worker's guard and decoder must be set. */
bool indel_worker_start(indel_worker* worker, const indel_scheme* scheme, indel_pool* pool,
                        indel_error* error);

/* Adds one to frames_in or words_out, and tells the worker. */
void indel_worker_count(indel_worker* worker, int64_t* count);

/* Waits for its thread to end. The guard must be quitting. */
void indel_worker_stop(indel_worker* worker);

#endif
