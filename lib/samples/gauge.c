#include "samples/gauge.h"

#include <math.h>

static const double KEPT = 0.875; /* of the sums, at each block */

static void add_block(indel_gauge* g)
{
    double means[2] = {0, 0}, power = 0, second = 0, fourth = 0;
    for (int i = 0; i < g->parts * INDEL_GAUGE_BLOCK; i++) {
        means[i % g->parts] += (double)g->block[i] / INDEL_GAUGE_BLOCK;
        power += (double)g->block[i] * g->block[i];
    }
    for (int i = 0; i < INDEL_GAUGE_BLOCK; i++) {
        double square = 0;
        for (int part = 0; part < g->parts; part++)
            square += pow(g->block[g->parts * i + part] - means[part % 2], 2);
        second += square / INDEL_GAUGE_BLOCK;
        fourth += square * square / INDEL_GAUGE_BLOCK;
    }
    g->weight = KEPT * g->weight + 1;
    g->power = KEPT * g->power + power / INDEL_GAUGE_BLOCK;
    /* Blocks count alike whatever their level, so that a loud one is soon forgotten. */
    g->fourth = KEPT * g->fourth + (second > 0 ? fourth / (second * second) : 3);
}

void indel_gauge_add(indel_gauge* gauge, const float* items, size_t count)
{
    const size_t size = (size_t)gauge->parts * INDEL_GAUGE_BLOCK;
    for (size_t i = 0; i < count * (size_t)gauge->parts && gauge->count < size; i++)
        gauge->block[gauge->count++] = isfinite(items[i]) ? items[i] : 0;
    if (gauge->count == size) {
        add_block(gauge);
        gauge->count = 0;
    }
}

double indel_gauge_level(const indel_gauge* gauge)
{
    return gauge->weight > 0 ? 10 * log10(fmax(gauge->power / gauge->weight, 1e-30)) : NAN;
}

/* With a share s of the power in the signal, the kurtosis is the noise's less s^2 times the
 * difference of the two. */
double indel_gauge_snr(const indel_gauge* gauge)
{
    if (gauge->weight == 0)
        return NAN;
    const double of_noise = gauge->parts == 1 ? 3 : 2;
    const double square =
        (of_noise - gauge->fourth / gauge->weight) / fmax(of_noise - gauge->kurtosis, 0.3);
    const double share = sqrt(fmin(fmax(square, 0), 1));
    const double ratio = share / fmax(1 - share, 1e-9) * gauge->parts / 2;
    return 10 * log10(fmin(fmax(ratio, 0.01), 1e4));
}

double indel_kurtosis(const float* points, size_t count)
{
    double second = 0, fourth = 0;
    for (size_t i = 0; i < count; i++) {
        const double square = pow(points[2 * i], 2) + pow(points[2 * i + 1], 2);
        second += square;
        fourth += square * square;
    }
    return (double)count * fourth / (second * second);
}
