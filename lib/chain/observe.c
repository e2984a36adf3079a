/* What a display wants to know of each detection. Nothing depends on it. */
#include "chain/chain.h"

#include "support/numbers.h"
#include <math.h>

enum { SAMPLES = 128 }; /* for each place in the period */

static void measure_information(const indel_chain* c, indel_observation* seen)
{
    const indel_scheme* s = c->scheme;
    const size_t rounds = s->n / s->period;
    const size_t count = (size_t)indel_min((int64_t)rounds, SAMPLES);
    const size_t stride = count > 0 ? rounds / count * s->period : 0;
    float totals[INDEL_MAX_DELAY + 1] = {0};
    for (size_t first = 0; first < s->period; first++) {
        float sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += indel_information_of(c->pilots.wire[first + i * stride]);
        seen->information[s->delays[first]] += sum;
        totals[s->delays[first]] += (float)count;
    }
    for (int delay = 0; delay <= s->max_delay; delay++)
        seen->information[delay] /= fmaxf(totals[delay], 1);
}

void indel_chain_observe(indel_chain* chain)
{
    indel_observation* seen = &chain->observation;
    *seen = (indel_observation){.delay_count = chain->scheme->max_delay + 1};
    measure_information(chain, seen);
    const indel_frame_place* marked =
        chain->input == TAGGED ? indel_marks_find(&chain->tagged.marks, chain->index) : NULL;
    if (chain->direction < 0 || (chain->input == TAGGED && !marked))
        return;
    seen->position = marked ? marked->start : indel_tracker_position(chain->bare.tracker, 0);
    const int64_t without_drift = chain->index * (int64_t)chain->scheme->n;
    if (chain->index == (marked ? chain->tagged.marks.first : 0))
        chain->burst_start = seen->position - without_drift;
    seen->drift = seen->position - without_drift - chain->burst_start;
    seen->placed = true;
}
