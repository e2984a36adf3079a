#include "samples/levels.h"

#include <math.h>

static const float FAINTEST = 1e-30F; /* power */
static const float CLEANEST = 1e-3F;  /* share of the power that is noise */
static const float SPIKE = 4;         /* times the mean size */

/* Three standard errors of what a short window says of the noise. */
static const float CHANCE = 1.5F;

/* Each block's mean is weighed by its precision, so a loud stretch cannot spoil a faint one. */
void indel_remove_offset(float* values, int blocks)
{
    indel_by_block weights, sums;
    bool varies[INDEL_MOST_BLOCKS];
    for (int b = 0; b < blocks; b++) {
        const indel_quad* v = (const indel_quad*)values + b * INDEL_BLOCK_QUADS;
        const indel_quad one = {1, 1, 1, 1};
        indel_quad counts = {0}, sum = {0}, squares = {0};
        for (int i = 0; i < INDEL_BLOCK_QUADS; i++) {
            counts += indel_quad_where(v[i] < INFINITY, one);
            sum += indel_quad_where(v[i] < INFINITY, v[i]);
        }
        const float count = indel_quad_sum(counts);
        const float mean = indel_quad_sum(sum) / (count > 0 ? count : 1);
        for (int i = 0; i < INDEL_BLOCK_QUADS; i++)
            squares += indel_quad_where(v[i] < INFINITY, (v[i] - mean) * (v[i] - mean));
        const float spread = indel_quad_sum(squares);
        varies[b] = count < INDEL_BLOCK || spread > INDEL_BLOCK * (FAINTEST + 1e-12F * mean * mean);
        weights[b] = varies[b] && count > INDEL_BLOCK / 2.F && spread > FAINTEST ? 1 / spread : 0;
        sums[b] = weights[b] * mean;
    }
    indel_sum_windows(weights, blocks, INDEL_LONG_RADIUS);
    indel_sum_windows(sums, blocks, INDEL_LONG_RADIUS);
    for (int b = 0; b < blocks; b++) {
        indel_quad* v = (indel_quad*)values + b * INDEL_BLOCK_QUADS;
        const float offset = varies[b] && weights[b] > 0 ? sums[b] / weights[b] : NAN;
        for (int i = 0; i < INDEL_BLOCK_QUADS; i++)
            v[i] = indel_quad_where(v[i] - offset < INFINITY, v[i] - offset);
    }
}

/* Sums over each block and its two neighbours. */
typedef struct {
    indel_by_block counts, sizes, squares;
} moments;

static indel_quad size_of(indel_quad v)
{
    return (indel_quad)((indel_quad_mask)v & 0x7FFFFFFF);
}

static void find_moments(const float* values, int blocks, moments* m)
{
    for (int b = 0; b < blocks; b++) {
        const indel_quad* v = (const indel_quad*)values + b * INDEL_BLOCK_QUADS;
        const indel_quad one = {1, 1, 1, 1};
        indel_quad counts = {0}, sizes = {0}, squares = {0};
        for (int i = 0; i < INDEL_BLOCK_QUADS; i++) {
            counts += indel_quad_where(v[i] != 0, one);
            sizes += size_of(v[i]);
            squares += v[i] * v[i];
        }
        m->counts[b] = indel_quad_sum(counts);
        m->sizes[b] = indel_quad_sum(sizes);
        m->squares[b] = indel_quad_sum(squares);
    }
    indel_sum_windows(m->counts, blocks, 1);
    indel_sum_windows(m->sizes, blocks, 1);
    indel_sum_windows(m->squares, blocks, 1);
}

static void blank_spikes(float* values, int blocks, const moments* m)
{
    for (int b = 0; b < blocks; b++) {
        indel_quad* v = (indel_quad*)values + b * INDEL_BLOCK_QUADS;
        const float limit = SPIKE * m->sizes[b] / (m->counts[b] + 1e-3F);
        for (int i = 0; i < INDEL_BLOCK_QUADS; i++)
            v[i] = indel_quad_where(size_of(v[i]) <= limit, v[i]);
    }
}

/* For +-1 in Gaussian noise: the share of the power that is noise, from the share that is the
 * variance of the size. A fit, good to 3 % above an Es/N0 of -3 dB. */
static float noise_share(float ripple)
{
    const float square = ripple * ripple;
    const float share = ripple + 52 * square * square * ripple;
    return share < 1 ? share : 1;
}

/* Sums over a long window, of what each short one says. */
enum { COUNT, POWER, VARIANCE, PER_VARIANCE, RIPPLE, PER_RIPPLE, SUMS };

/* A fade leaves the noise as it is, and a change of gain leaves its share. The long window shows
 * which of those is steadier, by the ratio of its arithmetic mean to its harmonic one. */
static float usual_noise(indel_by_block* sums, int b, float power)
{
    const float count = sums[COUNT][b];
    if (sums[VARIANCE][b] * sums[PER_VARIANCE][b] > 1.1F * sums[RIPPLE][b] * sums[PER_RIPPLE][b])
        return noise_share(sums[RIPPLE][b] / count) * power;
    return noise_share(sums[VARIANCE][b] / sums[POWER][b]) * sums[POWER][b] / count;
}

void indel_measure_levels(float* values, int blocks, indel_levels* levels)
{
    moments m;
    find_moments(values, blocks, &m);
    blank_spikes(values, blocks, &m);
    find_moments(values, blocks, &m);

    indel_by_block powers, ripples, sums[SUMS];
    for (int b = 0; b < blocks; b++) {
        const bool heard = m.counts[b] >= 8 && m.squares[b] > FAINTEST * m.counts[b];
        const float unit = heard ? 1 / m.counts[b] : 0;
        const float power = powers[b] = m.squares[b] * unit;
        const float ripple = heard ? 1 - m.sizes[b] * unit * (m.sizes[b] / m.squares[b]) : 0;
        ripples[b] = ripple > CLEANEST ? ripple : CLEANEST;
        sums[COUNT][b] = heard;
        sums[POWER][b] = power;
        sums[VARIANCE][b] = ripples[b] * power;
        sums[PER_VARIANCE][b] = heard ? 1 / sums[VARIANCE][b] : 0;
        sums[RIPPLE][b] = heard ? ripples[b] : 0;
        sums[PER_RIPPLE][b] = heard ? 1 / ripples[b] : 0;
    }
    for (int i = 0; i < SUMS; i++)
        indel_sum_windows(sums[i], blocks, INDEL_LONG_RADIUS);

    for (int b = 0; b < blocks; b++) {
        levels[b] = (indel_levels){0};
        if (powers[b] == 0)
            continue;
        float noise = usual_noise(sums, b, powers[b]);
        noise = noise < powers[b] ? noise : powers[b];
        if (noise < noise_share(ripples[b] / CHANCE) * powers[b] ||
            noise > noise_share(ripples[b] * CHANCE) * powers[b])
            noise = noise_share(ripples[b]) * powers[b];
        const float signal = powers[b] - noise;
        levels[b] = (indel_levels){signal, noise, 2 * sqrtf(signal) / noise, 1};
    }
}
