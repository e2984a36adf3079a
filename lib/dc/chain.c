#include "dc/chain.h"

#include "dc/history.h"
#include "dc/marks.h"
#include "dc/pilots.h"
#include "support/bits.h"
#include "support/fail.h"
#include "support/numbers.h"

struct indel_chain {
    indel_pool pool;
    const indel_scheme* scheme;
    indel_trellis* trellis;
    indel_history history;
    indel_marks marks;
    indel_pilots pilots;
    int64_t longest;  /* frame that is kept: one more than any that is possible */
    int64_t unmarked; /* bits before the first mark */
    float* samples;   /* `longest` for each frame, in a ring */
    ptrdiff_t lengths[INDEL_MAX_DELAY + 1];
    int64_t index;   /* of the codeword at hand, in its burst */
    int64_t entered; /* one past the last frame in the rings */
    uint64_t detections;
};

indel_chain* indel_chain_create(const indel_scheme* scheme, const indel_model* model,
                                indel_error* error)
{
    const indel_kernels* kernels = indel_kernels_select(error);
    indel_chain* c = kernels ? indel_object_create(sizeof *c, error) : NULL;
    if (!c)
        return NULL;
    const int64_t frames = scheme->max_delay + 1;
    c->scheme = scheme;
    c->longest = (int64_t)scheme->n + INDEL_MAX_DRIFT + 1;
    c->samples = indel_pool_take(&c->pool, frames * c->longest, sizeof(float));
    indel_history_init(&c->history, (frames + 1) * c->longest, &c->pool);
    indel_marks_init(&c->marks, scheme, scheme->burst_length + frames, &c->pool);
    indel_pilots_init(&c->pilots, scheme, kernels, &c->pool);
    if (indel_pool_check(&c->pool, error) && indel_chain_set_model(c, model, error))
        return c;
    indel_chain_destroy(c);
    return NULL;
}

void indel_chain_destroy(indel_chain* chain)
{
    if (chain) {
        indel_trellis_destroy(chain->trellis);
        indel_pool_free(chain->pool);
    }
}

bool indel_chain_set_model(indel_chain* chain, const indel_model* model, indel_error* error)
{
    indel_trellis* trellis =
        indel_trellis_create(model, chain->scheme->n, chain->scheme->period, error);
    if (!trellis)
        return false;
    indel_trellis_destroy(chain->trellis);
    chain->trellis = trellis;
    return true;
}

bool indel_chain_write(indel_chain* chain, const uint8_t* bits, size_t* count, indel_error* error)
{
    if (!indel_bits_check(bits, *count, error))
        return false;
    if (!chain->marks.open) {
        chain->unmarked += (int64_t)*count;
        return chain->unmarked < chain->longest ||
               indel_fail(error, "the input has no frame tags: feed it from a DC Encoder or a DC "
                                 "Transmitter, through blocks that pass tags on");
    }
    const int64_t room = chain->marks.start + chain->longest - chain->history.end;
    indel_history_write_bits(&chain->history, bits, indel_min((int64_t)*count, room));
    return true;
}

bool indel_chain_mark(indel_chain* chain, long number, indel_error* error)
{
    const indel_scheme* s = chain->scheme;
    if (number < -s->max_delay || number >= s->burst_length)
        return indel_fail(error,
                          "frame number %ld is outside this scheme's bursts: give both ends of the "
                          "link the same delays and burst_length",
                          number);
    indel_marks_add(&chain->marks, number, chain->history.end);
    return true;
}

void indel_chain_finish(indel_chain* chain)
{
    indel_marks_finish(&chain->marks, chain->history.end);
    chain->unmarked = 0;
}

static void enter(indel_chain* c, int64_t frame)
{
    const int64_t slot = frame % (c->scheme->max_delay + 1);
    const indel_frame_place* place = indel_marks_find(&c->marks, frame);
    c->lengths[slot] = place ? place->length : INDEL_ERASED;
    if (place)
        indel_history_read(&c->history, place->start, place->length,
                           c->samples + slot * c->longest);
    indel_pilots_enter(&c->pilots, frame, c->marks.codewords);
}

bool indel_chain_detect(indel_chain* chain, float* llrs)
{
    indel_marks* marks = &chain->marks;
    const int max_delay = chain->scheme->max_delay;
    if (marks->over && chain->index >= marks->codewords) {
        indel_marks_next_burst(marks);
        chain->index = chain->entered = 0;
    }
    if (chain->index < marks->first)
        chain->index = chain->entered = marks->first;
    if (!marks->over && chain->index + max_delay >= marks->frames)
        return false;
    while (chain->entered <= chain->index + max_delay)
        enter(chain, chain->entered++);

    indel_detection frames[INDEL_MAX_DELAY + 1];
    size_t count = 0;
    for (int delay = 0; delay <= max_delay; delay++) {
        const int64_t slot = (chain->index + delay) % (max_delay + 1);
        if (indel_pilots_detection(&chain->pilots, chain->index, delay, &frames[count])) {
            frames[count].received = chain->samples + slot * chain->longest;
            frames[count++].length = chain->lengths[slot];
        }
    }
    indel_trellis_run(chain->trellis, frames, count);
    chain->detections += count;
    indel_odds_to_llrs(chain->pilots.wire, chain->scheme->n);
    indel_pilots_collect(&chain->pilots, chain->index, llrs);
    return true;
}

void indel_chain_feed_back(indel_chain* chain, const float* extrinsic)
{
    indel_pilots_learn(&chain->pilots, chain->index++, extrinsic);
}

uint64_t indel_chain_detections(const indel_chain* chain)
{
    return chain->detections;
}
