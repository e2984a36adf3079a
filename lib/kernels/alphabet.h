/* What a symbol is. Bits, bytes, the pairs of QPSK and every constellation are such a table. */
#ifndef INDEL_KERNELS_ALPHABET_H
#define INDEL_KERNELS_ALPHABET_H

#include <stdbool.h>
#include <stdint.h>

#define INDEL_INLINE static inline __attribute__((always_inline))

enum {
    INDEL_TILE = 128, /* the most sent bits in a tile, which is a whole number of symbols */
    INDEL_MOST_BITS = 8,
    INDEL_MOST_POINTS = 1 << INDEL_MOST_BITS,
    INDEL_MOST_TURNS = 8,
    INDEL_MOST_LABELLINGS = 2
};

/* By their labels, whose highest bit is sent first. Their mean power is 1. */
typedef struct {
    float i[INDEL_MOST_POINTS], q[INDEL_MOST_POINTS];
    uint8_t turned[INDEL_MOST_TURNS][INDEL_MOST_POINTS]; /* the label that so many turns make */
    bool balanced;                                       /* their mean is 0 */
    bool mirrored;                                       /* from those that were given */
} indel_points;

typedef struct indel_alphabet {
    int bits;      /* in a symbol */
    int turns;     /* the phases, equally spaced, that a carrier loop cannot tell apart */
    int alignment; /* a symbol begins at a multiple of this position in the stream */

    /* The shapes that its trellis comes in: see indel_band. */
    int fewest_turns, fewest_drifts, most_drifts;

    /* With points, a symbol arrives as one complex sample. Without, each bit has its own, and in a
     * mirrored pair the second is negated. */
    const indel_points* points;
    bool mirrored;
    const struct indel_alphabet* mirror; /* of points: the same, from an inverted spectrum */
    /* The same points with other labels, if the sender may have used those; or else NULL. */
    const struct indel_alphabet* relabelled;
} indel_alphabet;

/* The images of an alphabet with points are all that the sender may have used: itself, its mirror,
 * and both of those relabelled. Only pilots can tell them apart. */
INDEL_INLINE int indel_image_count(const indel_alphabet* alphabet)
{
    return alphabet->relabelled ? 4 : 2;
}

/* Image 0 is the alphabet itself. The numbers go round. */
INDEL_INLINE const indel_alphabet* indel_image(const indel_alphabet* alphabet, int64_t number)
{
    const indel_alphabet* labelled =
        alphabet->relabelled && number % 4 >= 2 ? alphabet->relabelled : alphabet;
    return number % 2 ? labelled->mirror : labelled;
}

INDEL_INLINE int indel_tile_symbols(const indel_alphabet* alphabet)
{
    return INDEL_TILE / alphabet->bits;
}

/* In bits. */
INDEL_INLINE int indel_tile_length(const indel_alphabet* alphabet)
{
    return indel_tile_symbols(alphabet) * alphabet->bits;
}

/* Without points: after so many quarter turns, bit b of a symbol arrives in this place, and perhaps
 * negated. Only pairs of bits have odd ones. */
INDEL_INLINE int indel_turned_place(int quarters, int b)
{
    return b ^ (quarters & 1);
}

INDEL_INLINE bool indel_turn_negates(int quarters, int b)
{
    return (quarters + (quarters & b & 1)) & 2;
}

#endif
