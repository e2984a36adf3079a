/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Kernels that filter and rotate samples, and that take symbols from them. */
#include "base/kernels/pairs.h"
#include "base/kernels/soft.h"
#include <math.h>

#define EVEN_PAIRS(i) ((i) / 2 * 4 + (i) % 2)
#define ODD_PAIRS(i) (EVEN_PAIRS(i) + 2)

enum { PAIRS = LANES / 2 };

/* A vector's worth of outputs. Past the count, it repeats the last. */
INLINE floats resample_some(const indel_polyphase* bank, const float* in, uint64_t at,
                            uint64_t stride, int count)
{
    const ptrdiff_t length = 2 * (ptrdiff_t)bank->length;
    const float *samples[PAIRS], *taps[PAIRS];
    floats sums[PAIRS];
#pragma GCC unroll 8
    for (int k = 0; k < PAIRS; k++, at += k < count ? stride : 0) {
        samples[k] = in + 2 * (at >> 32);
        taps[k] = bank->taps + ((uint32_t)at * (uint64_t)bank->phases >> 32) * length;
        sums[k] = (floats){0};
    }
    for (ptrdiff_t i = 0; i < length; i += LANES) {
#pragma GCC unroll 8
        for (int k = 0; k < PAIRS; k++)
            sums[k] += load_floats(samples[k] + i) * load_floats(taps[k] + i);
    }
#pragma GCC unroll 3
    for (int left = PAIRS / 2; left > 0; left /= 2)
#pragma GCC unroll 4
        for (ptrdiff_t k = 0; k < left; k++)
            sums[k] = SHUFFLE(sums[2 * k], sums[2 * k + 1], EVEN_PAIRS) +
                      SHUFFLE(sums[2 * k], sums[2 * k + 1], ODD_PAIRS);
    return sums[0];
}

void KERNEL(resample)(const indel_polyphase* bank, const float* in, double position, double step,
                      int count, float* out)
{
    const double scale = 0x1p32;
    const uint64_t stride = (uint64_t)(step * scale + 0.5);
    uint64_t at = (uint64_t)((position + 0.5 / bank->phases) * scale);
    for (; count >= PAIRS; count -= PAIRS, at += PAIRS * stride, out += LANES)
        store_floats(resample_some(bank, in, at, stride, PAIRS), out);
    if (count > 0) {
        const floats rest = resample_some(bank, in, at, stride, count);
        memcpy(out, &rest, 2 * (size_t)count * sizeof *out);
    }
}

/* Taps that are half a vector apart meet the same inputs, one vector on. So they share the loads.
 */
float KERNEL(slide)(const float* in, const float* taps, int count, float* out)
{
    enum { VECTORS = INDEL_SLIDES / LANES, APART = LANES / 2, SHARING = 4 };
    floats sums[VECTORS] = {{0}}, largest = {0};
    for (ptrdiff_t done = 0; done < count / SHARING; done++) {
        const ptrdiff_t i = done / APART * APART * SHARING + done % APART;
#pragma GCC unroll 32
        for (ptrdiff_t v = 0; v < VECTORS + SHARING - 1; v++) {
            const floats inputs = load_floats(in + 2 * i + v * LANES);
#pragma GCC unroll 4
            for (ptrdiff_t t = 0; t < SHARING; t++)
                if (v - t >= 0 && v - t < VECTORS)
                    sums[v - t] += taps[i + t * APART] * inputs;
        }
    }
#pragma GCC unroll 16
    for (ptrdiff_t k = 0; k < VECTORS; k++) {
        store_floats(sums[k], out + k * LANES);
        largest = choose(size_of(sums[k]) > largest, size_of(sums[k]), largest);
    }
    float most = 0;
    for (int lane = 0; lane < LANES; lane++)
        most = largest[lane] > most ? largest[lane] : most;
    return most;
}

