/* The paper's receiver: marks say where each frame starts, and the drift is bounded. */
#include "chain/chain.h"

bool indel_chain_set_tagged_model(indel_chain* chain, const indel_model* model, indel_error* error)
{
    const indel_scheme* s = chain->scheme;
    if (!chain->segments) {
        indel_trellis* trellis = indel_trellis_create(model, s->n, s->period, error);
        if (!trellis)
            return false;
        indel_trellis_destroy(chain->tagged.trellis);
        chain->tagged.trellis = trellis;
    }
    chain->tagged.model = *model;
    return true;
}

static void receive(indel_chain* c, int64_t frame)
{
    const int64_t slot = c->segments ? 0 : frame % (c->scheme->max_delay + 1);
    const indel_view view = {.history = &c->history, .kernels = c->pilots.kernels};
    const indel_frame_place* place = indel_marks_find(&c->tagged.marks, frame);
    float* samples = c->tagged.samples + slot * c->tagged.longest;
    c->tagged.lengths[slot] = place ? place->length : INDEL_ERASED;
    if (place)
        indel_view_read(&view, place->start, place->length, 1, samples);
    if (c->segments)
        indel_segments_receive(c->segments, frame, samples, c->tagged.lengths[slot]);
}

static size_t detect_side_by_side(indel_chain* c)
{
    const int frames = c->scheme->max_delay + 1;
    indel_detection detections[INDEL_MAX_DELAY + 1];
    size_t count = 0;
    for (int delay = 0; delay < frames; delay++) {
        const int64_t slot = (c->index + delay) % frames;
        if (indel_pilots_detection(&c->pilots, c->index, delay, &detections[count])) {
            detections[count].received = c->tagged.samples + slot * c->tagged.longest;
            detections[count++].length = c->tagged.lengths[slot];
        }
    }
    indel_trellis_run(c->tagged.trellis, detections, count);
    return count;
}

static indel_chain_event detect(indel_chain* c)
{
    for (int64_t frame; (frame = indel_chain_enter_frame(c)) != INDEL_NONE;)
        receive(c, frame);
    c->detections += c->segments
                         ? indel_pilots_detect_segments(&c->pilots, c->index, &c->tagged.model)
                         : detect_side_by_side(c);
    indel_pilots_finish_detection(&c->pilots);
    return INDEL_CHAIN_DETECTED;
}

static indel_chain_event end_burst(indel_chain* c)
{
    indel_marks_next_burst(&c->tagged.marks);
    return indel_chain_settle(c, c->codewords);
}

indel_chain_event indel_chain_step_tagged(indel_chain* chain)
{
    const indel_marks* marks = &chain->tagged.marks;
    if (marks->frames == 0)
        return INDEL_CHAIN_STARVED;
    if (chain->direction == 0)
        indel_chain_start_walk(chain, 1, marks->first, marks->codewords);
    chain->codewords = marks->codewords;

    if (chain->direction < 0)
        return indel_chain_backward_is_over(chain) ? end_burst(chain) : detect(chain);
    if (!marks->over && chain->index + chain->scheme->max_delay >= marks->frames)
        return INDEL_CHAIN_STARVED;
    if (chain->index < marks->codewords)
        return detect(chain);
    if (chain->first_lost == INDEL_NONE || marks->frames <= marks->codewords)
        return end_burst(chain);
    indel_chain_start_walk(chain, -1, marks->codewords - 1, marks->codewords);
    return INDEL_CHAIN_MOVED;
}
