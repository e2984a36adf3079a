#include "dc/pilots.h"

#include "support/bits.h"
#include "support/numbers.h"
#include <string.h>

enum { UNKNOWN = 2 };

void indel_pilots_init(indel_pilots* pilots, const indel_scheme* scheme,
                       const indel_kernels* kernels, indel_pool* pool)
{
    const size_t frames = (size_t)scheme->max_delay + 1;
    *pilots = (indel_pilots){.scheme = scheme, .kernels = kernels};
    pilots->priors = indel_pool_reserve(pool, frames * scheme->n, sizeof(float));
    pilots->wanted = indel_pool_take(pool, frames, scheme->period);
    pilots->wire = indel_pool_take(pool, scheme->n + INDEL_SEGMENTS_SPARE, sizeof(float));
    pilots->bits = indel_pool_take(pool, scheme->n, 1);
    if (!pool->failed)
        indel_pilots_mirror(pilots, false);
}

void indel_pilots_mirror(indel_pilots* pilots, bool mirrored)
{
    const indel_scheme* s = pilots->scheme;
    pilots->mirrored = mirrored;
    memset(pilots->wanted, 0, (s->max_delay + 1) * s->period);
    for (size_t i = 0; i < s->period; i++) {
        const size_t place = mirrored ? (s->n - 1 + s->period - i) % s->period : i;
        pilots->wanted[s->delays[i] * s->period + place] = 1;
    }
}

static float* priors_of(const indel_pilots* p, int64_t frame)
{
    return p->priors + frame % (p->scheme->max_delay + 1) * p->scheme->n;
}

void indel_filler_priors(const indel_scheme* scheme, int64_t frame, int64_t codewords,
                         uint8_t* bits, float* restrict priors)
{
    const size_t n = scheme->n;
    memset(bits, UNKNOWN, n);
    indel_scheme_put_filler(scheme, frame, codewords, bits);
    for (size_t j = 0; j < n; j++)
        priors[j] = (float)((bits[j] == 1) - (bits[j] == 0));
}

void indel_pilots_enter(indel_pilots* pilots, int64_t frame, int64_t codewords)
{
    uint64_t filled = 0;
    for (int delay = 0; delay <= pilots->scheme->max_delay; delay++)
        filled |= (uint64_t)(frame < delay || frame - delay >= codewords) << delay;
    float* priors = pilots->segments ? pilots->wire : priors_of(pilots, frame);
    if (filled)
        indel_filler_priors(pilots->scheme, frame, codewords, pilots->bits, priors);
    if (pilots->segments)
        indel_segments_enter(pilots->segments, frame, priors, filled);
    else if (!filled)
        memset(priors, 0, pilots->scheme->n * sizeof *priors);
    else if (pilots->mirrored)
        indel_reverse(priors, pilots->scheme->n);
}

bool indel_pilots_detection(const indel_pilots* pilots, int64_t index, int delay,
                            indel_detection* detection)
{
    *detection = (indel_detection){.priors = priors_of(pilots, index + delay),
                                   .wanted = pilots->wanted + delay * pilots->scheme->period,
                                   .odds = pilots->wire};
    return memchr(detection->wanted, 1, pilots->scheme->period) != NULL;
}

void indel_pilots_finish_detection(indel_pilots* pilots)
{
    indel_odds_to_llrs(pilots->wire, pilots->scheme->n);
    if (pilots->mirrored)
        indel_reverse(pilots->wire, pilots->scheme->n);
}

/* Its own inverse. */
static void scramble(indel_pilots* p, int64_t index)
{
    const size_t n = p->scheme->n;
    float* restrict wire = p->wire;
    const uint8_t* bits = p->bits;
    indel_bits_random(indel_scheme_seed(index, INT64_MAX), p->bits, n);
    for (size_t j = 0; j < n; j++)
        wire[j] *= (float)(1 - 2 * bits[j]);
}

void indel_pilots_collect(indel_pilots* pilots, int64_t index, float* llrs)
{
    const indel_scheme* s = pilots->scheme;
    scramble(pilots, index);
    for (size_t i = 0; i < s->n; i++)
        llrs[i] = pilots->wire[s->deinterleaver[i]];
}

void indel_pilots_learn(indel_pilots* pilots, int64_t index, const float* extrinsic)
{
    const indel_scheme* s = pilots->scheme;
    for (size_t j = 0; j < s->n; j++)
        pilots->wire[j] = extrinsic[s->interleaver[j]];
    pilots->kernels->soften(pilots->wire, s->n, pilots->wire);
    scramble(pilots, index);
    if (pilots->segments)
        indel_segments_learn(pilots->segments, index, pilots->wire);
    for (size_t first = 0; !pilots->segments && first < s->period; first++) {
        float* priors = priors_of(pilots, index + s->delays[first]);
        for (size_t j = first; j < s->n; j += s->period)
            priors[pilots->mirrored ? s->n - 1 - j : j] = pilots->wire[j];
    }
}
