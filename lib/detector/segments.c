#include "detector/segments.h"

#include "detector/weights.h"
#include "detector/window.h"
#include "support/memory.h"
#include "support/numbers.h"
#include <indel/scheme.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RUN_UP_PILOTS = 48, SHORTEST_RUN_UP = 96, MARGIN = INDEL_MAX_DRIFT };

/* Position j is at step j % steps of lane j / steps. */
typedef struct {
    float* received; /* a vector for each step, from -MARGIN on */
    float* priors;
    uint64_t known;
    ptrdiff_t drift; /* at the end */
} frame;

struct indel_segments {
    indel_pool pool;
    const indel_kernels* kernels;
    indel_step_weights weights;
    indel_model model;
    ptrdiff_t n, period, steps, lanes;
    const int* delays;
    int frame_count;
    frame frames[INDEL_MAX_DELAY + 1];
    float* room;     /* a frame's samples, with zeros around them */
    float* codeword; /* a vector for each step */
    uint8_t* kinds;  /* of step */
    float* kept;
    indel_states states;
    int32_t* exponents;
};

static ptrdiff_t rounded_up(ptrdiff_t value, ptrdiff_t unit)
{
    return (value + unit - 1) / unit * unit;
}

indel_segments* indel_segments_create(size_t n, const int* delays, size_t period, int frames,
                                      indel_error* error)
{
    const indel_kernels* kernels = indel_kernels_select(error);
    indel_segments* s = kernels ? indel_object_create(sizeof *s, error) : NULL;
    if (!s)
        return NULL;
    s->kernels = kernels;
    s->n = (ptrdiff_t)n;
    s->period = (ptrdiff_t)period;
    s->lanes = kernels->lanes;
    s->steps = rounded_up(s->n, s->lanes * s->period) / s->lanes;
    s->delays = delays;
    s->frame_count = frames;
    const size_t vector = s->lanes * sizeof(float);
    const size_t rows = rounded_up(s->steps, s->lanes) + 2 * MARGIN;
    for (frame* f = s->frames; f < s->frames + frames; f++) {
        f->received = indel_pool_reserve(&s->pool, rows, vector);
        f->priors = indel_pool_reserve(&s->pool, rows, vector);
    }
    s->room = indel_pool_take(&s->pool, rows, vector);
    s->codeword = indel_pool_take(&s->pool, rows, vector);
    s->kinds = indel_pool_take(&s->pool, rows, 1);
    s->kept = indel_pool_reserve(&s->pool, s->steps * INDEL_MAX_STATES, vector);
    s->states =
        (indel_states){indel_pool_take(&s->pool, INDEL_MAX_STATES, vector), 0, kernels->lanes};
    s->exponents = indel_pool_take(&s->pool, 1, vector);
    if (indel_pool_check(&s->pool, error))
        return s;
    indel_segments_destroy(s);
    return NULL;
}

void indel_segments_destroy(indel_segments* segments)
{
    if (segments)
        indel_pool_free(segments->pool);
}

void indel_segments_set_model(indel_segments* segments, const indel_model* model)
{
    segments->model = *model;
    segments->weights = indel_weights_bounded(model);
    segments->states.count = segments->weights.states;
}

static void cut(const indel_segments* s, const float* values, ptrdiff_t extra, float* vectors)
{
    const float* rows[INDEL_MAX_LANES];
    for (int lane = 0; lane < s->lanes; lane++)
        rows[lane] = values + lane * s->steps;
    s->kernels->transpose(rows, (int)rounded_up(s->steps + extra, s->lanes), vectors);
}

void indel_segments_enter(indel_segments* segments, int64_t index, const float* priors,
                          uint64_t known)
{
    frame* f = &segments->frames[index % segments->frame_count];
    f->known = known;
    if (known)
        cut(segments, priors, 0, f->priors);
}

void indel_segments_receive(indel_segments* segments, int64_t index, const float* received,
                            ptrdiff_t length)
{
    indel_segments* s = segments;
    frame* f = &s->frames[index % s->frame_count];
    f->drift = length - s->n;
    if (llabs(f->drift) > MARGIN)
        return;
    memcpy(s->room + MARGIN, received, length * sizeof *received);
    memset(s->room + MARGIN + length, 0, (MARGIN - f->drift) * sizeof *received);
    cut(s, s->room, 2 * MARGIN, f->received);
}

void indel_segments_learn(indel_segments* segments, int64_t index, const float* priors)
{
    indel_segments* s = segments;
    cut(s, priors, 0, s->codeword);
    for (ptrdiff_t first = 0; first < s->period; first++) {
        frame* f = &s->frames[(index + s->delays[first]) % s->frame_count];
        f->known |= (uint64_t)1 << s->delays[first];
        for (ptrdiff_t at = first * s->lanes; at < s->steps * s->lanes; at += s->period * s->lanes)
            for (ptrdiff_t part = 0; part < s->lanes; part += 4)
                memcpy(f->priors + at + part, s->codeword + at + part, 4 * sizeof(float));
    }
}

