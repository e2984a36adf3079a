#include "symbols/probe.h"

#include "support/numbers.h"
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STARTS = 1024 }; /* that are tried at a time */

/* In symbols that are wholly known. So many are found at an Es/N0 of 0 dB, and hardly turn at
 * 0.001 cycles a symbol. */
static const float AMPLE_ENERGY = 32;
static const float LEAST_ENERGY = 0.05F; /* of a tap */

static const float LEAST_NOISE = 0.03F; /* that a guess has, over the signal */

static float complex mean_of(const indel_alphabet* alphabet, const int8_t* priors)
{
    float complex means[INDEL_MOST_POINTS];
    for (int label = 0; label < 1 << alphabet->bits; label++)
        means[label] = alphabet->points->i[label] + I * alphabet->points->q[label];
    for (int b = alphabet->bits - 1; b >= 0; b--) {
        const float one = (1 + (float)priors[b] / INDEL_FULL_SCALE) / 2;
        for (int k = 0; k < 1 << b; k++)
            means[k] = (1 - one) * means[2 * k] + one * means[2 * k + 1];
    }
    return means[0];
}

static float power_of(float complex value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

bool indel_probe_add(indel_probe* probe, int symbol, const int8_t* priors)
{
    indel_taps* taps = &probe->taps;
    if (abs(symbol) >= INDEL_LONGEST_PROBE - INDEL_TILE)
        return false;
    const float complex mean = mean_of(probe->alphabet, priors);
    if (power_of(mean) < LEAST_ENERGY)
        return true;
    if (taps->count == 0 || symbol < probe->first) {
        for (int k = 0; k < taps->count; k++)
            taps->offsets[k] += probe->first - symbol;
        probe->first = symbol;
    }
    const float time = (float)symbol - (float)(indel_tile_symbols(probe->alphabet) - 1) / 2;
    const float complex expected = mean * cexpf(I * probe->spin * time);
    taps->offsets[taps->count] = symbol - probe->first;
    taps->i[taps->count] = crealf(expected);
    taps->q[taps->count++] = cimagf(expected);
    taps->energy += power_of(mean);
    return taps->count < INDEL_MOST_TAPS && taps->energy < AMPLE_ENERGY;
}

/* What the taps leave unexplained is noise, or bits that they do not know. */
static indel_sighting sight(const indel_probe* probe, const indel_symbol* symbols, int64_t position)
{
    const indel_taps* taps = &probe->taps;
    float complex plain = 0, mirrored = 0;
    float power = 0;
    for (int k = 0; k < taps->count; k++) {
        const indel_symbol symbol = symbols[taps->offsets[k]];
        const float complex sample = indel_symbol_i(symbol) + I * indel_symbol_q(symbol);
        plain += sample * (taps->i[k] - I * taps->q[k]);
        mirrored += sample * (taps->i[k] + I * taps->q[k]);
        power += power_of(sample) / (float)taps->count;
    }
    const bool is_plain = power_of(plain) >= power_of(mirrored);
    const float complex gain = (is_plain ? plain : mirrored) / taps->energy;
    const float signal = fmaxf(power_of(gain), 1e-34F);
    const float noise = fmaxf(power - signal, LEAST_NOISE * signal);
    return (indel_sighting){position,
                            is_plain ? probe->alphabet : probe->alphabet->mirror,
                            {.of = {cargf(gain), probe->spin, logf(signal) / 2, logf(noise)}}};
}

/* In noise, the share of the power that K taps explain passes x with the chance (1 - x)^(K - 1). */
bool indel_probe_find(const indel_probe* probe, const indel_kernels* kernels,
                      const indel_history* history, int64_t from, int64_t to, float surprise,
                      indel_sighting* sighting)
{
    const indel_taps* taps = &probe->taps;
    if (taps->count < 2)
        return false;
    const int bits = probe->alphabet->bits;
    const float least = 1 - expf(-surprise / (float)(taps->count - 1));
    int span = 0;
    for (int k = 0; k < taps->count; k++)
        span = (int)indel_max(span, taps->offsets[k]);
    for (int64_t position = indel_round_up(from, bits); position < to; position += STARTS * bits) {
        indel_symbol room[STARTS + INDEL_LONGEST_PROBE];
        const int count = (int)indel_min(STARTS, (to - position + bits - 1) / bits);
        const indel_symbol* symbols = indel_history_symbols(history, position + probe->first * bits,
                                                            indel_padded(count) + span, room);
        const int start = kernels->correlate(taps, symbols, count, least);
        if (start < count) {
            *sighting = sight(probe, symbols + start, position + start * bits);
            return true;
        }
    }
    return false;
}
