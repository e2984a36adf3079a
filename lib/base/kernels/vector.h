/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The vector types of the instruction set being compiled, and what C's operators lack. */
#ifndef INDEL_KERNELS_VECTOR_H
#define INDEL_KERNELS_VECTOR_H

#include "base/kernels/kernels.h"
#include <string.h>

/* The build defines INDEL_ISA, and LANES as the number of floats in a vector. */
#define JOIN(a, b, c) a##b##_##c
#define EXPAND_AND_JOIN(a, b, c) JOIN(a, b, c)
#define KERNEL(name) EXPAND_AND_JOIN(indel_, name, INDEL_ISA)
#define INLINE INDEL_INLINE

enum { SHORT_LANES = 2 * LANES };

typedef float floats __attribute__((vector_size(4 * LANES), may_alias));
typedef int32_t ints __attribute__((vector_size(4 * LANES), may_alias));
typedef uint32_t uints __attribute__((vector_size(4 * LANES)));
typedef int16_t shorts __attribute__((vector_size(4 * LANES), may_alias));
typedef uint16_t ushorts __attribute__((vector_size(4 * LANES)));

void KERNEL(transpose)(const float* const* rows, int count, float* out);
void KERNEL(untranspose)(const float* vectors, int count, float* rows);
void KERNEL(forward)(const indel_step_weights* weights, const indel_span* span);
void KERNEL(backward)(const indel_step_weights* weights, const indel_span* span);
void KERNEL(run_tiles)(const indel_band* band, indel_tile_batch* batch, int direction);
void KERNEL(run_tile_lanes)(const indel_band* band, indel_tile_batch* batch, int first, int count,
                            bool forward);
float KERNEL(slip_free_evidence)(const indel_slip_free_tile* tile, const int8_t* priors);
void KERNEL(slip_free_odds)(const indel_slip_free_tile* tile, float least, uint16_t* odds);
void KERNEL(collect)(const indel_frames* frames, float* llrs);
void KERNEL(distribute)(const indel_frames* frames, const float* soft);
void KERNEL(demap)(indel_demapping* tile);
int KERNEL(correlate)(const indel_replica_taps* taps, const indel_symbol* symbols, int count,
                      float least);
float KERNEL(slide)(const float* in, const float* taps, int count, float* out);
uint64_t KERNEL(match)(indel_matcher* matcher, const int8_t* samples, int count,
                       indel_match* found);
int KERNEL(sieve)(const indel_sieve* shared, const uint32_t* windows, int count, uint16_t* passed);
void KERNEL(update_layer)(const indel_layer* shared);
bool KERNEL(check_layer)(const indel_layer* layer);
void KERNEL(update_interleaved)(const indel_interleaved* words);
uint32_t KERNEL(check_interleaved)(const indel_interleaved* words, uint32_t lanes);
void KERNEL(soften)(const float* llrs, size_t count, float* soft);
void KERNEL(quantize)(const float* llrs, size_t count, int16_t limit, int16_t* out);
float KERNEL(information)(const float* llrs, const float* decided, size_t count);
void KERNEL(separate)(const float* pairs, int count, float* first, float* second);
void KERNEL(remove_offset)(const float* raw, int blocks, float* values);
void KERNEL(derotate)(const float* in_phase, const float* quadrature, int blocks, int order,
                      indel_phasor* phasors, float* values);
void KERNEL(scale_to_llrs)(float* values, int blocks, indel_block_levels* levels, int8_t* samples);
void KERNEL(resample)(const indel_polyphase* bank, const float* in, double position, double step,
                      int count, float* out);
void KERNEL(rotate)(const float* in, int count, double phase, double cfo, float gain, float* out);
void KERNEL(estimate_symbols)(const indel_soft_symbols* job);
float KERNEL(filter_taps)(const indel_tap_model* model, const float* block, const float* state,
                          float* next);
float KERNEL(smooth_taps)(const indel_tap_model* model, const float* block, float* adjoint,
                          float* taps);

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

INLINE floats where(ints mask, floats v)
{
    return (floats)(mask & (ints)v);
}

INLINE floats size_of(floats v)
{
    return (floats)((ints)v & 0x7FFFFFFF);
}

/* Clips v to +-limit. NaN becomes 0. */
INLINE floats clamp(floats v, float limit)
{
    const floats zero = {0};
    const floats within = choose((v >= -limit) & (v <= limit), v, zero);
    return choose(v > limit, zero + limit, choose(v < -limit, zero - limit, within));
}

INLINE const void* not_null(const void* pointer)
{
    if (!pointer)
        __builtin_unreachable();
    return pointer;
}

#ifdef __SSE__
#include <immintrin.h>
#endif

/* Far states fade through the denormals, which x86 can be very slow at. */
INLINE unsigned flush_denormals(void)
{
#ifdef __SSE__
    const unsigned control = _mm_getcsr();
    _mm_setcsr(control | _MM_FLUSH_ZERO_ON);
    return control;
#else
    return 0;
#endif
}

INLINE void restore_denormals(unsigned control)
{
#ifdef __SSE__
    _mm_setcsr(control);
#else
    (void)control;
#endif
}

#if LANES == 16
#define NATIVE(operation, a, b) ((shorts)_mm512_##operation((__m512i)(a), (__m512i)(b)))
#define EACH_NUMBER(f)                                                                             \
    f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), f(12), f(13), f(14), \
        f(15)
