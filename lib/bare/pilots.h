/* What is known of a burst's sent bits, in the tiles around the codeword at hand. The burst's bit x
 * is in tile (x + phase) / INDEL_TILE; the phase is 1 where that makes QPSK symbols whole. */
#ifndef INDEL_BARE_PILOTS_H
#define INDEL_BARE_PILOTS_H

#include "dc/wire.h"

typedef struct {
    indel_mask known;
    indel_mask wanted; /* the bits of the codeword at hand */
    int64_t place;     /* of its first bit, in a frame */
    int count;         /* of known bits */
} indel_tile_pilots;

typedef struct {
    const indel_scheme* scheme;
    int64_t capacity; /* of the rings, in tiles: a power of two */
    int8_t* priors;   /* INDEL_TILE for each tile */
    indel_tile_pilots* tiles;
    uint64_t*
        by_delay; /* for standing pilots and then each delay, a frame's positions that have it */
    int8_t* word;

    int phase;
    int64_t codewords; /* in the burst, or INT64_MAX */
    bool unnumbered;   /* that count is a guess, so the standing pilots are not known */
    int64_t low, high; /* the tiles that are in the rings */
} indel_pilots;

void indel_pilots_init(indel_pilots* pilots, const indel_scheme* scheme, indel_pool* pool);

/* For another burst, with no tile yet. */
void indel_pilots_start(indel_pilots* pilots, int phase, int64_t codewords, int64_t tile);

/* Takes in those of these tiles that are new, knowing only their filler. */
void indel_pilots_cover(indel_pilots* pilots, int64_t low, int64_t high);

/* Covers a codeword's frames, and makes its bits the wanted ones. */
void indel_pilots_want(indel_pilots* pilots, int64_t index);

/* From the soft bits of the wanted codeword. */
void indel_pilots_learn(indel_pilots* pilots, int64_t index, const indel_wire* wire);

static inline int64_t indel_pilots_tile_of(const indel_pilots* pilots, int64_t bit)
{
    return (bit + pilots->phase) / INDEL_TILE;
}

static inline indel_tile_pilots* indel_pilots_at(const indel_pilots* pilots, int64_t tile)
{
    return &pilots->tiles[tile & (pilots->capacity - 1)];
}

static inline int8_t* indel_pilots_priors(const indel_pilots* pilots, int64_t tile)
{
    return pilots->priors + (tile & (pilots->capacity - 1)) * INDEL_TILE;
}

/* Where a tile's bit is in its frame, and so on the wire. */
static inline int64_t indel_pilots_place(const indel_tile_pilots* tile, int bit, int64_t n)
{
    int64_t place = tile->place + bit;
    while (place >= n)
        place -= n;
    return place;
}

/* Runs what follows for each bit that is set in a mask. */
#define INDEL_EACH_BIT(bit, mask)                                                                  \
    for (int word_ = 0; word_ < 2; word_++)                                                        \
        for (uint64_t rest_ = (mask).words[word_], bit;                                            \
             rest_ && ((bit) = 64 * word_ + __builtin_ctzll(rest_), true); rest_ &= rest_ - 1)

#endif
