/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/dc/llr_buffer.h"

#include "base/support/bits.h"
#include "base/support/numbers.h"
#include <math.h>

void indel_llr_buffer_init(indel_llr_buffer* llr_buffer, const indel_scheme* scheme,
                           const indel_kernels* kernels, indel_pool* pool)
{
    *llr_buffer = (indel_llr_buffer){.scheme = scheme, .kernels = kernels};
    llr_buffer->values = indel_pool_calloc(pool, scheme->n + INDEL_LLR_PADDING, sizeof(float));
    llr_buffer->scrambler = indel_pool_malloc(pool, scheme->n, 1);
    llr_buffer->bits = indel_pool_malloc(pool, scheme->n, 1);
}

static const uint8_t* scrambler_of(indel_llr_buffer* buffer, int64_t index)
{
    const uint64_t seed = indel_scheme_seed(buffer->scheme, index, INT64_MAX);
    if (seed != buffer->seed)
        indel_bits_random(buffer->seed = seed, buffer->scrambler, buffer->scheme->n);
    return buffer->scrambler;
}

/* Its own inverse. */
static void scramble(indel_llr_buffer* buffer, int64_t index)
{
    const uint8_t* restrict bits = scrambler_of(buffer, index);
    indel_float_bits* restrict values = (indel_float_bits*)buffer->values;
    for (size_t j = 0, n = buffer->scheme->n; j < n; j++)
        values[j] ^= (uint32_t)bits[j] << 31;
}

static void permute(const float* from, const uint32_t* order, size_t count, float* restrict to)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        to[i] = from[order[i]];
}

void indel_llr_buffer_to_code(indel_llr_buffer* llr_buffer, int64_t index, float* llrs)
{
    scramble(llr_buffer, index);
    permute(llr_buffer->values, llr_buffer->scheme->deinterleaver, llr_buffer->scheme->code_bits,
            llrs);
}

void indel_llr_buffer_from_code(indel_llr_buffer* llr_buffer, int64_t index, const float* llrs)
{
    permute(llrs, llr_buffer->scheme->interleaver, llr_buffer->scheme->n, llr_buffer->values);
    llr_buffer->kernels->soften(llr_buffer->values, llr_buffer->scheme->n, llr_buffer->values);
    scramble(llr_buffer, index);
}

void indel_llr_buffer_measure(const indel_llr_buffer* llr_buffer, float* information)
{
    enum { SAMPLES = 128 }; /* for each place in the period */
    const indel_scheme* s = llr_buffer->scheme;
    const size_t rounds = s->n / s->period;
    const size_t count = (size_t)indel_min((int64_t)rounds, SAMPLES);
    const size_t stride = count > 0 ? rounds / count * s->period : 0;
    float by_place[INDEL_MAX_DELAY_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t first = 0; first < s->period; first++)
            by_place[first] += indel_information_of(llr_buffer->values[first + i * stride]);
    float sums[INDEL_MAX_DELAY + 1] = {0};
    float totals[INDEL_MAX_DELAY + 1] = {0};
    for (size_t first = 0; first < s->period; first++)
        if (s->delays[first] != INDEL_PILOT) {
            sums[s->delays[first]] += by_place[first];
            totals[s->delays[first]] += (float)count;
        }
    for (int delay = 0; delay <= s->max_delay; delay++)
        information[delay] = sums[delay] / fmaxf(totals[delay], 1);
}
