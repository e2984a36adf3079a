/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A pattern is in each lane. Each block is a sample behind the one before it, so that they need not
 * wait for each other. */
#include "base/kernels/vector.h"

enum { WIDTH = LANES < INDEL_PATTERNS ? LANES : INDEL_PATTERNS, BLOCKS = INDEL_PATTERN_BLOCKS };

typedef uint32_t blocks __attribute__((vector_size(4 * WIDTH), aligned(4), may_alias));

#define EACH(...) _Pragma("GCC unroll 4") for (__VA_ARGS__)

/* For the patterns from `first` on that a vector holds. Returns whether any has been near. */
static bool follow_patterns(indel_matcher* m, int first, const uint8_t* signs, int count,
                            indel_match* found)
{
    blocks rises[BLOCKS], falls[BLOCKS], distances = *(blocks*)(m->distances + first), near = {0};
    EACH (int b = 0; b < BLOCKS; b++) {
        rises[b] = *(blocks*)(m->rises[b] + first);
        falls[b] = *(blocks*)(m->falls[b] + first);
    }
    const uint32_t too_far = (uint32_t)m->max_edits + 1;
    blocks held[BLOCKS + 1] = {(blocks){0} + 1}; /* both in the row before each block */
    blocks fell[BLOCKS + 1] = {{0}};
    for (int step = 0; step < count + BLOCKS - 1; step++)
        EACH (int b = BLOCKS - 1; b >= 0; b--) {
            const int i = step - b;
            if (i < 0 || i >= count)
                continue;
            const blocks matches = *(blocks*)(m->matches[signs[i]][b] + first);
            held[b + 1] = held[b];
            fell[b + 1] = fell[b];
            INDEL_EDIT_STEP(blocks, matches, rises[b], falls[b], held[b + 1], fell[b + 1]);
            if (b < BLOCKS - 1)
                continue;
            distances += 1 - held[BLOCKS] - fell[BLOCKS];
            *(blocks*)(found[i].distances + first) = distances;
            near |= distances - too_far;
        }
    EACH (int b = 0; b < BLOCKS; b++) {
        *(blocks*)(m->rises[b] + first) = rises[b];
        *(blocks*)(m->falls[b] + first) = falls[b];
    }
    *(blocks*)(m->distances + first) = distances;
    uint32_t any = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        any |= near[lane];
    return any >> 31;
}

/* Returns whether any of them has ended. */
static bool follow_words(indel_matcher* m, const uint8_t* signs, int count, indel_match* found)
{
    uints words[INDEL_WORDS_SOUGHT / LANES];
    memcpy(words, m->words, sizeof words);
    const uint32_t mask = m->word_mask;
    uint32_t recent = m->recent;
    ints hits = {0}; /* counted, since a comparison gives -1 */
    for (int i = 0; i < count; i++) {
        found[i].recent = recent = (2 * recent + signs[i]) & mask;
        EACH (int v = 0; v < INDEL_WORDS_SOUGHT / LANES; v++)
            hits -= words[v] == recent;
    }
    m->recent = recent;
    return any_lane(-hits);
}

static bool is_end(const indel_matcher* m, const indel_match* match)
{
    uint32_t any = 0;
    for (int p = 0; p < INDEL_PATTERNS; p++)
        any |= match->distances[p] <= (uint32_t)m->max_edits;
    for (int w = 0; w < INDEL_WORDS_SOUGHT; w++)
        any |= m->words[w] == match->recent;
    return any;
}

uint64_t KERNEL(match)(indel_matcher* matcher, const int8_t* samples, int count, indel_match* found)
{
    uint8_t signs[INDEL_MATCHED_CHUNK];
    for (int i = 0; i < count; i++)
        signs[i] = samples[i] > 0;
    bool has_end = follow_words(matcher, signs, count, found);
    for (int first = 0; first < INDEL_PATTERNS; first += WIDTH)
        has_end |= follow_patterns(matcher, first, signs, count, found);
    uint64_t ends = 0;
    for (int i = 0; has_end && i < count; i++)
        ends |= (uint64_t)is_end(matcher, &found[i]) << i;
    return ends;
}