/* With `kept`, the forward states of the steps before `from` are there. */
static indel_span span_of(const indel_segments* s, const frame* f, ptrdiff_t from, ptrdiff_t to,
                          const uint8_t* kinds, float* kept)
{
    ptrdiff_t outputs = 0;
    for (ptrdiff_t step = 0; kept && step < from; step++)
        outputs += kinds[step] & INDEL_WANTED;
    return (indel_span){.steps = (int)(to - from),
                        .priors = f->priors + from * s->lanes,
                        .received = f->received + (from + MARGIN - s->model.max_drift) * s->lanes,
                        .kinds = kinds + from,
                        .state = s->states.values,
                        .kept = kept ? kept + outputs * s->states.count * s->lanes : NULL,
                        .odds = s->codeword + from * s->lanes,
                        .exponents = s->exponents};
}

/* What is known of the drift this far from where it is `drift`, without looking. */
static void guess(const indel_segments* s, int lane, ptrdiff_t drift, ptrdiff_t distance)
{
    const double steps = (double)indel_max(distance, 0);
    const double width = 1.6 * sqrt((s->model.p_ins + s->model.p_del) * steps) +
                         fabs(s->model.p_ins - s->model.p_del) * steps;
    indel_states_centre(s->states, lane, drift, (float)width + 1e-3F);
}

static void forward(indel_segments* s, const frame* f, ptrdiff_t run_up)
{
    for (int lane = 0; lane < s->lanes; lane++)
        guess(s, lane, 0, (lane + 1) * s->steps - run_up);
    indel_span span = span_of(s, f, s->steps - run_up, s->steps, s->kinds, NULL);
    s->kernels->forward(&s->weights, &span);
    float* values = s->states.values;
    memmove(values + 1, values, (s->states.count * s->lanes - 1) * sizeof *values);
    indel_states_pin(s->states, 0, 0);
    span = span_of(s, f, 0, s->steps, s->kinds, s->kept);
    s->kernels->forward(&s->weights, &span);
}

/* Down from step `to`. The frame may end on the way, in the last lane that it reaches. */
static void run_backward(indel_segments* s, const frame* f, ptrdiff_t to, float* kept)
{
    const int last = (int)((s->n - 1) / s->steps);
    const ptrdiff_t end = s->n - last * s->steps;
    if (end <= to) {
        const indel_span beyond = span_of(s, f, end, to, s->kinds, kept);
        s->kernels->backward(&s->weights, &beyond);
        indel_states_pin(s->states, last, f->drift);
    }
    const indel_span span = span_of(s, f, 0, indel_min(end, to), s->kinds, kept);
    s->kernels->backward(&s->weights, &span);
}

static void backward(indel_segments* s, const frame* f, ptrdiff_t run_up)
{
    for (int lane = 0; lane < s->lanes; lane++)
        guess(s, lane, f->drift, s->n - lane * s->steps - run_up);
    run_backward(s, f, run_up, NULL);
    float* values = s->states.values;
    memmove(values, values + 1, (s->states.count * s->lanes - 1) * sizeof *values);
    run_backward(s, f, s->steps, s->kept);
}

/* With this many pilots in a period. With none, only unequal rates tell more than the guess. */
static ptrdiff_t run_up_for(const indel_segments* s, ptrdiff_t pilots)
{
    if (pilots == 0)
        return s->model.p_ins == s->model.p_del ? 0 : s->steps;
    return indel_min(SHORTEST_RUN_UP + RUN_UP_PILOTS * s->period / pilots, s->steps);
}

/* Returns whether any bit has this delay. */
static bool detect_frame(indel_segments* s, const frame* f, int delay)
{
    ptrdiff_t pilots = 0;
    bool wanted = false;
    for (ptrdiff_t step = 0; step < s->period; step++) {
        const bool known = (f->known >> s->delays[step]) & 1;
        s->kinds[step] = (s->delays[step] == delay ? INDEL_WANTED : 0) | (known ? 0 : INDEL_BLANK);
        wanted |= s->delays[step] == delay;
        pilots += known;
    }
    for (ptrdiff_t done = s->period; done < s->steps; done *= 2)
        memcpy(s->kinds + done, s->kinds, indel_min(done, s->steps - done));

    if (llabs(f->drift) > s->model.max_drift) {
        for (ptrdiff_t i = 0; i < s->steps * s->lanes; i++)
            if (s->kinds[i / s->lanes] & INDEL_WANTED)
                s->codeword[i] = 1;
    } else if (wanted) {
        forward(s, f, run_up_for(s, pilots));
        backward(s, f, run_up_for(s, pilots));
    }
    return wanted;
}

size_t indel_segments_detect(indel_segments* segments, int64_t index, float* odds)
{
    indel_segments* s = segments;
    size_t count = 0;
    for (int delay = 0; delay < s->frame_count; delay++)
        count += detect_frame(s, &s->frames[(index + delay) % s->frame_count], delay);
    s->kernels->untranspose(s->codeword, (int)s->steps, odds);
    return count;
}
