#include "chain/thread_pool.h"

#include "chain/chain.h"
#include "chain/worker.h"
#include "support/bits.h"
#include "support/fail.h"
#include "support/numbers.h"
#include "tagged/frame_tags.h"
#include <string.h>

struct indel_thread_pool {
    indel_pool pool;
    indel_dc_decoder* own; /* for the caller's thread */
    indel_chain* chain;    /* its chain, which always has the latest model */
    indel_queue_guard guard;
    int worker_count;
    indel_worker* workers;

    bool sharing, finishing;
    indel_frame_tags tags;

    int64_t shared; /* samples that the own chain has not seen */
    indel_queued_frame coming;
    int64_t bursts_in, bursts_out;
    bool lent; /* the last codeword that was read is still in its queue */
};

static bool start_workers(indel_thread_pool* p, const indel_scheme* scheme,
                          indel_receiver_options options, indel_error* error)
{
    p->workers = indel_pool_take(&p->pool, options.threads, sizeof *p->workers);
    indel_frame_tags_init(&p->tags, scheme, 1, &p->pool);
    if (!indel_pool_check(&p->pool, error))
        return false;
    const indel_model any_bounded = {.max_drift = 1};
    while (options.threads > 1 && p->worker_count < options.threads) {
        indel_worker* w = &p->workers[p->worker_count++];
        w->guard = &p->guard;
        if (!(w->decoder = indel_dc_decoder_create(scheme, &any_bounded, options, NULL, error)) ||
            !indel_worker_start(w, scheme, &p->pool, error))
            return false;
    }
    return true;
}

indel_thread_pool* indel_thread_pool_create(const indel_scheme* scheme, const indel_model* model,
                                            indel_receiver_options options,
                                            const indel_thread_pool* leader, indel_error* error)
{
    indel_thread_pool* p = indel_object_create(sizeof *p, error);
    if (!p)
        return NULL;
    p->guard = (indel_queue_guard){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, false};
    if (indel_check_range("threads", options.threads, 0, INDEL_MAX_RECEIVER_THREADS, error) &&
        (p->own = indel_dc_decoder_create(scheme, model, options, leader ? leader->chain : NULL,
                                          error)) &&
        start_workers(p, scheme, options, error)) {
        p->chain = indel_dc_decoder_chain(p->own);
        return p;
    }
    indel_thread_pool_destroy(p);
    return NULL;
}

void indel_thread_pool_destroy(indel_thread_pool* threads)
{
    if (!threads)
        return;
    pthread_mutex_lock(&threads->guard.lock);
    threads->guard.quitting = true;
    pthread_mutex_unlock(&threads->guard.lock);
    for (int i = 0; i < threads->worker_count; i++) {
        indel_worker_stop(&threads->workers[i]);
        indel_dc_decoder_destroy(threads->workers[i].decoder);
    }
    indel_dc_decoder_destroy(threads->own);
    indel_pool_free(threads->pool);
}

static indel_worker* worker_for(const indel_thread_pool* p, int64_t burst)
{
    return &p->workers[burst % p->worker_count];
}

/* A read asks for input only when this place is free. */
static indel_queued_frame* place_for_frame(const indel_thread_pool* p)
{
    const indel_worker* w = worker_for(p, p->bursts_in);
    return &w->frames[w->frames_in % w->capacity];
}

static void queue_frame(indel_thread_pool* p, bool ends, long next_number)
{
    indel_queued_frame* place = place_for_frame(p);
    p->coming.samples = place->samples;
    p->coming.ends = ends;
    p->coming.next_number = next_number;
    *place = p->coming;
    indel_worker* to = worker_for(p, p->bursts_in);
    indel_worker_count(to, &to->frames_in);
    p->bursts_in += ends;
}

bool indel_thread_pool_set_model(indel_thread_pool* threads, const indel_model* model,
                                 indel_error* error)
{
    if (!indel_chain_set_model(threads->chain, model, error))
        return false;
    if (threads->chain->tagged_model.max_drift != INDEL_UNBOUNDED)
        threads->coming.model = threads->chain->tagged_model;
    else if (threads->sharing)
        indel_thread_pool_finish(threads);
    return true;
}

