/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Part of kernel_test.c: the modem's kernels. */
#include "base/dsp/constellation.h"
#include <complex.h>

static double complex pair_at(const float* values, ptrdiff_t k)
{
    return values[2 * k] + I * (double)values[2 * k + 1];
}

static void test_resampling(void)
{
    enum { LENGTH = 24, PHASES = 4, COUNT = 37, SAMPLES = 1100 };
    float taps[2 * LENGTH * PHASES], in[2 * SAMPLES], out[2 * SAMPLES];
    for (ptrdiff_t i = 0; i < (ptrdiff_t)LENGTH * PHASES; i++)
        taps[2 * i] = taps[2 * i + 1] = soft_bit();
    for (int i = 0; i < 2 * SAMPLES; i++)
        in[i] = soft_bit();
    kernels->resample(&(indel_polyphase){LENGTH, PHASES, taps}, in, 0.3, 2.75, COUNT, out);
    for (int k = 0; k < COUNT; k++) {
        const long place = lround((0.3 + 2.75 * k) * PHASES);
        double complex sum = 0;
        for (int i = 0; i < LENGTH; i++)
            sum += pair_at(in, place / PHASES + i) * taps[2 * (place % PHASES * LENGTH + i)];
        expect("resample", 0, cabs(sum - pair_at(out, k)), 1e-5);
    }
    const double phase = 100 * soft_bit(), cfo = 3 * soft_bit();
    kernels->rotate(in, SAMPLES - 3, phase, cfo, 2, out);
    for (int k = 0; k < SAMPLES - 3; k++)
        expect("rotate", 0,
               cabs(2 * pair_at(in, k) * cexp(I * (phase + k * cfo)) - pair_at(out, k)), 2e-4);
}

static void test_soft_symbols(const char* name)
{
    enum { COUNT = 32 };
    indel_constellation* constellation = indel_constellation_named(name, NULL);
    const indel_alphabet* alphabet = &constellation->alphabet;
    const int bits = alphabet->bits;
    float symbols[2 * COUNT], precisions[COUNT], means[2 * COUNT], variances[COUNT], llrs[COUNT];
    int8_t priors[COUNT * INDEL_MAX_SYMBOL_BITS];
    int32_t wanted[COUNT];
    for (ptrdiff_t k = 0; k < COUNT; k++) {
        symbols[2 * k] = soft_bit();
        symbols[2 * k + 1] = soft_bit();
        precisions[k] = (float)below(4);
        const int place = below(bits);
        wanted[k] = 1 << (bits - 1 - place);
        for (int b = 0; b < bits; b++)
            priors[k * bits + b] = (int8_t)(b == place ? 0
                                            : below(3) ? below(255) - 127
                                                       : INDEL_FULL_SCALE);
    }
    indel_soft_symbols job = {alphabet, COUNT,     symbols, precisions, priors,
                              means,    variances, NULL,    llrs};
    kernels->estimate_symbols(&job);
    job.wanted = wanted;
    kernels->estimate_symbols(&job);
    for (ptrdiff_t k = 0; k < COUNT; k++) {
        double sums[2] = {0}, power = 0;
        double complex mean = 0;
        for (int label = 0; label < 1 << bits; label++) {
            const double complex point =
                alphabet->points->i[label] + I * (double)alphabet->points->q[label];
            double chance = exp(-pow(cabs(pair_at(symbols, k) - point), 2) * precisions[k]);
            for (int b = 0; b < bits; b++)
                chance *= 1 + (label >> (bits - 1 - b) & 1 ? 1 : -1) * priors[k * bits + b] / 127.0;
            sums[(label & wanted[k]) != 0] += chance;
            mean += chance * point;
            power += chance * pow(cabs(point), 2);
        }
        mean /= sums[0] + sums[1];
        expect("a symbol's mean", 0, cabs(mean - pair_at(means, k)), 1e-3);
        expect("a symbol's variance", power / (sums[0] + sums[1]) - pow(cabs(mean), 2),
               variances[k], 2e-3);
        expect("a bit's LLR", log(sums[1] / sums[0]), llrs[k], 0.025);
    }
    indel_constellation_destroy(constellation);
}

enum { TAPS = 16, TAP_BLOCKS = 9 };

/* Inverts a positive definite matrix in place, and returns its determinant. */
static double invert(double m[TAP_BLOCKS][TAP_BLOCKS])
{
    double determinant = 1;
    for (int k = 0; k < TAP_BLOCKS; k++) {
        const double pivot = m[k][k];
        determinant *= pivot;
        m[k][k] = 1;
        for (int j = 0; j < TAP_BLOCKS; j++)
            m[k][j] /= pivot;
        for (int i = 0; i < TAP_BLOCKS; i++) {
            const double factor = i == k ? 0 : m[i][k];
            m[i][k] -= factor;
            for (int j = 0; j < TAP_BLOCKS; j++)
                m[i][j] -= factor * m[k][j];
        }
    }
    return determinant;
}

static const double TAP_RATE = 0.3;

/* Of a critically damped process. */
static double tap_covariance(double power, int a, int b)
{
    const double x = TAP_RATE * abs(a - b);
    return power * (1 + x) * exp(-x);
}

