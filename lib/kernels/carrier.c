/* Viterbi and Viterbi's estimator: raising the symbols' angles to the order takes the data out. */
#include "kernels/windows.h"

#include <math.h>

/* Noise moves the angle with a probability of about exp(-COHERENT). */
static const float COHERENT = 8;

/* A block's sum, as if its power were 1. */
INLINE void sum_powers(const floats* i, const floats* q, int order, float* real, float* imaginary)
{
    floats powers = {0}, x = {0}, y = {0};
    EACH_IN_BLOCK (k) {
        const floats power = i[k] * i[k] + q[k] * q[k] + 1e-32F;
        const floats x2 = i[k] * i[k] - q[k] * q[k];
        const floats y2 = 2 * i[k] * q[k];
        powers += power;
        if (order == 2) {
            x += x2;
            y += y2;
        } else { /* negated, for the diagonals */
            x += (y2 - x2) * ((y2 + x2) / power);
            y -= 2 * x2 * (y2 / power);
        }
    }
    *real = INDEL_BLOCK * (sum_lanes(x) / sum_lanes(powers));
    *imaginary = INDEL_BLOCK * (sum_lanes(y) / sum_lanes(powers));
}

/* Turns the unit vector (c, s), by the least angle, so that its power lies along (x, y). Each round
 * goes by the sine of the power's error, or by all of a radian if that is over a quarter turn. */
INLINE void turn_towards(float* c, float* s, float x, float y, int order)
{
    const float unit = 1 / sqrtf(x * x + y * y);
    for (float sine = 1; fabsf(sine) > 0.2F;) {
        float real = *c, imaginary = *s;
        for (int power = 1; power < order; power *= 2) {
            const float squared = real * real - imaginary * imaginary;
            imaginary *= 2 * real;
            real = squared;
        }
        sine = (y * real - x * imaginary) * unit;
        sine = x * real + y * imaginary > 0 ? sine : copysignf(1, sine);
        const float step = sine / (float)order;
        const float along = *c - *s * step, across = *s + *c * step;
        const float shrink = 1 / sqrtf(along * along + across * across);
        *c = along * shrink;
        *s = across * shrink;
    }
}

void KERNEL(square_up)(const float* in_phase, const float* quadrature, int blocks, int order,
                       float* phasor, float* values)
{
    const int radius = 2 * order;
    const float noise = 2.F * INDEL_BLOCK * (float)(2 * radius + 1);
    const floats *i = (const floats*)in_phase, *q = (const floats*)quadrature;
    by_block x, y;
    for (int b = 0; b < blocks; b++)
        sum_powers(i + b * BLOCK_VECTORS, q + b * BLOCK_VECTORS, order, &x.of[b], &y.of[b]);
    sum_windows(&x, blocks, radius);
    sum_windows(&y, blocks, radius);
    float cosine = phasor[0], sine = phasor[1];
    floats* out = (floats*)values;
    for (int b = 0; b < blocks; b++, i += BLOCK_VECTORS, q += BLOCK_VECTORS) {
        if (x.of[b] * x.of[b] + y.of[b] * y.of[b] > COHERENT * noise)
            turn_towards(&cosine, &sine, x.of[b], y.of[b], order);
        EACH_IN_BLOCK (k) {
            const floats along = i[k] * cosine + q[k] * sine;
            const floats across = q[k] * cosine - i[k] * sine;
            *out++ = order == 2 ? along : SHUFFLE(along, across, ZIP_LOW);
            if (order == 4)
                *out++ = SHUFFLE(along, across, ZIP_HIGH);
        }
    }
    phasor[0] = cosine;
    phasor[1] = sine;
}
