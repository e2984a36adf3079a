/* Functions of soft values that more than one kernel needs. */
#ifndef INDEL_KERNELS_SOFT_H
#define INDEL_KERNELS_SOFT_H

#include "kernels/vector.h"

INLINE ints nearest(floats v)
{
    const floats half = (floats){0} + 0.5F;
    return __builtin_convertvector(v + choose(v < 0, -half, half), ints);
}

/* VOLK's tanh jumps to 1 at an LLR of 10, and the detector needs to tell that from certainty. */
INLINE floats soft_bits(floats llrs)
{
    const floats x = clamp(llrs, 40);
    const ints power = nearest(x * 1.44269504F);
    const floats r = x - __builtin_convertvector(power, floats) * 0.693147181F;
    const floats series =
        1 + r * (1 + r * (1.F / 2 + r * (1.F / 6 + r * (1.F / 24 + r * (1.F / 120 + r / 720)))));
    const floats odds = series * (floats)((power + 127) << 23);
    return 1 - 2 / (odds + 1);
}

/* The same in half the time, to four digits, for LLRs that are known to be within 64. */
INLINE floats rough_soft_bits(floats llrs)
{
    const float rounding = 0x1.8p23F;
    const floats shifted = llrs * 1.44269504F + rounding;
    const floats r = llrs * 1.44269504F - (shifted - rounding);
    const floats series = 1 + r * (0.6932829F + r * (0.2422110F + r * 0.0550089F));
    return 1 - 2 / ((floats)((uints)series + ((uints)shifted << 23)) + 1);
}

#endif
