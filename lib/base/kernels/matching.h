/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Approximate string matching on the signs of samples, by Myers's bit-parallel edit distance: one
 * word holds a column of the dynamic programme for a pattern of up to 64 bits.
 *
 * Reference: Myers (1999), as described in Edlib's README. */
#ifndef INDEL_KERNELS_MATCHING_H
#define INDEL_KERNELS_MATCHING_H

#include <stdint.h>

enum {
    INDEL_PATTERNS = 8,
    INDEL_PATTERN_BITS = 64,
    INDEL_WORDS_SOUGHT = 16,
    INDEL_MATCHED_CHUNK = 64
};

/* Takes one sample, for words or vectors of them. `matches` has the pattern's bits that equal it.
 * The distance is from the pattern, whose last bit is bit `top`, to the best stretch that ends
 * here. */
#define INDEL_EDIT_STEP(type, matches, top, rises, falls, distance)                                \
    do {                                                                                           \
        const type equal = (matches), carried = equal & (rises), sum = carried + (rises);          \
        const type not_up = ~(falls) & (sum | ((rises) | equal)),                                  \
                   down = ((rises) & ~sum) | carried;                                              \
        const type may_fall = equal | (falls), not_up_before = not_up << 1 | 1;                    \
        (rises) = down << 1 | (not_up_before & ~may_fall);                                         \
        (falls) = ~not_up_before & may_fall;                                                       \
        (distance) += (~not_up >> (top)&1) - (down >> (top)&1);                                    \
    } while (0)

/* A search for several patterns with edits, and for some short words exactly. */
typedef struct {
    uint64_t matches[2][INDEL_PATTERNS]; /* where each has a 0, and a 1 */
    int max_edits;
    uint32_t words[INDEL_WORDS_SOUGHT], word_mask;

    /* After the samples so far. */
    uint64_t rises[INDEL_PATTERNS], falls[INDEL_PATTERNS], distances[INDEL_PATTERNS];
    uint32_t recent; /* their signs under the mask, with the latest lowest */
} indel_matcher;

/* The same after one sample. */
typedef struct {
    uint64_t distances[INDEL_PATTERNS];
    uint32_t recent;
} indel_match;

#endif
