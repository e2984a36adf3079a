/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A matched filter on block sums. Slips scatter a sequence's bits, but the sum of a long block of
 * signs survives them, since few of its bits leave the block. So the stream's block sums x are
 * correlated with those of the head's filler, t, over about a frame:
 *
 *     z = sum of x t / (deviation of x),   where t has a mean of 0 and an energy of 1.
 *
 * In noise, z is a standard normal variable. At a head it is about r sqrt(blocks), where r is the
 * correlation of a received block with its sent one: 0.55 at a p_id of 0.3. A steady drift
 * stretches the frame, so there is a template t for each slope.
 *
 * Blocks overlap by half. The windows that end at INDEL_SLIDES such halves in a row are one group,
 * and only a group's highest peak is proposed. That bounds the work on any input. */
#include "detect/drift/coarse_search.h"

#include "base/support/numbers.h"
#include "detect/drift/parameters.h"
#include <math.h>
#include <string.h>
#include <volk/volk.h>

enum { UNKNOWN = 2, LONGEST_HALF = LONGEST_COARSE_WINDOW / SLIP_BLOCKS / 2 };

_Static_assert(LONGEST_HALF <= UINT8_MAX, "a byte counts the signs in half a block");

struct indel_coarse_search {
    const indel_kernels* kernels;
    int blocks;      /* in a window */
    int64_t half;    /* the positions in half a block */
    float threshold; /* of z */
    int template_count;
    float* templates;
    double* stretches; /* of each: the positions that a sent bit takes */

    int64_t position; /* that it has read to, which is a multiple of `half` */
    float last_half;  /* the sum of the half block before that */
    float* sums;      /* of each block in a group's windows */
};

static int sum_count(const indel_coarse_search* s)
{
    return 2 * s->blocks + INDEL_SLIDES;
}

/* running[i] is the sum of the known signs among a burst's first i bits. Only filler that a burst
 * of any length has is known. */
static void add_up_filler(const indel_scheme* scheme, int64_t frames, uint8_t* frame,
                          int32_t* running)
{
    const int64_t n = (int64_t)scheme->n;
    running[0] = 0;
    for (int64_t f = 0; f < frames; f++) {
        indel_scheme_put_filler(scheme, f, frames, memset(frame, UNKNOWN, n));
        for (int64_t j = 0; j < n; j++, running++)
            running[1] = running[0] + (frame[j] == UNKNOWN ? 0 : 2 * frame[j] - 1);
    }
}

static void make_template(const indel_coarse_search* s, const int32_t* running, double stretch,
                          float* taps)
{
    const double block = 2 * (double)s->half / stretch;
    const float mean = (float)running[(int64_t)(s->blocks * block)] / (float)s->blocks;
    float energy = INDEL_TINY_ENERGY;
    for (int i = 0; i < s->blocks; i++) {
        taps[i] =
            (float)(running[(int64_t)((i + 1) * block)] - running[(int64_t)(i * block)]) - mean;
        energy += taps[i] * taps[i];
    }
    for (int i = 0; i < s->blocks; i++)
        taps[i] /= sqrtf(energy);
}

/* The stretches are a geometric series through 1, from 1 - steepest to 1 + steepest. */
static void make_templates(indel_coarse_search* s, const indel_scheme* scheme, double steepest,
                           indel_pool* pool)
{
    const double step = COARSE_SLOPE_STEP / s->blocks;
    const int below = (int)ceil(-log1p(-steepest) / step);
    s->template_count = below + 1 + (int)ceil(log1p(steepest) / step);
    s->templates = indel_pool_malloc(pool, (size_t)s->template_count * s->blocks, sizeof(float));
    s->stretches = indel_pool_malloc(pool, s->template_count, sizeof *s->stretches);

    const double longest = 2 * (double)s->half * s->blocks * exp(below * step);
    const int64_t frames = (int64_t)longest / (int64_t)scheme->n + 1;
    indel_pool scratch = {0};
    uint8_t* frame = indel_pool_malloc(&scratch, scheme->n, 1);
    int32_t* running = indel_pool_malloc(&scratch, frames * scheme->n + 1, sizeof *running);
    if (frame && running && s->templates && s->stretches) {
        add_up_filler(scheme, frames, frame, running);
        for (int i = 0; i < s->template_count; i++) {
            s->stretches[i] = exp((i - below) * step);
            make_template(s, running, s->stretches[i], s->templates + (ptrdiff_t)i * s->blocks);
        }
    } else {
        s->template_count = 0;
    }
    indel_pool_free(scratch);
}

