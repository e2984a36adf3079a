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
    pilots->kinds = indel_pool_take(pool, frames, scheme->period);
    pilots->wire = indel_pool_take(pool, scheme->n + INDEL_SEGMENTS_SPARE, sizeof(float));
    pilots->bits = indel_pool_take(pool, scheme->n, 1);
}

static int64_t slot_of(const indel_pilots* p, int64_t frame)
{
    return frame % (p->scheme->max_delay + 1);
}

static float* priors_of(const indel_pilots* p, int64_t frame)
{
    return p->priors + slot_of(p, frame) * p->scheme->n;
}

static bool is_known(const indel_pilots* p, int64_t frame, int delay)
{
    return (p->known[slot_of(p, frame)] >> delay) & 1;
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
    pilots->known[slot_of(pilots, frame)] = filled;
    const size_t n = pilots->scheme->n;
    if (filled)
        indel_filler_priors(pilots->scheme, frame, codewords, pilots->bits, pilots->wire);
    if (filled && pilots->segments)
        indel_segments_set_priors(pilots->segments, frame, pilots->wire);
    if (pilots->segments_only)
        return;
    if (filled && pilots->mirrored)
        indel_reverse(pilots->wire, n);
    if (filled)
        memcpy(priors_of(pilots, frame), pilots->wire, n * sizeof(float));
    else
        memset(priors_of(pilots, frame), 0, n * sizeof(float));
}

bool indel_pilots_detection(const indel_pilots* pilots, int64_t index, int delay,
                            indel_detection* detection)
{
    const indel_scheme* s = pilots->scheme;
    uint8_t* kinds = pilots->kinds + delay * s->period;
    bool any = false;
    for (size_t i = 0; i < s->period; i++) {
        const size_t place = pilots->mirrored ? (s->n - 1 + s->period - i) % s->period : i;
        kinds[place] = (s->delays[i] == delay ? INDEL_WANTED : 0) |
                       (is_known(pilots, index + delay, s->delays[i]) ? 0 : INDEL_BLANK);
        any |= s->delays[i] == delay;
    }
    *detection = (indel_detection){
        .priors = priors_of(pilots, index + delay), .kinds = kinds, .odds = pilots->wire};
    return any;
}

double indel_pilots_share(const indel_pilots* pilots, int64_t frame)
{
    double count = 0;
    for (size_t i = 0; i < pilots->scheme->period; i++)
        count += is_known(pilots, frame, pilots->scheme->delays[i]);
    return count / (double)pilots->scheme->period;
}

size_t indel_pilots_detect_segments(indel_pilots* pilots, int64_t index, const indel_model* model)
{
    size_t count = 0;
    indel_detection detection;
    for (int delay = 0; delay <= pilots->scheme->max_delay; delay++)
        if (indel_pilots_detection(pilots, index, delay, &detection)) {
            indel_segments_detect(pilots->segments, index + delay, detection.kinds, model);
            count++;
        }
    indel_segments_collect(pilots->segments, pilots->wire);
    return count;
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
    for (size_t first = 0; first < s->period; first++) {
        pilots->known[slot_of(pilots, index + s->delays[first])] |= (uint64_t)1 << s->delays[first];
        float* priors = priors_of(pilots, index + s->delays[first]);
        for (size_t j = first; !pilots->segments_only && j < s->n; j += s->period)
            priors[pilots->mirrored ? s->n - 1 - j : j] = pilots->wire[j];
    }
}
