#include <indel/ldpc_decoder.h>
#include <math.h>

/* For symbols of size a in noise of variance v, the second moment is a^2 + v, and the fourth is
 * a^4 + 6 a^2 v + 3 v^2. The LLR of a value y is 2 a y / v. */
float indel_estimate_llr_scale(const float* values, size_t count)
{
    enum { WAYS = 8 }; /* sums that do not wait for each other */
    double second[WAYS] = {0};
    double fourth[WAYS] = {0};
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const double square = isfinite(values[i]) ? (double)values[i] * values[i] : 0;
        second[i % WAYS] += square;
        fourth[i % WAYS] += square * square;
        used += square > 0;
    }
    for (int way = 1; way < WAYS; way++) {
        second[0] += second[way];
        fourth[0] += fourth[way];
    }
    if (used == 0)
        return 1;
    const double power = second[0] / (double)used;
    const double kurtosis = fourth[0] / (double)used / (power * power);
    /* The signal's share of the power. Hard decisions look free of noise, but have errors too. */
    const double share = fmax(0.3, fmin(sqrt(fmax(3 - kurtosis, 0) / 2), 0.8));
    return (float)fmin(2 * sqrt(share / power) / (1 - share), 1e38);
}
