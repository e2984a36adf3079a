/* The paper's receiver: marks say where each frame starts, and the drift is bounded. */
#include "chain/chain.h"

static indel_chain_event detect(indel_chain* c)
{
    const int frames = c->scheme->max_delay + 1;
    const int64_t longest = c->tagged.longest;
    const indel_view view = {.history = &c->history, .kernels = c->pilots.kernels};
    for (int64_t frame; (frame = indel_chain_enter_frame(c)) != INDEL_NONE;) {
        const indel_frame_place* place = indel_marks_find(&c->tagged.marks, frame);
        c->tagged.lengths[frame % frames] = place ? place->length : INDEL_ERASED;
        if (place)
            indel_view_read(&view, place->start, place->length, 1,
                            c->tagged.samples + frame % frames * longest);
    }

    indel_detection detections[INDEL_MAX_DELAY + 1];
    size_t count = 0;
    for (int delay = 0; delay < frames; delay++) {
        const int64_t slot = (c->index + delay) % frames;
        if (indel_pilots_detection(&c->pilots, c->index, delay, &detections[count])) {
            detections[count].received = c->tagged.samples + slot * longest;
            detections[count++].length = c->tagged.lengths[slot];
        }
    }
    indel_trellis_run(c->tagged.trellis, detections, count);
    indel_pilots_finish_detection(&c->pilots);
    c->detections += count;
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