indel_coarse_search* indel_coarse_search_create(const indel_scheme* scheme,
                                                indel_harshness harshness,
                                                const indel_kernels* kernels, indel_pool* pool)
{
    const double rate = indel_scheme_rate(scheme);
    int64_t window = LONGEST_COARSE_WINDOW;
    while (window > (int64_t)scheme->n * 5 / 4)
        window /= 2;
    indel_coarse_search* s = rate < HARSH_RATE && window >= SHORTEST_COARSE_WINDOW
                                 ? indel_pool_calloc(pool, 1, sizeof *s)
                                 : NULL;
    if (!s)
        return NULL;
    const bool among_slips = harshness == INDEL_AMONG_SLIPS;
    s->kernels = kernels;
    s->blocks = among_slips ? SLIP_BLOCKS : FLIP_BLOCKS;
    s->half = window / s->blocks / 2;
    s->threshold = among_slips ? SLIP_PEAK : FLIP_PEAK;
    s->sums = indel_pool_calloc(pool, sum_count(s), sizeof *s->sums);
    make_templates(s, scheme, among_slips ? STEEPEST_SLOPE - SLOPE_PER_RATE * rate : 0, pool);
    return s->sums ? s : NULL;
}

void indel_coarse_search_start(indel_coarse_search* search, int64_t position)
{
    search->position = indel_round_up(position, search->half);
    search->last_half = 0;
    memset(search->sums, 0, sum_count(search) * sizeof *search->sums);
}

static float sum_of_signs(const indel_history* history, int64_t first, int64_t count)
{
    int8_t scratch[LONGEST_HALF];
    const int8_t* samples = indel_history_read(history, first, count, scratch);
    uint8_t positives = 0, negatives = 0; /* narrow, so that more fit in a vector */
    for (int64_t i = 0; i < count; i++) {
        positives += samples[i] > 0;
        negatives += samples[i] < 0;
    }
    return (float)(positives - negatives);
}

static float deviation_of(const float* values, int count)
{
    float sum, squares;
    volk_32f_accumulator_s32f(&sum, values, (unsigned)count);
    volk_32f_x2_dot_prod_32f(&squares, values, values, (unsigned)count);
    return sqrtf(fmaxf(0, squares - sum * sum / (float)count) / (float)count);
}

/* Of the group that has just been read. The slope and the start trade against each other, so a
 * peak is surest of its window's middle. */
static bool find_peak(const indel_coarse_search* s, indel_coarse_peak* peak)
{
    const float least_deviation = 1; /* below which the signs are too steady to be a signal's */
    const float threshold =
        s->threshold * fmaxf(deviation_of(s->sums, sum_count(s)), least_deviation);
    const int64_t middle = s->half * s->blocks;
    const int64_t first_start = s->position - s->half * (sum_count(s) + 1);
    float highest = threshold;
    for (int i = 0; i < s->template_count; i++) {
        float products[INDEL_SLIDES];
        const float* taps = s->templates + (ptrdiff_t)i * s->blocks;
        if (s->kernels->slide(s->sums + 2, taps, s->blocks, products) <= highest)
            continue;
        for (int k = 0; k < INDEL_SLIDES; k++)
            if (fabsf(products[k]) > highest) {
                highest = fabsf(products[k]);
                *peak = (indel_coarse_peak){.bit = (int64_t)((double)middle / s->stretches[i]),
                                            .position = first_start + (k + 2) * s->half + middle,
                                            .radius = s->half * 3 / 2,
                                            .slope = s->stretches[i] - 1};
            }
    }
    return highest > threshold;
}

bool indel_coarse_search_run(indel_coarse_search* search, const indel_history* history, int64_t end,
                             indel_coarse_peak* peak)
{
    indel_coarse_search* s = search;
    const int kept = sum_count(s) - INDEL_SLIDES;
    while (s->position + s->half <= end) {
        const int64_t slide = s->position / s->half % INDEL_SLIDES;
        const float sum = sum_of_signs(history, s->position, s->half);
        s->sums[kept + slide] = s->last_half + sum;
        s->last_half = sum;
        s->position += s->half;
        if (slide + 1 < INDEL_SLIDES)
            continue;
        const bool found = find_peak(s, peak);
        memmove(s->sums, s->sums + INDEL_SLIDES, kept * sizeof *s->sums);
        if (found)
            return true;
    }
    return false;
}
