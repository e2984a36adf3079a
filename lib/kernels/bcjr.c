/* The forward and backward recursions over the drift states, with one frame in each lane. */
#include "kernels/vector.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

enum { PAPER_STATES = 17 };

static const float TINY = 1e-36F;
static const float ALMOST_ONE = 1 - 0x1p-23F;

#define EACH_STATE(...) _Pragma("GCC unroll 17") for (__VA_ARGS__)

/* Scales by a power of two, to a sum from 1 to 2, and returns the power that was taken out. */
INLINE ints normalize(floats* v, int states)
{
    floats sums[2] = {{0}, {0}};
    EACH_STATE (int d = 0; d + 1 < states; d += 2) {
        sums[0] += v[d];
        sums[1] += v[d + 1];
    }
    const ints exponent = ((ints)(sums[0] + sums[1] + v[states - 1] + TINY) >> 23) - 127;
    const floats scale = (floats)((127 - exponent) << 23);
    EACH_STATE (int d = 0; d < states; d++)
        v[d] *= scale;
    return exponent;
}

INLINE void copy_states(floats* to, const floats* from, int states)
{
    EACH_STATE (int d = 0; d < states; d++)
        to[d] = from[d];
}

INLINE void step_forward(indel_step_weights w, floats* a, const floats* received, floats prior)
{
    const int last = w.states - 1;
    const floats match = w.match * prior;
    floats from_below = w.lowest_up * a[0];
    a[0] = w.down * a[1] + (w.pass + match * received[0]) * a[0];
    EACH_STATE (int d = 1; d < last - 1; d++) {
        const floats here = a[d];
        a[d] = (from_below + w.down * a[d + 1]) + (w.pass + match * received[d]) * here;
        from_below = w.up * here;
    }
    const floats here = a[last - 1];
    a[last - 1] =
        (from_below + w.highest_down * a[last]) + (w.pass + match * received[last - 1]) * here;
    a[last] = w.up * here + (w.pass + match * received[last]) * a[last];
}

/* The weight of all paths that leave state d with a slip. */
INLINE floats slips_from(indel_step_weights w, int d, floats below, const floats* b)
{
    return d == 0              ? w.lowest_up * b[1]
           : d == w.states - 1 ? w.highest_down * below
                               : w.up * b[d + 1] + w.down * below;
}

INLINE void step_backward(indel_step_weights w, floats* b, const floats* received, floats prior)
{
    const floats match = w.match * prior;
    floats below = {0};
    EACH_STATE (int d = 0; d < w.states; d++) {
        const floats here = b[d];
        b[d] = slips_from(w, d, below, b) + (w.pass + match * received[d]) * here;
        below = here;
    }
}

/* For the bit between the states a and b. */
INLINE floats extrinsic_odds(indel_step_weights w, const floats* a, const floats* b,
                             const floats* received)
{
    floats slipped = {0};
    floats passed = {0};
    floats signed_passed = {0};
    floats below = {0};
    EACH_STATE (int d = 0; d < w.states; d++) {
        const floats through = a[d] * b[d];
        slipped += a[d] * slips_from(w, d, below, b);
        passed += through;
        signed_passed += through * received[d];
        below = b[d];
    }
    const floats total = slipped + w.pass * passed + TINY;
    const floats soft = clamp(w.match * signed_passed / total, ALMOST_ONE);
    return (1 + soft) / (1 - soft);
}

/* Spread over the steps, fetching from memory overlaps with the arithmetic. */
INLINE void fetch_ahead(indel_span span, int step)
{
    const size_t row = 2 * ((unsigned)step % LANES);
    const size_t line = (unsigned)step / LANES * LANES;
    __builtin_prefetch(span.ahead[row] + line, 0, 2);
    __builtin_prefetch(span.ahead[row + 1] + line, 0, 2);
}

INLINE void run_forward(indel_step_weights w, indel_span span, floats* a)
{
    const floats* received = (const floats*)span.received;
    const floats* priors = (const floats*)span.priors;
    floats* kept = (floats*)span.kept;
    for (int i = 0, safe = 0; i < span.steps; i++, safe--) {
        fetch_ahead(span, i);
        if (safe == 0) {
            *(ints*)span.exponents += normalize(a, w.states);
            safe = w.safe_steps;
        }
        if (kept && span.wanted[i]) {
            copy_states(kept, a, w.states);
            kept += w.states;
        }
        step_forward(w, a, received + i, priors[i]);
    }
}

INLINE void run_backward(indel_step_weights w, indel_span span, floats* b)
{
    const floats* received = (const floats*)span.received;
    const floats* priors = (const floats*)span.priors;
    size_t output = 0;
    for (int i = 0; i < span.steps; i++)
        output += span.wanted[i];
    for (int i = span.steps - 1, safe = 0; i >= 0; i--, safe--) {
        fetch_ahead(span, i);
        if (safe == 0) {
            normalize(b, w.states);
            safe = w.safe_steps;
        }
        __builtin_prefetch((const floats*)span.kept + i - span.steps, 0, 2); /* the next span's */
        if (span.wanted[i]) {
            output--;
            const floats* a = (const floats*)span.kept + output * w.states;
            ((floats*)span.odds)[output] = extrinsic_odds(w, a, b, received + i);
        }
        /* Sharing values with the branch above would push the states out of their registers. */
        __asm__("" : "+r"(received));
        step_backward(w, b, received + i, priors[i]);
    }
}

INLINE void run(indel_step_weights w, indel_span span, floats* state, bool forward)
{
    copy_states(state, (const floats*)span.state, w.states);
    if (forward)
        run_forward(w, span, state);
    else
        run_backward(w, span, state);
    copy_states((floats*)span.state, state, w.states);
}

/* Assigning a constant that a field already has lets the compiler build a loop for that case: the
 * paper's states stay in registers, and unit weights save one operation in four. */
INLINE void specialize(indel_step_weights w, indel_span span, bool forward)
{
#ifdef __SSE__
    /* Far states fade through the denormals, which x86 can be very slow at. */
    const unsigned control = _mm_getcsr();
    _mm_setcsr(control | _MM_FLUSH_ZERO_ON);
#endif
    floats few[PAPER_STATES];
    floats many[INDEL_MAX_STATES];
    if (w.states < 3 || w.states > INDEL_MAX_STATES)
        __builtin_unreachable();
    if (w.up != 1 || w.down != 1) {
        run(w, span, many, forward);
    } else if (w.states != PAPER_STATES) {
        w.up = w.down = 1;
        run(w, span, many, forward);
    } else {
        w.up = w.down = 1;
        w.states = PAPER_STATES;
        run(w, span, few, forward);
    }
#ifdef __SSE__
    _mm_setcsr(control);
#endif
}

void KERNEL(forward)(const indel_step_weights* weights, const indel_span* span)
{
    specialize(*weights, *span, true);
}

void KERNEL(backward)(const indel_step_weights* weights, const indel_span* span)
{
    specialize(*weights, *span, false);
}