bool indel_thread_pool_write(indel_thread_pool* threads, indel_samples* samples, indel_error* error)
{
    indel_thread_pool* p = threads;
    if (!p->sharing)
        return indel_chain_take(p->chain, samples, error);
    if (samples->kind > INDEL_INPUT_SOFT)
        return indel_fail(error, "symbols cannot have frame marks: leave the marks out");
    const bool soft = samples->kind == INDEL_INPUT_SOFT;
    samples->count = p->finishing ? 0 : samples->count;
    if (!soft && !indel_bits_check(samples->items, samples->count, error))
        return false;
    const size_t size = soft ? sizeof(float) : 1;
    const int64_t room = indel_tagged_longest(p->chain->scheme) - (int64_t)p->coming.length;
    const size_t kept = (size_t)indel_min((int64_t)samples->count, room);
    memcpy((char*)place_for_frame(p)->samples + p->coming.length * size, samples->items,
           kept * size);
    p->coming.soft = soft;
    p->coming.length += kept;
    p->shared += (int64_t)kept;
    return true;
}

void indel_thread_pool_hint_jump(indel_thread_pool* threads)
{
    indel_chain_hint_jump(threads->chain);
}

bool indel_thread_pool_mark(indel_thread_pool* threads, long number, indel_error* error)
{
    indel_thread_pool* p = threads;
    const indel_chain* chain = p->chain;
    if (p->worker_count == 0 || chain->stream != INDEL_UNDECIDED ||
        chain->tagged_model.max_drift == INDEL_UNBOUNDED)
        return indel_chain_mark(p->chain, number, error);
    if (!indel_check_frame_number(chain->scheme, number, error))
        return false;
    const int64_t position = chain->position + p->shared;
    indel_frame_tags_add(&p->tags, number, position);
    const bool starts = !p->sharing || p->tags.over;
    if (p->sharing)
        queue_frame(p, p->tags.over, number);
    if (p->tags.over)
        indel_frame_tags_next_burst(&p->tags);
    p->sharing = true;
    p->coming = (indel_queued_frame){
        .position = position, .starts = starts, .number = number, .model = chain->tagged_model};
    return true;
}

void indel_thread_pool_finish(indel_thread_pool* threads)
{
    if (threads->sharing && !threads->finishing) {
        queue_frame(threads, true, 0);
        indel_frame_tags_finish(&threads->tags, 0);
        indel_frame_tags_next_burst(&threads->tags);
        threads->finishing = true;
    }
    indel_chain_finish(threads->chain);
}

/* Whether taking more input is of no use now, or would hold up a first codeword. */
static bool should_wait(const indel_thread_pool* p)
{
    const indel_worker* to = worker_for(p, p->bursts_in);
    const int64_t queued = to->frames_in - to->frames_out;
    if (p->finishing)
        return p->bursts_out < p->bursts_in;
    const bool first =
        p->bursts_out == p->bursts_in && p->tags.frames == p->chain->scheme->max_delay + 1;
    return queued == to->capacity || (first && queued > 0);
}

/* A codeword, a burst's end, or NULL. */
static const indel_queued_word* next_word(indel_thread_pool* p)
{
    const indel_worker* from = worker_for(p, p->bursts_out);
    pthread_mutex_lock(&p->guard.lock);
    while (from->words_out == from->words_in && should_wait(p))
        pthread_cond_wait(&p->guard.changed, &p->guard.lock);
    const bool ready = from->words_out < from->words_in;
    pthread_mutex_unlock(&p->guard.lock);
    return ready ? &from->words[from->words_out % from->capacity] : NULL;
}

indel_progress indel_thread_pool_read(indel_thread_pool* threads, indel_decoded* decoded)
{
    indel_thread_pool* p = threads;
    if (!p->sharing) {
        const indel_progress progress = indel_dc_decoder_read(p->own, decoded);
        if (progress == INDEL_READY && decoded->observation.placed)
            decoded->observation.position += p->shared;
        return progress;
    }
    indel_worker* from = worker_for(p, p->bursts_out);
    if (p->lent)
        indel_worker_count(from, &from->words_out);
    const indel_queued_word* word = next_word(p);
    p->lent = word && !word->is_end;
    if (p->lent) {
        *decoded = word->decoded;
        return INDEL_READY;
    }
    if (word) {
        indel_worker_count(from, &from->words_out);
        p->bursts_out++;
    } else if (p->finishing) {
        p->sharing = p->finishing = false;
    } else {
        return INDEL_NEEDS_INPUT;
    }
    return INDEL_BUSY;
}

int indel_thread_pool_waiting(const indel_thread_pool* threads)
{
    return indel_chain_waiting(threads->chain);
}

bool indel_thread_pool_is_working(indel_thread_pool* threads)
{
    bool working = false;
    pthread_mutex_lock(&threads->guard.lock);
    for (const indel_worker* w = threads->workers; w < threads->workers + threads->worker_count;
         w++)
        working |= w->frames_out < w->frames_in || w->words_out < w->words_in;
    pthread_mutex_unlock(&threads->guard.lock);
    return working;
}
