/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A pattern is in each 64-bit lane. Noise matches every few dozen samples, so the loop has no
 * branch. */
#include "base/kernels/vector.h"

typedef uint64_t longs __attribute__((vector_size(4 * LANES)));

enum { PER_VECTOR = LANES / 2, VECTORS = INDEL_PATTERNS / PER_VECTOR };

INLINE longs load_longs(const uint64_t* unaligned)
{
    longs v;
    memcpy(&v, unaligned, sizeof v);
    return v;
}

INLINE void store_longs(uint64_t* unaligned, longs v)
{
    memcpy(unaligned, &v, sizeof v);
}

#define EACH_VECTOR(...) _Pragma("GCC unroll 4") for (__VA_ARGS__)

uint64_t KERNEL(match)(indel_matcher* matcher, const int8_t* samples, int count, indel_match* found)
{
    longs rises[VECTORS], falls[VECTORS], distances[VECTORS];
    uints words[INDEL_WORDS_SOUGHT / LANES];
    memcpy(words, matcher->words, sizeof words);
    EACH_VECTOR (int v = 0; v < VECTORS; v++) {
        rises[v] = load_longs(matcher->rises + v * PER_VECTOR);
        falls[v] = load_longs(matcher->falls + v * PER_VECTOR);
        distances[v] = load_longs(matcher->distances + v * PER_VECTOR);
    }
    const uint64_t too_far = (uint64_t)matcher->max_edits + 1;
    const uint32_t mask = matcher->word_mask;
    uint32_t recent = matcher->recent;
    uint64_t ends = 0;
    for (int i = 0; i < count; i++) {
        /* On x86 a comparison would wait for its register's last value, from the sample before. */
        const uint32_t is_one = (uint32_t)-samples[i] >> 31;
        ints hits = {0};
        EACH_VECTOR (int v = 0; v < VECTORS; v++) {
            INDEL_EDIT_STEP(longs, load_longs(matcher->matches[is_one] + v * PER_VECTOR),
                            INDEL_PATTERN_BITS - 1, rises[v], falls[v], distances[v]);
            store_longs(found[i].distances + v * PER_VECTOR, distances[v]);
            hits |= (ints)(distances[v] - too_far);
        }
        found[i].recent = recent = (recent << 1 | is_one) & mask;
        EACH_VECTOR (int v = 0; v < INDEL_WORDS_SOUGHT / LANES; v++)
            hits |= words[v] == recent;
        ends |= (uint64_t)any_lane(hits) << i;
    }
    EACH_VECTOR (int v = 0; v < VECTORS; v++) {
        store_longs(matcher->rises + v * PER_VECTOR, rises[v]);
        store_longs(matcher->falls + v * PER_VECTOR, falls[v]);
        store_longs(matcher->distances + v * PER_VECTOR, distances[v]);
    }
    matcher->recent = recent;
    return ends;
}
