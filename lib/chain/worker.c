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

static void wait_for_change(indel_worker* w)
{
    pthread_cond_wait(&w->changed, &w->guard->lock);
}

static bool must_stop(const indel_worker* w)
{
    return w->guard->quitting || w->job.cancelled;
}

/* NULL is the end of a burst. Returns false if it must stop. */
static bool hand_over(indel_worker* w, const indel_decoded* decoded, int64_t offset)
{
    pthread_mutex_lock(&w->guard->lock);
    while (w->words_in - w->words_out == w->capacity && !must_stop(w))
        wait_for_change(w);
    const bool going = !must_stop(w);
    pthread_mutex_unlock(&w->guard->lock);
    if (!going)
        return false;
    indel_queued_word* word = &w->words[w->words_in % w->capacity];
    word->is_end = !decoded;
    word->reached = w->set.chain->listener->horizon;
    if (decoded) {
        const indel_chain* chain = indel_dc_decoder_chain(w->set.decoders[w->set.active]);
        word->decoded = *decoded;
        word->decoded.observation.position += decoded->observation.placed ? offset : 0;
        word->decoded.place = indel_place_moved(decoded->place, offset);
        if (decoded->bits)
            word->decoded.bits = memcpy(word->bits, decoded->bits, chain->scheme->k);
    }
    count_and_wake(w->guard, &w->words_in, &w->guard->changed);
    return true;
}

static bool drain(indel_worker* w, int64_t offset)
{
    indel_decoded decoded;
    for (indel_progress progress; (progress = indel_decoder_set_read(&w->set, &decoded));)
        if (progress == INDEL_READY && !hand_over(w, &decoded, offset))
            return false;
    return true;
}

/* The frame and its model were checked when they were queued. */
static void decode_frame(indel_worker* w, const indel_queued_frame* frame)
{
    indel_chain* chain = w->set.chain;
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
    if (drain(w, offset) && frame->ends)
        hand_over(w, NULL, 0);
}

/* With the lock, once the decoders need input: goes on at a head, or waits for what it needs. */
static void wait_to_go_on(indel_worker* w)
{
    indel_job* job = &w->job;
    indel_listener* listener = w->set.chain->listener;
    const indel_heard* heard = &w->guard->heard;
    if (indel_listener_has_stopped(listener)) {
        const bool scouting = job->state == INDEL_SCOUTING;
        *(scouting ? &job->first : &job->last) = indel_listener_head(listener);
        job->state = scouting ? INDEL_DECODING : INDEL_STOPPED;
        listener->passes = true;
    } else if (listener->finishing || (job->state == INDEL_SCOUTING && job->reached > job->until)) {
        job->state = INDEL_OVER;
    } else if (job->reached <= heard->history.end || heard->ended) {
        return;
    }
    job->starved = job->reached > heard->history.end && !heard->ended;
    pthread_cond_signal(&w->guard->changed);
    while (!must_stop(w) && (job->state >= INDEL_STOPPED || job->starved))
        wait_for_change(w);
}

/* With the lock, until it is cancelled. A scout is given the stream piece by piece, so that it can
 * give up. */
static void run_job(indel_worker* w)
{
    enum { PIECE = 1 << 18 };
    indel_queue_guard* guard = w->guard;
    indel_chain* chain = w->set.chain;
    indel_heard heard = guard->heard;
    indel_chain_listen(chain, &heard, w->job.from);
    chain->listener->stops = true;
    for (int64_t models = -1; !must_stop(w);) {
        if (models != guard->models)
            indel_decoder_set_use_model(&w->set, guard->has_model ? &guard->model : NULL, NULL);
        models = guard->models;
        heard = guard->heard;
        if (heard.history.end > w->job.reached + PIECE) {
            heard.history.end = w->job.reached + PIECE;
            heard.ended = false;
        }
        pthread_mutex_unlock(&guard->lock);
        const bool going = drain(w, -chain->stream_start);
        pthread_mutex_lock(&guard->lock);
        w->job.reached = chain->listener->horizon;
        w->job.doing = indel_state_moved(indel_decoder_set_state(&w->set), -chain->stream_start);
        if (going)
            wait_to_go_on(w);
        pthread_cond_signal(&guard->changed);
    }
    indel_decoder_set_abandon(&w->set);
    w->words_out = w->words_in;
    w->job = (indel_job){.state = INDEL_IDLE};
    pthread_cond_signal(&guard->changed);
}

static void* work(void* argument)
{
    indel_worker* w = argument;
    indel_queue_guard* guard = w->guard;
    pthread_mutex_lock(&guard->lock);
    while (!guard->quitting)
        if (w->job.state != INDEL_IDLE) {
            run_job(w);
        } else if (w->frames_out < w->frames_in) {
            pthread_mutex_unlock(&guard->lock);
            decode_frame(w, &w->frames[w->frames_out % w->capacity]);
            pthread_mutex_lock(&guard->lock);
            w->frames_out++;
            pthread_cond_signal(&guard->changed);
        } else {
            wait_for_change(w);
        }
    pthread_mutex_unlock(&guard->lock);
    return NULL;
}

bool indel_worker_start(indel_worker* worker, indel_schemes schemes, indel_pool* pool,
                        indel_error* error)
{
    indel_worker* w = worker;
    const indel_scheme* scheme = schemes.list[0];
    const int64_t longest = schemes.count == 1 ? indel_tagged_longest(scheme) : 0;
    int64_t k = 0;
    for (size_t i = 0; i < schemes.count; i++) {
        const indel_scheme* s = schemes.list[i];
        k = indel_max(k, (int64_t)s->k);
        w->capacity =
            indel_max(w->capacity, 2 + indel_min(s->burst_length + s->max_delay,
                                                 INDEL_MEMORY_SAMPLES / indel_tagged_longest(s)));
    }
    w->frames = indel_pool_take(pool, w->capacity, sizeof *w->frames);
    w->words = indel_pool_take(pool, w->capacity, sizeof *w->words);
    float* samples = indel_pool_reserve(pool, w->capacity * longest, sizeof *samples);
    uint8_t* bits = indel_pool_reserve(pool, w->capacity, k);
    if (!indel_pool_check(pool, error))
        return false;
    /* So that the first codeword waits for no new pages. */
    memset(samples, 0, indel_min(scheme->max_delay + 1, w->capacity) * longest * sizeof *samples);
    for (int64_t i = 0; i < w->capacity; i++) {
        w->frames[i].samples = samples + i * longest;
        w->words[i].bits = bits + i * k;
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
