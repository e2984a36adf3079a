/* Viterbi and Viterbi's estimator: raising the symbols' angles to the order takes the data out. */
#include "samples/carrier.h"

#include <math.h>

static const float PI = 3.14159265F;

/* Noise moves the angle with a probability of about exp(-COHERENT). */
static const float COHERENT = 8;

/* A block's sum, as if its power were 1. */
static void sum_powers(const float* in_phase, const float* quadrature, int order, float* real,
                       float* imaginary)
{
    const indel_quad* i = (const indel_quad*)in_phase;
    const indel_quad* q = (const indel_quad*)quadrature;
    indel_quad powers = {0}, x = {0}, y = {0};
    for (int k = 0; k < INDEL_BLOCK_QUADS; k++) {
        const indel_quad power = i[k] * i[k] + q[k] * q[k] + 1e-32F;
        const indel_quad x2 = i[k] * i[k] - q[k] * q[k];
        const indel_quad y2 = 2 * i[k] * q[k];
        powers += power;
        if (order == 2) {
            x += x2;
            y += y2;
        } else { /* negated, for the diagonals */
            x += (y2 - x2) * ((y2 + x2) / power);
            y -= 2 * x2 * (y2 / power);
        }
    }
    *real = INDEL_BLOCK * (indel_quad_sum(x) / indel_quad_sum(powers));
    *imaginary = INDEL_BLOCK * (indel_quad_sum(y) / indel_quad_sum(powers));
}

float indel_square_up(float* i, float* q, int blocks, int order, float angle)
{
    const int radius = 2 * order;
    const float noise = 2.F * INDEL_BLOCK * (float)(2 * radius + 1);
    indel_by_block x, y;
    for (int b = 0; b < blocks; b++)
        sum_powers(i + b * INDEL_BLOCK, q + b * INDEL_BLOCK, order, &x[b], &y[b]);
    indel_sum_windows(x, blocks, radius);
    indel_sum_windows(y, blocks, radius);
    for (int b = 0; b < blocks; b++) {
        if (x[b] * x[b] + y[b] * y[b] > COHERENT * noise) {
            const float change = atan2f(y[b], x[b]) - (float)order * angle;
            angle += (change - 2 * PI * rintf(change / (2 * PI))) / (float)order;
            angle -= 2 * PI * rintf(angle / (2 * PI));
        }
        const float cosine = cosf(angle);
        const float sine = sinf(angle);
        for (int k = b * INDEL_BLOCK; k < (b + 1) * INDEL_BLOCK; k++) {
            const float along = i[k] * cosine + q[k] * sine;
            q[k] = q[k] * cosine - i[k] * sine;
            i[k] = along;
        }
    }
    return angle;
}
