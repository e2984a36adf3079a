/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Approximate string matching on the signs of samples, by Myers's bit-parallel edit distance. A
 * column of the dynamic programme is kept as the rises and falls from each row to the next, in
 * blocks of 32 rows.
 *
 * Reference: Myers (1999), as described in Edlib's README. */
#ifndef INDEL_KERNELS_MATCHING_H
#define INDEL_KERNELS_MATCHING_H

#include <stdint.h>

enum {
    INDEL_PATTERNS = 8,
    INDEL_PATTERN_BLOCKS = 3,
    INDEL_BLOCK_BITS = 32,
    INDEL_WORDS_SOUGHT = 16,
    INDEL_MATCHED_CHUNK = 64
};

/* Takes one sample into a block, for words or vectors of them. `matches` has the block's bits that
 * equal the sample. `held` is 0 if this sample raised the distance in the row before the block, and
 * `fell` is 1 if it lowered it. They are left saying the same of the block's last row. */
#define INDEL_EDIT_STEP(type, matches, rises, falls, held, fell)                                   \
    do {                                                                                           \
        const type may_fall = (matches) | (falls), equal = (matches) | (fell);                     \
        const type carried = equal & (rises), sum = carried + (rises);                             \
        const type not_up = ~(falls) & (sum | ((rises) | equal));                                  \
        const type down = ((rises) & ~sum) | carried, not_up_before = not_up << 1 | (held);        \
        (rises) = (down << 1 | (fell)) | (not_up_before & ~may_fall);                              \
        (falls) = ~not_up_before & may_fall;                                                       \
        (held) = not_up >> (INDEL_BLOCK_BITS - 1);                                                 \
        (fell) = down >> (INDEL_BLOCK_BITS - 1);                                                   \
    } while (0)

/* A search for several patterns with edits, and for some short words exactly. A pattern's distance
 * is to the best stretch of samples that ends with the latest. */
typedef struct {
    uint32_t matches[2][INDEL_PATTERN_BLOCKS][INDEL_PATTERNS]; /* where each has a 0, and a 1 */
    int max_edits;
    uint32_t words[INDEL_WORDS_SOUGHT], word_mask;

    /* After the samples so far. */
    uint32_t rises[INDEL_PATTERN_BLOCKS][INDEL_PATTERNS];
    uint32_t falls[INDEL_PATTERN_BLOCKS][INDEL_PATTERNS];
    uint32_t distances[INDEL_PATTERNS];
    uint32_t recent; /* their signs under the mask, with the latest lowest */
} indel_matcher;

/* The same after one sample. */
typedef struct {
    uint32_t distances[INDEL_PATTERNS];
    uint32_t recent;
} indel_match;

#endif