#elif LANES == 8
#define NATIVE(operation, a, b) ((shorts)_mm256_##operation((__m256i)(a), (__m256i)(b)))
#define EACH_NUMBER(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#else
#define EACH_NUMBER(f) f(0), f(1), f(2), f(3)
#endif

/* Orders for a shuffle: which lane of two vectors, end to end, goes to lane i. */
#define SAME_LANES(i) (i)
#define ZIP_LOW(i) ((i) / 2 + (i) % 2 * LANES)
#define ZIP_HIGH(i) (ZIP_LOW(i) + LANES / 2)
#define EVEN_LANES(i) (2 * (i))
#define ODD_LANES(i) (2 * (i) + 1)
#define FROM_LAST(i) ((i) + LANES - 1)
#define FROM_SECOND(i) ((i) + 1)
#define LANE_NUMBERS ((ints){EACH_NUMBER(SAME_LANES)})

#ifdef __clang__
#define SHUFFLE(a, b, order) __builtin_shufflevector(a, b, EACH_NUMBER(order))
#else
#define SHUFFLE(a, b, order) __builtin_shuffle(a, b, (ints){EACH_NUMBER(order)})
#endif

/* Of two vectors end to end: the lanes from the last of the first, or from the second of the first.
 * Compilers choose slower instructions for these. */
INLINE floats lanes_from_last(floats a, floats b)
{
#if LANES == 16
    return (floats)_mm512_alignr_epi32((__m512i)b, (__m512i)a, 15);
#elif LANES == 8
    return (floats)_mm256_alignr_epi8((__m256i)b, (__m256i)_mm256_permute2f128_ps(a, b, 0x21), 12);
#else
    return SHUFFLE(a, b, FROM_LAST);
#endif
}

INLINE floats lanes_from_second(floats a, floats b)
{
#if LANES == 16
    return (floats)_mm512_alignr_epi32((__m512i)b, (__m512i)a, 1);
#elif LANES == 8
    return (floats)_mm256_alignr_epi8((__m256i)_mm256_permute2f128_ps(a, b, 0x21), (__m256i)a, 4);
#else
    return SHUFFLE(a, b, FROM_SECOND);
#endif
}

INLINE floats even_lanes(floats a, floats b)
{
#if LANES == 8
    return (floats)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps(a, b, 0x88), 0xD8);
#else
    return SHUFFLE(a, b, EVEN_LANES);
#endif
}

INLINE floats odd_lanes(floats a, floats b)
{
#if LANES == 8
    return (floats)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps(a, b, 0xDD), 0xD8);
#else
    return SHUFFLE(a, b, ODD_LANES);
#endif
}

INLINE floats load_bytes(const int8_t* bytes)
{
#if LANES == 16
    return _mm512_cvtepi32_ps(_mm512_cvtepi8_epi32(_mm_loadu_si128((const __m128i*)bytes)));
#elif LANES == 8
    return _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_loadl_epi64((const __m128i*)bytes)));
#else
    return __builtin_convertvector(((ints){bytes[0], bytes[1], bytes[2], bytes[3]}), floats);
#endif
}

/* The top bit of each lane, the first lowest. */
INLINE unsigned top_bits(ints v)
{
#if LANES == 16
    return _mm512_movepi32_mask((__m512i)v);
#elif LANES == 8
    return (unsigned)_mm256_movemask_ps((__m256)v);
#else
    const ints bits = (v >> 31) & (ints){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

INLINE bool any_lane(ints mask)
{
    return top_bits(mask) != 0;
}

INLINE floats square_root(floats v)
{
    for (int lane = 0; lane < LANES; lane++)
        v[lane] = __builtin_sqrtf(v[lane]);
    return v;
}

INLINE float sum_lanes(floats v)
{
#if LANES == 16
    return _mm512_reduce_add_ps(v);
#elif LANES == 8
    const __m128 half = _mm256_castps256_ps128(v) + _mm256_extractf128_ps(v, 1);
    const __m128 quarter = half + _mm_movehl_ps(half, half);
    return quarter[0] + quarter[1];
#else
    return (v[0] + v[2]) + (v[1] + v[3]);
#endif
}

/* excess is max(a - b, 0), for values that are not negative; high_product is unsigned a * b / 2^16.
 */
#ifdef NATIVE
#define minimum(a, b) NATIVE(min_epi16, a, b)
#define maximum(a, b) NATIVE(max_epi16, a, b)
#define excess(a, b) NATIVE(subs_epu16, a, b)
#define high_product(a, b) NATIVE(mulhi_epu16, a, b)
#if LANES == 16
#define magnitude(a) ((shorts)_mm512_abs_epi16((__m512i)(a)))
#else
#define magnitude(a) ((shorts)_mm256_abs_epi16((__m256i)(a)))
#endif
#elif defined INDEL_NEON
#include <arm_neon.h>
#define minimum(a, b) ((shorts)vminq_s16((int16x8_t)(a), (int16x8_t)(b)))
#define maximum(a, b) ((shorts)vmaxq_s16((int16x8_t)(a), (int16x8_t)(b)))
#define excess(a, b) ((shorts)vqsubq_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define magnitude(a) ((shorts)vabsq_s16((int16x8_t)(a)))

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

INLINE shorts magnitude(shorts a)
{
    return maximum(a, -a);
}

INLINE shorts excess(shorts a, shorts b)
{
    return a - minimum(a, b);
}
#endif

#endif
