/* The vector types of the instruction set being compiled, and what C's operators lack. */
#ifndef INDEL_KERNELS_VECTOR_H
#define INDEL_KERNELS_VECTOR_H

#include "kernels/kernels.h"
#include <string.h>

/* The build defines INDEL_ISA, and LANES as the number of floats in a vector. */
#define JOIN(a, b, c) a##b##_##c
#define EXPAND_AND_JOIN(a, b, c) JOIN(a, b, c)
#define KERNEL(name) EXPAND_AND_JOIN(indel_, name, INDEL_ISA)
#define INLINE static inline __attribute__((always_inline))

enum { SHORT_LANES = 2 * LANES };

typedef float floats __attribute__((vector_size(4 * LANES), may_alias));
typedef int32_t ints __attribute__((vector_size(4 * LANES), may_alias));
typedef int16_t shorts __attribute__((vector_size(4 * LANES), may_alias));
typedef uint16_t ushorts __attribute__((vector_size(4 * LANES)));

void KERNEL(transpose)(const float* const* rows, int count, float* out);
void KERNEL(untranspose)(const float* vectors, int count, float* rows);
void KERNEL(forward)(const indel_step_weights* weights, const indel_span* span);
void KERNEL(backward)(const indel_step_weights* weights, const indel_span* span);
void KERNEL(update_layer)(const indel_layer* shared);
bool KERNEL(check_layer)(const indel_layer* layer);
void KERNEL(soften)(const float* llrs, size_t count, float* soft);
void KERNEL(quantize)(const float* llrs, size_t count, int16_t limit, int16_t* out);

INLINE floats load_floats(const float* unaligned)
{
    floats v;
    memcpy(&v, unaligned, sizeof v);
    return v;
}

INLINE shorts load_shorts(const int16_t* unaligned)
{
    shorts v;
    memcpy(&v, unaligned, sizeof v);
    return v;
}

INLINE floats choose(ints mask, floats yes, floats no)
{
    return (floats)((mask & (ints)yes) | (~mask & (ints)no));
}

/* Holds v within +-limit. NaN becomes 0. */
INLINE floats clamp(floats v, float limit)
{
    const floats zero = {0};
    const floats within = choose((v >= -limit) & (v <= limit), v, zero);
    return choose(v > limit, zero + limit, choose(v < -limit, zero - limit, within));
}

#if LANES > 4
#include <immintrin.h>
#endif

#if LANES == 16
#define NATIVE(operation, a, b) ((shorts)_mm512_##operation((__m512i)(a), (__m512i)(b)))
#define ZIP_LOW 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define ZIP_HIGH 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif LANES == 8
#define NATIVE(operation, a, b) ((shorts)_mm256_##operation((__m256i)(a), (__m256i)(b)))
#define ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#else
#define ZIP_LOW 0, 4, 1, 5
#define ZIP_HIGH 2, 6, 3, 7
#endif

#ifdef __clang__
#define SHUFFLE(a, b, order) __builtin_shufflevector(a, b, order)
#else
#define SHUFFLE(a, b, order) __builtin_shuffle(a, b, (ints){order})
#endif

/* excess is max(a - b, 0), for values that are not negative; high_product is unsigned a * b / 2^16.
 */
#ifdef NATIVE
#define minimum(a, b) NATIVE(min_epi16, a, b)
#define maximum(a, b) NATIVE(max_epi16, a, b)
#define excess(a, b) NATIVE(subs_epu16, a, b)
#define high_product(a, b) NATIVE(mulhi_epu16, a, b)
#elif defined INDEL_NEON
#include <arm_neon.h>
#define minimum(a, b) ((shorts)vminq_s16((int16x8_t)(a), (int16x8_t)(b)))
#define maximum(a, b) ((shorts)vmaxq_s16((int16x8_t)(a), (int16x8_t)(b)))
#define excess(a, b) ((shorts)vqsubq_u16((uint16x8_t)(a), (uint16x8_t)(b)))

INLINE shorts high_product(shorts a, shorts b)
{
    const uint32x4_t low = vmull_u16(vget_low_u16((uint16x8_t)a), vget_low_u16((uint16x8_t)b));
    const uint32x4_t high = vmull_high_u16((uint16x8_t)a, (uint16x8_t)b);
    return (shorts)vuzp2q_u16((uint16x8_t)low, (uint16x8_t)high);
}
#else
/* The compiler knows these as loops over arrays, but not once they are unrolled. */
typedef union {
    shorts vector;
    int16_t lane[SHORT_LANES];
    uint16_t unsigned_lane[SHORT_LANES];
} short_lanes;

INLINE shorts minimum(shorts a, shorts b)
{
    short_lanes x = {a};
    const short_lanes y = {b};
#pragma GCC unroll 1
    for (int i = 0; i < SHORT_LANES; i++)
        x.lane[i] = (int16_t)(x.lane[i] < y.lane[i] ? x.lane[i] : y.lane[i]);
    return x.vector;
}

INLINE shorts high_product(shorts a, shorts b)
{
    short_lanes x = {a};
    const short_lanes y = {b};
#pragma GCC unroll 1
    for (int i = 0; i < SHORT_LANES; i++)
        x.unsigned_lane[i] = (uint16_t)(((uint32_t)x.unsigned_lane[i] * y.unsigned_lane[i]) >> 16);
    return x.vector;
}

INLINE shorts maximum(shorts a, shorts b)
{
    return a ^ b ^ minimum(a, b);
}

INLINE shorts excess(shorts a, shorts b)
{
    return a - minimum(a, b);
}
#endif

#endif
