/* A chain's making, and its input. */
#include "chain/chain.h"

#include "support/bits.h"
#include "support/fail.h"
#include "support/numbers.h"

enum {
    SPARE_FRAMES = 8 /* for a search that resumes where a walk began to fail */
};

indel_chain* indel_chain_create_recovering(const indel_scheme* scheme, const indel_model* model,
                                           int retries, bool backward, indel_error* error)
{
    const indel_kernels* kernels = indel_kernels_select(error);
    if (!kernels || !indel_check_range("retries", retries, 0, INDEL_MAX_RETRIES, error))
        return NULL;
    indel_chain* c = indel_object_create(sizeof *c, error);
    if (!c)
        return NULL;
    const int64_t frames = scheme->max_delay + 1;
    const int64_t room = indel_frame_room(scheme);
    c->scheme = scheme;
    c->retries = retries;
    c->memory =
        backward && frames > 1 ? indel_min(scheme->burst_length, INDEL_MEMORY_SAMPLES / room) : 0;
    c->first_lost = INDEL_NONE;
    c->tagged.longest = (int64_t)scheme->n + INDEL_MAX_DRIFT + 1;
    c->tagged.samples = indel_pool_reserve(&c->pool, frames * c->tagged.longest, sizeof(float));
    const int64_t kept = c->memory + frames + SPARE_FRAMES;
    indel_history_init(&c->history, kept * room, &c->pool);
    indel_marks_init(&c->tagged.marks, scheme, kept, &c->pool);
    indel_pilots_init(&c->pilots, scheme, kernels, &c->pool);
    if (indel_pool_check(&c->pool, error) &&
        (scheme->n < INDEL_SHORTEST_SEGMENTED ||
         (c->segments = indel_segments_create(scheme->n, scheme->delays, scheme->period,
                                              (int)frames, error))) &&
        (c->bare.search = indel_search_create(scheme, kernels, error)) &&
        (c->bare.tracker = indel_tracker_create(&c->pilots, &c->history, error)) &&
        indel_chain_set_model(c, model, error))
        return c;
    indel_chain_destroy(c);
    return NULL;
}

indel_chain* indel_chain_create(const indel_scheme* scheme, const indel_model* model,
                                indel_error* error)
{
    return indel_chain_create_recovering(scheme, model, 0, false, error);
}

void indel_chain_destroy(indel_chain* chain)
{
    if (chain) {
        indel_trellis_destroy(chain->tagged.trellis);
        indel_segments_destroy(chain->segments);
        indel_search_destroy(chain->bare.search);
        indel_tracker_destroy(chain->bare.tracker);
        indel_pool_free(chain->pool);
    }
}

static bool check_trackable(const indel_chain* c, indel_error* error)
{
    return c->scheme->max_delay > 0 ||
           indel_fail(error, "delays that are all 0 leave no known bits to find a burst by: use "
                             "larger delays, or frame tags and a model with a max_drift");
}

bool indel_chain_set_model(indel_chain* chain, const indel_model* model, indel_error* error)
{
    if (model && !indel_model_check(model, error))
        return false;
    if (model && model->max_drift != INDEL_UNBOUNDED) {
        if (!indel_chain_set_tagged_model(chain, model, error))
            return false;
    } else {
        if (!check_trackable(chain, error))
            return false;
        chain->tagged.model.max_drift = INDEL_UNBOUNDED;
        if (chain->input == TAGGED)
            indel_chain_finish(chain); /* what follows is a bare stream */
    }
    indel_tracker_set_model(chain->bare.tracker, model);
    return true;
}

indel_estimate indel_chain_estimate(const indel_chain* chain)
{
    return chain->input == BARE ? indel_tracker_estimate(chain->bare.tracker)
                                : (indel_estimate){.model = chain->tagged.model, .llr_scale = 1};
}

/* Of *count samples, sets how many are taken and how many of those are kept. */
static bool admit(indel_chain* c, size_t* count, size_t* kept, indel_error* error)
{
    const int64_t end = c->history.end;
    if (c->input == UNDECIDED && end - c->stream_start >= c->tagged.longest) {
        if (!check_trackable(c, error))
            return false;
        c->input = BARE;
        c->bare.position = c->bare.tails_from = c->horizon = c->stream_start;
    }
    const int64_t limit = c->finishing         ? end
                          : c->input == BARE   ? c->horizon
                          : c->input == TAGGED ? c->tagged.marks.start + c->tagged.longest
                                               : c->stream_start + c->tagged.longest;
    *kept = (size_t)indel_max(0, indel_min((int64_t)*count, limit - end));
    if (c->input != TAGGED || c->finishing)
        *count = *kept;
    return true;
}

bool indel_chain_write(indel_chain* chain, const uint8_t* bits, size_t* count, indel_error* error)
{
    size_t kept;
    if (!admit(chain, count, &kept, error) || !indel_bits_check(bits, *count, error))
        return false;
    indel_history_write_bits(&chain->history, bits, kept);
    return true;
}

bool indel_chain_write_llrs(indel_chain* chain, const float* llrs, size_t* count,
                            indel_error* error)
{
    size_t kept;
    if (!admit(chain, count, &kept, error))
        return false;
    indel_history_write_llrs(&chain->history, llrs, kept);
    return true;
}

bool indel_check_frame_number(const indel_scheme* scheme, long number, indel_error* error)
{
    return (number >= -scheme->max_delay && number < scheme->burst_length) ||
           number == INDEL_IDLE_FRAME ||
           indel_fail(error,
                      "frame number %ld is outside this scheme's bursts: give both ends of the "
                      "link the same delays and burst_length",
                      number);
}

bool indel_chain_mark(indel_chain* chain, long number, indel_error* error)
{
    if (chain->input == BARE || chain->tagged.model.max_drift == INDEL_UNBOUNDED)
        return true;
    if (!indel_check_frame_number(chain->scheme, number, error))
        return false;
    chain->input = TAGGED;
    indel_marks_add(&chain->tagged.marks, number, chain->history.end);
    return true;
}

void indel_chain_finish(indel_chain* chain)
{
    indel_marks_finish(&chain->tagged.marks, chain->history.end);
    chain->finishing = true;
}
