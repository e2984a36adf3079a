#include "chain/crew.h"

#include "chain/chain.h"
#include "chain/worker.h"
#include "support/bits.h"
#include "support/fail.h"
#include "support/numbers.h"
#include <string.h>

struct indel_crew {
    indel_pool pool;
    indel_dc_decoder* own; /* for the caller's thread */
    indel_chain* chain;    /* its chain, which always has the latest model */
    indel_shift shift;
    int worker_count;
    indel_worker* workers;

    bool sharing, finishing;
    indel_marks marks;

    int64_t shared; /* samples that the own chain has not seen */
    indel_queued_frame coming;
    int64_t bursts_in, bursts_out;
    bool lent; /* the last codeword that was read is still in its queue */
};

static bool hire(indel_crew* c, const indel_scheme* scheme, indel_receiver_options options,
                 indel_error* error)
{
    c->workers = indel_pool_take(&c->pool, options.threads, sizeof *c->workers);
    indel_marks_init(&c->marks, scheme, 1, &c->pool);
    if (!indel_pool_check(&c->pool, error))
        return false;
    const indel_model any_bounded = {.max_drift = 1};
    while (options.threads > 1 && c->worker_count < options.threads) {
        indel_worker* w = &c->workers[c->worker_count++];
        w->shift = &c->shift;
        if (!(w->decoder = indel_dc_decoder_create(scheme, &any_bounded, options, error)) ||
            !indel_worker_start(w, scheme, &c->pool, error))
            return false;
    }
    return true;
}

indel_crew* indel_crew_create(const indel_scheme* scheme, const indel_model* model,
                              indel_receiver_options options, indel_error* error)
{
    indel_crew* c = indel_object_create(sizeof *c, error);
    if (!c)
        return NULL;
    c->shift = (indel_shift){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, false};
    if (indel_check_range("threads", options.threads, 0, INDEL_MAX_RECEIVER_THREADS, error) &&
        (c->own = indel_dc_decoder_create(scheme, model, options, error)) &&
        hire(c, scheme, options, error)) {
        c->chain = indel_dc_decoder_chain(c->own);
        return c;
    }
    indel_crew_destroy(c);
    return NULL;
}

void indel_crew_destroy(indel_crew* crew)
{
    if (!crew)
        return;
    pthread_mutex_lock(&crew->shift.lock);
    crew->shift.quitting = true;
    pthread_mutex_unlock(&crew->shift.lock);
    for (int i = 0; i < crew->worker_count; i++) {
        indel_worker_stop(&crew->workers[i]);
        indel_dc_decoder_destroy(crew->workers[i].decoder);
    }
    indel_dc_decoder_destroy(crew->own);
    indel_pool_free(crew->pool);
}

static indel_worker* worker_for(const indel_crew* c, int64_t burst)
{
    return &c->workers[burst % c->worker_count];
}

/* A read asks for input only when this place is free. */
static indel_queued_frame* place_for_frame(const indel_crew* c)
{
    const indel_worker* w = worker_for(c, c->bursts_in);
    return &w->frames[w->frames_in % w->capacity];
}

static void queue_frame(indel_crew* c, bool ends, long next_number)
{
    indel_queued_frame* place = place_for_frame(c);
    c->coming.samples = place->samples;
    c->coming.ends = ends;
    c->coming.next_number = next_number;
    *place = c->coming;
    indel_worker* to = worker_for(c, c->bursts_in);
    indel_worker_count(to, &to->frames_in);
    c->bursts_in += ends;
}

bool indel_crew_set_model(indel_crew* crew, const indel_model* model, indel_error* error)
{
    if (!indel_chain_set_model(crew->chain, model, error))
        return false;
    if (crew->chain->tagged.model.max_drift != INDEL_UNBOUNDED)
        crew->coming.model = crew->chain->tagged.model;
    else if (crew->sharing)
        indel_crew_finish(crew);
    return true;
}