static float tap_blocks[TAP_BLOCKS + 1][INDEL_TAP_ROWS][TAPS], smoothed[TAP_BLOCKS][2 * TAPS];

static double complex measurement_of(int block, int tap)
{
    float(*rows)[TAPS] = tap_blocks[block];
    return (rows[INDEL_TAP_VECTOR_I][tap] + I * (double)rows[INDEL_TAP_VECTOR_Q][tap]) /
           rows[INDEL_TAP_INFORMATION][tap];
}

/* By the Gaussian's formulas for all blocks at once. It adds to the variances, and returns the
 * log-likelihood. */
static double check_tap(int tap, double power, double* variances)
{
    double inverse[TAP_BLOCKS][TAP_BLOCKS], likelihood = 0;
    for (int a = 0; a < TAP_BLOCKS; a++) {
        const double information = tap_blocks[a][INDEL_TAP_INFORMATION][tap];
        likelihood -= log(information);
        for (int b = 0; b < TAP_BLOCKS; b++)
            inverse[a][b] = tap_covariance(power, a, b) + (a == b) / information;
    }
    likelihood -= log(invert(inverse));
    for (int at = 0; at < TAP_BLOCKS; at++) {
        double complex mean = 0;
        variances[at] += power;
        for (int a = 0; a < TAP_BLOCKS; a++) {
            likelihood -=
                inverse[at][a] * creal(measurement_of(at, tap) * conj(measurement_of(a, tap)));
            for (int b = 0; b < TAP_BLOCKS; b++) {
                const double weight = tap_covariance(power, at, a) * inverse[a][b];
                mean += weight * measurement_of(b, tap);
                variances[at] -= weight * tap_covariance(power, b, at);
            }
        }
        expect("smooth_taps", 0, cabs(mean - pair_at(smoothed[at], tap)), 1e-4);
    }
    return likelihood;
}

static void test_taps(void)
{
    const float x = (float)TAP_RATE, d = expf(-x), a = d * (1 + x), b = d * x, c = d * (1 - x);
    float power[TAPS], adjoint[INDEL_TAP_STATE_ROWS * TAPS] = {0}, doubts[TAP_BLOCKS];
    const indel_tap_model model = {
        TAPS, power, {{a, b}, {-b, c}}, {1 - a * a - b * b, a * b - b * c, 1 - b * b - c * c}};
    memset(tap_blocks, 0, sizeof tap_blocks);
    for (int tap = 0; tap < TAPS; tap++) {
        power[tap] = 1.01F + soft_bit();
        tap_blocks[0][INDEL_TAP_VARIANCE][tap] = tap_blocks[0][INDEL_TAP_RATE_VARIANCE][tap] = 1;
        for (int block = 0; block < TAP_BLOCKS; block++) {
            const float information = tap_blocks[block][INDEL_TAP_INFORMATION][tap] =
                expf(3 * soft_bit());
            tap_blocks[block][INDEL_TAP_VECTOR_I][tap] = information * soft_bit();
            tap_blocks[block][INDEL_TAP_VECTOR_Q][tap] = information * soft_bit();
        }
    }
    double likelihood = 0, expected = 0, variances[TAP_BLOCKS] = {0};
    for (int block = 0; block < TAP_BLOCKS; block++)
        likelihood += kernels->filter_taps(&model, (float*)tap_blocks[block],
                                           tap_blocks[block][INDEL_TAP_MEAN_I],
                                           tap_blocks[block + 1][INDEL_TAP_MEAN_I]);
    for (int block = TAP_BLOCKS - 1; block >= 0; block--)
        doubts[block] =
            kernels->smooth_taps(&model, (float*)tap_blocks[block], adjoint, smoothed[block]);
    for (int tap = 0; tap < TAPS; tap++)
        expected += check_tap(tap, power[tap], variances);
    expect("filter_taps", expected, likelihood, 0.01 * TAPS * TAP_BLOCKS);
    for (int block = 0; block < TAP_BLOCKS; block++)
        expect("the taps' variance", variances[block], doubts[block], 1e-3);
}

static void test_sliding(void)
{
    enum { COUNT = 96 };
    float taps[COUNT], in[2 * COUNT + INDEL_SLIDES], out[INDEL_SLIDES];
    for (int i = 0; i < COUNT; i++)
        taps[i] = soft_bit();
    for (int i = 0; i < 2 * COUNT + INDEL_SLIDES; i++)
        in[i] = soft_bit();
    const float given = kernels->slide(in, taps, COUNT, out);
    double largest = 0;
    for (int k = 0; k < INDEL_SLIDES; k++) {
        double sum = 0;
        for (int i = 0; i < COUNT; i++)
            sum += (double)taps[i] * in[k + 2 * i];
        expect("slide", sum, out[k], 1e-4);
        largest = fmax(largest, fabs(sum));
    }
    expect("slide's largest", largest, given, 1e-4);
}

static void test_waves(void)
{
    test_sliding();
    test_resampling();
    test_soft_symbols("bpsk");
    test_soft_symbols("qpsk");
    test_soft_symbols("64qam");
    test_taps();
}
