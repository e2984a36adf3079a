#include "chain/thread_pool.h"

#include "chain/chain.h"
#include "chain/relay.h"
#include "support/bits.h"
#include "support/fail.h"
#include "support/numbers.h"
#include "tagged/frame_tags.h"
#include <string.h>

struct indel_thread_pool {
    indel_pool pool;
    const indel_scheme* schemes[INDEL_MAX_SCHEMES];
    indel_decoder_set own; /* for the caller's thread, or for the input alone */
    indel_chain* chain;    /* its chain, which always has the latest model */
    indel_queue_guard guard;
    int worker_count;
    indel_worker* workers;
    indel_relay relay; /* for a bare stream */

    /* For a tagged one. */
    bool sharing, finishing;
    indel_frame_tags tags;

    int64_t shared; /* samples that the own chain has not seen */
    indel_queued_frame coming;
    int64_t bursts_in, bursts_out;
    bool lent; /* the last codeword that was read is still in its queue */
};

static bool start_workers(indel_thread_pool* p, indel_schemes schemes,
                          indel_receiver_options options, indel_error* error)
{
    p->workers = indel_pool_take(&p->pool, options.threads, sizeof *p->workers);
    indel_frame_tags_init(&p->tags, schemes.list[0], 1, &p->pool);
    indel_feed_serve(&p->chain->feed, 0, indel_relay_ahead(schemes, options.threads), INT64_MAX);
    if (!indel_pool_check(&p->pool, error))
        return false;
    p->relay = (indel_relay){.guard = &p->guard,
                             .schemes = schemes,
                             .workers = p->workers,
                             .worker_count = options.threads};
    const indel_model any_bounded = {.max_drift = 1};
    while (p->worker_count < options.threads) {
        indel_worker* w = &p->workers[p->worker_count++];
        w->guard = &p->guard;
        if (!indel_decoder_set_init(&w->set, schemes, &any_bounded, options, error) ||
            !indel_worker_start(w, schemes, &p->pool, error))
            return false;
    }
    return true;
}

static void publish_model(indel_thread_pool* p, const indel_model* model)
{
    pthread_mutex_lock(&p->guard.lock);
    p->guard.has_model = model;
    p->guard.model = model ? *model : (indel_model){0};
    p->guard.models++;
    pthread_mutex_unlock(&p->guard.lock);
}

indel_thread_pool* indel_thread_pool_create(indel_schemes schemes, const indel_model* model,
                                            indel_receiver_options options, indel_error* error)
{
    indel_thread_pool* p = indel_object_create(sizeof *p, error);
    if (!p)
        return NULL;
    p->guard =
        (indel_queue_guard){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    for (size_t i = 0; i < schemes.count; i++)
        p->schemes[i] = schemes.list[i];
    schemes.list = p->schemes;
    publish_model(p, model);
    if (indel_check_range("threads", options.threads, 0, INDEL_MAX_RECEIVER_THREADS, error) &&
        indel_decoder_set_init(&p->own, schemes, model, options, error)) {
        p->chain = p->own.chain;
        if (options.threads < 2 || start_workers(p, schemes, options, error))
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
        indel_decoder_set_free(&threads->workers[i].set);
    }
    indel_decoder_set_free(&threads->own);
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
    if (!indel_decoder_set_use_model(&threads->own, model, error))
        return false;
    publish_model(threads, model);
    if (threads->chain->tagged_model.max_drift != INDEL_UNBOUNDED)
        threads->coming.model = threads->chain->tagged_model;
    else if (threads->sharing)
        indel_thread_pool_finish(threads);
    return true;
}

static bool is_relayed(const indel_thread_pool* p)
{
    return p->worker_count > 0 && p->chain->stream == INDEL_BARE;
}

/* Its own listener only asks for samples, on the workers' behalf. */
static bool write_own(indel_thread_pool* p, indel_samples* samples, indel_error* error)
{
    if (is_relayed(p))
        p->chain->listener->horizon = p->relay.room;
    const bool taken = indel_chain_take(p->chain, samples, error);
    if (is_relayed(p))
        indel_relay_publish(&p->relay, &p->chain->feed.heard);
    return taken;
}

bool indel_thread_pool_write(indel_thread_pool* threads, indel_samples* samples, indel_error* error)
{
    indel_thread_pool* p = threads;
    if (!p->sharing)
        return write_own(p, samples, error);
    if (samples->format.item == INDEL_COMPLEX)
        return indel_fail(error, "symbols cannot have frame marks: leave the marks out");
    const bool soft = samples->format.item == INDEL_REAL;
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
    if (is_relayed(threads))
        indel_relay_publish(&threads->relay, &threads->chain->feed.heard);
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
        const bool relayed = is_relayed(p);
        const indel_progress progress = relayed ? indel_relay_read(&p->relay, decoded)
                                                : indel_decoder_set_read(&p->own, decoded);
        const int64_t earlier = p->shared + (relayed ? p->chain->stream_start : 0);
        if (progress == INDEL_READY) {
            decoded->observation.position += decoded->observation.placed ? earlier : 0;
            decoded->place = indel_place_moved(decoded->place, earlier);
        }
        if (relayed && p->relay.count == 0)
            indel_chain_end_stream(p->chain);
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

int64_t indel_thread_pool_position(const indel_thread_pool* threads)
{
    const indel_chain* chain = threads->chain;
    const indel_heard* heard = &chain->feed.heard;
    if (!is_relayed(threads) || threads->relay.settled >= heard->history.end)
        return threads->shared + chain->position;
    return threads->shared + chain->stream_start +
           threads->relay.settled / heard->history.format.alphabet->bits;
}

indel_state indel_thread_pool_state(const indel_thread_pool* threads)
{
    const indel_thread_pool* p = threads;
    return is_relayed(p) ? indel_state_moved(p->relay.state, p->shared + p->chain->stream_start)
                         : indel_state_moved(indel_decoder_set_state(&p->own), p->shared);
}

bool indel_thread_pool_is_working(indel_thread_pool* threads)
{
    pthread_mutex_lock(&threads->guard.lock);
    bool working = indel_relay_is_working(&threads->relay);
    for (const indel_worker* w = threads->workers; w < threads->workers + threads->worker_count;
         w++)
        working |=
            w->frames_out < w->frames_in ||
            (w->words_out < w->words_in && (threads->sharing || w == threads->relay.order[0]));
    pthread_mutex_unlock(&threads->guard.lock);
    return working;
}