bool indel_crew_write(indel_crew* crew, const void* samples, bool soft, size_t* count,
                      indel_error* error)
{
    indel_crew* c = crew;
    if (!c->sharing)
        return soft ? indel_chain_write_llrs(c->chain, samples, count, error)
                    : indel_chain_write(c->chain, samples, count, error);
    *count = c->finishing ? 0 : *count;
    if (!soft && !indel_bits_check(samples, *count, error))
        return false;
    const size_t size = soft ? sizeof(float) : 1;
    const size_t kept =
        (size_t)indel_min((int64_t)*count, c->chain->tagged.longest - (int64_t)c->coming.length);
    memcpy((char*)place_for_frame(c)->samples + c->coming.length * size, samples, kept * size);
    c->coming.soft = soft;
    c->coming.length += kept;
    c->shared += (int64_t)kept;
    return true;
}

bool indel_crew_mark(indel_crew* crew, long number, indel_error* error)
{
    indel_crew* c = crew;
    const indel_chain* chain = c->chain;
    if (c->worker_count == 0 || chain->input != UNDECIDED ||
        chain->tagged.model.max_drift == INDEL_UNBOUNDED)
        return indel_chain_mark(c->chain, number, error);
    if (!indel_check_frame_number(chain->scheme, number, error))
        return false;
    const int64_t position = chain->history.end + c->shared;
    indel_marks_add(&c->marks, number, position);
    const bool starts = !c->sharing || c->marks.over;
    if (c->sharing)
        queue_frame(c, c->marks.over, number);
    if (c->marks.over)
        indel_marks_next_burst(&c->marks);
    c->sharing = true;
    c->coming = (indel_queued_frame){
        .position = position, .starts = starts, .number = number, .model = chain->tagged.model};
    return true;
}

void indel_crew_finish(indel_crew* crew)
{
    if (crew->sharing && !crew->finishing) {
        queue_frame(crew, true, 0);
        indel_marks_finish(&crew->marks, 0);
        indel_marks_next_burst(&crew->marks);
        crew->finishing = true;
    }
    indel_chain_finish(crew->chain);
}

/* Whether taking more input is of no use now, or would hold up a first codeword. */
static bool should_wait(const indel_crew* c)
{
    const indel_worker* to = worker_for(c, c->bursts_in);
    const int64_t queued = to->frames_in - to->frames_out;
    if (c->finishing)
        return c->bursts_out < c->bursts_in;
    const bool first =
        c->bursts_out == c->bursts_in && c->marks.frames == c->chain->scheme->max_delay + 1;
    return queued == to->capacity || (first && queued > 0);
}

/* A codeword, a burst's end, or NULL. */
static const indel_queued_word* next_word(indel_crew* c)
{
    const indel_worker* from = worker_for(c, c->bursts_out);
    pthread_mutex_lock(&c->shift.lock);
    while (from->words_out == from->words_in && should_wait(c))
        pthread_cond_wait(&c->shift.changed, &c->shift.lock);
    const bool ready = from->words_out < from->words_in;
    pthread_mutex_unlock(&c->shift.lock);
    return ready ? &from->words[from->words_out % from->capacity] : NULL;
}

indel_progress indel_crew_read(indel_crew* crew, indel_decoded* decoded)
{
    indel_crew* c = crew;
    if (!c->sharing) {
        const indel_progress progress = indel_dc_decoder_read(c->own, decoded);
        if (progress == INDEL_READY && decoded->observation.placed)
            decoded->observation.position += c->shared;
        return progress;
    }
    indel_worker* from = worker_for(c, c->bursts_out);
    if (c->lent)
        indel_worker_count(from, &from->words_out);
    const indel_queued_word* word = next_word(c);
    c->lent = word && !word->is_end;
    if (c->lent) {
        *decoded = word->decoded;
        return INDEL_READY;
    }
    if (word) {
        indel_worker_count(from, &from->words_out);
        c->bursts_out++;
    } else if (c->finishing) {
        c->sharing = c->finishing = false;
    } else {
        return INDEL_NEEDS_INPUT;
    }
    return INDEL_BUSY;
}

bool indel_crew_is_working(indel_crew* crew)
{
    bool working = false;
    pthread_mutex_lock(&crew->shift.lock);
    for (const indel_worker* w = crew->workers; w < crew->workers + crew->worker_count; w++)
        working |= w->frames_out < w->frames_in || w->words_out < w->words_in;
    pthread_mutex_unlock(&crew->shift.lock);
    return working;
}
