#include "dc/wire.h"

#include "detector/segments.h"
#include "support/bits.h"
#include "support/numbers.h"
#include <math.h>

void indel_wire_init(indel_wire* wire, const indel_scheme* scheme, const indel_kernels* kernels,
                     indel_pool* pool)
{
    *wire = (indel_wire){.scheme = scheme, .kernels = kernels};
    wire->values = indel_pool_take(pool, scheme->n + INDEL_SEGMENTS_SPARE, sizeof(float));
    wire->bits = indel_pool_take(pool, scheme->n, 1);
}

/* Its own inverse. */
static void scramble(indel_wire* w, int64_t index)
{
    const size_t n = w->scheme->n;
    float* restrict values = w->values;
    const uint8_t* bits = w->bits;
    indel_bits_random(indel_scheme_seed(w->scheme, index, INT64_MAX), w->bits, n);
    for (size_t j = 0; j < n; j++)
        values[j] *= (float)(1 - 2 * bits[j]);
}

void indel_wire_to_code(indel_wire* wire, int64_t index, float* llrs)
{
    const indel_scheme* s = wire->scheme;
    scramble(wire, index);
    for (size_t i = 0; i < s->code_bits; i++)
        llrs[i] = wire->values[s->deinterleaver[i]];
}

void indel_wire_from_code(indel_wire* wire, int64_t index, const float* llrs)
{
    const indel_scheme* s = wire->scheme;
    for (size_t j = 0; j < s->n; j++)
        wire->values[j] = llrs[s->interleaver[j]];
    wire->kernels->soften(wire->values, s->n, wire->values);
    scramble(wire, index);
}

void indel_wire_measure(const indel_wire* wire, float* information)
{
    enum { SAMPLES = 128 }; /* for each place in the period */
    const indel_scheme* s = wire->scheme;
    const size_t rounds = s->n / s->period;
    const size_t count = (size_t)indel_min((int64_t)rounds, SAMPLES);
    const size_t stride = count > 0 ? rounds / count * s->period : 0;
    float sums[INDEL_MAX_DELAY + 1] = {0};
    float totals[INDEL_MAX_DELAY + 1] = {0};
    for (size_t first = 0; first < s->period; first++) {
        if (s->delays[first] == INDEL_PILOT)
            continue;
        float sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += indel_information_of(wire->values[first + i * stride]);
        sums[s->delays[first]] += sum;
        totals[s->delays[first]] += (float)count;
    }
    for (int delay = 0; delay <= s->max_delay; delay++)
        information[delay] = sums[delay] / fmaxf(totals[delay], 1);
}