/* Rounding errors grow along a run, so each starts from the exact phase. */
void KERNEL(rotate)(const float* in, int count, double phase, double cfo, float gain, float* out)
{
    enum { RUN = 1024 };
    const double step_i = cos(cfo), step_q = sin(cfo);
    pairs bank = {{0}, {0}};
    double i = 1, q = 0;
    for (int receiver = 0; receiver < LANES; receiver++) {
        bank.i[receiver] = (float)i;
        bank.q[receiver] = (float)q;
        const double next = i * step_i - q * step_q;
        q = i * step_q + q * step_i;
        i = next;
    }
    const pairs stride = same_pairs((float)i, (float)q);
    for (ptrdiff_t first = 0; first < count; first += RUN) {
        const double angle = phase + cfo * (double)first;
        pairs phasor = times(bank, same_pairs(gain * (float)cos(angle), gain * (float)sin(angle)));
        const ptrdiff_t end = first + RUN < count ? first + RUN : count;
        ptrdiff_t k = first;
        for (; k + LANES <= end; k += LANES, phasor = times(phasor, stride))
            store_pairs(times(load_pairs(in + 2 * k), phasor), out + 2 * k);
        for (int receiver = 0; k < end; k++, receiver++) {
            const float real = in[2 * k], imaginary = in[2 * k + 1];
            out[2 * k] = real * phasor.i[receiver] - imaginary * phasor.q[receiver];
            out[2 * k + 1] = real * phasor.q[receiver] + imaginary * phasor.i[receiver];
        }
    }
}

/* The probability of each label, by its bits' priors. */
INLINE void weigh_labels(const int8_t* priors, int bits, floats* chances)
{
    chances[0] = (floats){0} + 1;
    for (int b = 0; b < bits; b++) {
        int8_t column[LANES];
        for (int receiver = 0; receiver < LANES; receiver++)
            column[receiver] = priors[receiver * bits + b];
        const floats one = (load_bytes(column) + INDEL_FULL_SCALE) * (0.5F / INDEL_FULL_SCALE);
        const floats zero = (INDEL_FULL_SCALE - load_bytes(column)) * (0.5F / INDEL_FULL_SCALE);
        for (ptrdiff_t label = (1 << b) - 1; label >= 0; label--) {
            chances[2 * label + 1] = chances[label] * one;
            chances[2 * label] = chances[label] * zero;
        }
    }
}

/* Multiplies in the likelihoods. None is less than exp(-30) of the nearest point's. */
INLINE void weigh_points(const indel_points* points, int count, pairs symbol, floats precision,
                         floats* chances)
{
    floats costs[INDEL_MAX_POINTS], least = (floats){0} + INFINITY;
    for (int label = 0; label < count; label++) {
        const floats across = symbol.i - points->i[label], up = symbol.q - points->q[label];
        costs[label] = (across * across + up * up) * precision;
        least = choose(costs[label] < least, costs[label], least);
    }
    for (int label = 0; label < count; label++) {
        const floats fit = least - costs[label];
        chances[label] *= rough_exp(choose(fit > -30, fit, (floats){0} - 30));
    }
}

INLINE void give_moments(const indel_soft_symbols* job, int count, const floats* chances,
                         ptrdiff_t k)
{
    const indel_points* points = job->alphabet->points;
    floats total = {0}, power = {0};
    pairs mean = {{0}, {0}};
    for (int label = 0; label < count; label++) {
        const float i = points->i[label], q = points->q[label];
        total += chances[label];
        mean.i += chances[label] * i;
        mean.q += chances[label] * q;
        power += chances[label] * (i * i + q * q);
    }
    const floats share = 1 / total;
    mean = (pairs){mean.i * share, mean.q * share};
    const floats variance = power * share - mean.i * mean.i - mean.q * mean.q;
    store_pairs(mean, job->means + 2 * k);
    store_floats(where(variance > 0, variance), job->variances + k);
}

INLINE void give_llrs(const indel_soft_symbols* job, int count, const floats* chances, ptrdiff_t k)
{
    const ints wanted = (ints)load_floats((const float*)job->wanted + k);
    floats ones = {0}, zeros = {0};
    for (int label = 0; label < count; label++) {
        ones += where((wanted & label) != 0, chances[label]);
        zeros += where((wanted & label) == 0, chances[label]);
    }
    store_floats(rough_log(ones + 1e-30F) - rough_log(zeros + 1e-30F), job->llrs + k);
}

INLINE void estimate_with(const indel_soft_symbols* job, int bits)
{
    floats chances[INDEL_MAX_POINTS];
    for (ptrdiff_t k = 0; k < job->count; k += LANES) {
        weigh_labels(job->priors + k * bits, bits, chances);
        weigh_points(job->alphabet->points, 1 << bits, load_pairs(job->symbols + 2 * k),
                     load_floats(job->precisions + k), chances);
        if (job->wanted)
            give_llrs(job, 1 << bits, chances, k);
        else
            give_moments(job, 1 << bits, chances, k);
    }
}

void KERNEL(estimate_symbols)(const indel_soft_symbols* job)
{
    const unsigned control = flush_denormals();
    if (job->alphabet->bits == 2) /* the usual case, unrolled */
        estimate_with(job, 2);
    else
        estimate_with(job, job->alphabet->bits);
    restore_denormals(control);
}
