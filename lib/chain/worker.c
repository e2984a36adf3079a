#include "chain/worker.h"

#include "chain/chain.h"
#include "support/fail.h"
#include "support/numbers.h"
#include <string.h>

static void count_and_wake(indel_queue_guard* guard, int64_t* count, pthread_cond_t* sleeper)
{
    pthread_mutex_lock(&guard->lock);
    ++*count;
    pthread_mutex_unlock(&guard->lock);
    pthread_cond_signal(sleeper);
}

void indel_worker_count(indel_worker* worker, int64_t* count)
{
    count_and_wake(worker->guard, count, &worker->changed);
}

/* Waits while another thread's count is at this value. Returns false if it is time to quit. */
static bool wait_past(indel_worker* w, const int64_t* count, int64_t value)
{
    indel_queue_guard* guard = w->guard;
    pthread_mutex_lock(&guard->lock);
    while (*count == value && !guard->quitting)
        pthread_cond_wait(&w->changed, &guard->lock);
    const bool going = !guard->quitting;
    pthread_mutex_unlock(&guard->lock);
    return going;
}

/* NULL is the end of a burst. */
static bool hand_over(indel_worker* w, const indel_decoded* decoded, int64_t offset)
{
    if (!wait_past(w, &w->words_out, w->words_in - w->capacity))
        return false;
    indel_queued_word* word = &w->words[w->words_in % w->capacity];
    word->is_end = !decoded;
    if (decoded) {
        word->decoded = *decoded;
        word->decoded.observation.position += decoded->observation.placed ? offset : 0;
        if (decoded->bits)
            word->decoded.bits = memcpy(word->bits, decoded->bits, w->k);
    }
    count_and_wake(w->guard, &w->words_in, &w->guard->changed);
    return true;
}

static bool drain(indel_worker* w, int64_t offset)
{
    indel_decoded decoded;
    for (indel_progress progress; (progress = indel_dc_decoder_read(w->decoder, &decoded));)
        if (progress == INDEL_READY && !hand_over(w, &decoded, offset))
            return false;
    return true;
}

/* The frame and its model were checked when they were queued. */
static bool decode_frame(indel_worker* w, const indel_queued_frame* frame)
{
    indel_chain* chain = indel_dc_decoder_chain(w->decoder);
    const int64_t offset = frame->position - chain->position;
    if (!indel_models_equal(&chain->tagged_model, &frame->model))
        indel_chain_set_model(chain, &frame->model, NULL);
    if (frame->starts)
        indel_chain_mark(chain, frame->number, NULL);
    size_t count = frame->length;
    if (frame->soft)
        indel_chain_write_llrs(chain, frame->samples, &count, NULL);
    else
        indel_chain_write(chain, frame->samples, &count, NULL);
    if (frame->ends)
        indel_chain_finish(chain);
    else
        indel_chain_mark(chain, frame->next_number, NULL);
    return drain(w, offset) && (!frame->ends || hand_over(w, NULL, 0));
}

static void* work(void* argument)
{
    indel_worker* w = argument;
    while (wait_past(w, &w->frames_in, w->frames_out) &&
           decode_frame(w, &w->frames[w->frames_out % w->capacity]))
        count_and_wake(w->guard, &w->frames_out, &w->guard->changed);
    return NULL;
}

bool indel_worker_start(indel_worker* worker, const indel_scheme* scheme, indel_pool* pool,
                        indel_error* error)
{
    indel_worker* w = worker;
    const int64_t longest = indel_tagged_longest(scheme);
    w->k = scheme->k;
    w->capacity =
        2 + indel_min(scheme->burst_length + scheme->max_delay, INDEL_MEMORY_SAMPLES / longest);
    w->frames = indel_pool_take(pool, w->capacity, sizeof *w->frames);
    w->words = indel_pool_take(pool, w->capacity, sizeof *w->words);
    float* samples = indel_pool_reserve(pool, w->capacity * longest, sizeof *samples);
    uint8_t* bits = indel_pool_reserve(pool, w->capacity, w->k);
    if (!indel_pool_check(pool, error))
        return false;
    /* So that the first codeword waits for no new pages. */
    memset(samples, 0, indel_min(scheme->max_delay + 1, w->capacity) * longest * sizeof *samples);
    for (int64_t i = 0; i < w->capacity; i++) {
        w->frames[i].samples = samples + i * longest;
        w->words[i].bits = bits + i * w->k;
    }
    w->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    w->running = pthread_create(&w->thread, NULL, work, w) == 0;
    return w->running || indel_fail(error, "a thread could not be started: lower threads");
}

void indel_worker_stop(indel_worker* worker)
{
    if (worker->running) {
        pthread_cond_signal(&worker->changed);
        pthread_join(worker->thread, NULL);
    }
}
