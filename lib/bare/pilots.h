/* What is known of a burst's sent bits, in the tiles around the codeword at hand. The burst's bit x
 * is in tile (x + phase) / INDEL_TILE; the phase is 1 where that makes QPSK symbols whole. */
#ifndef INDEL_BARE_PILOTS_H
#define INDEL_BARE_PILOTS_H

#include "dc/wire.h"

typedef struct {
    indel_mask known;
    int count; /* of known bits */
} indel_tile_pilots;

typedef struct {
    const indel_scheme* scheme;
    int64_t capacity; /* of the rings, in tiles: a power of two */
    int8_t* priors;   /* INDEL_TILE for each tile */
    indel_tile_pilots* tiles;
    uint64_t* by_delay; /* for each delay from -1 on, a frame's positions that have a smaller one */
    int64_t words;      /* in each of those */
    int32_t* lags;      /* of each bit of a word, from the start of its first frame */

    int phase;
    int64_t codewords; /* in the burst, or INT64_MAX */
    bool unnumbered;   /* that count is a guess, so the standing pilots are not known */
    int64_t low, high; /* the tiles that are in the rings */
} indel_pilots;

void indel_pilots_init(indel_pilots* pilots, const indel_scheme* scheme, indel_pool* pool);

/* With room for only a few tiles, and the tables of another, which must outlive it. */
void indel_pilots_init_brief(indel_pilots* pilots, const indel_pilots* other, indel_pool* pool);

/* For another burst, with no tile yet. */
void indel_pilots_start(indel_pilots* pilots, int phase, int64_t codewords, int64_t tile);

/* Takes in those of these tiles that are new, knowing only their filler. */
void indel_pilots_cover(indel_pilots* pilots, int64_t low, int64_t high);

/* Of a tile's bits in this frame, those with a delay from `low` up to `high`. */
static inline indel_mask indel_pilots_with_delays(const indel_pilots* pilots, int64_t tile,
                                                  int64_t frame, int low, int high)
{
    const indel_pilots* p = pilots;
    const uint64_t at =
        (uint64_t)((tile + 1) * INDEL_TILE - p->phase - frame * (int64_t)p->scheme->n);
    const uint64_t* unwanted = p->by_delay + (low + 1) * p->words + at / 64;
    const uint64_t* wanted = p->by_delay + (high + 1) * p->words + at / 64;
    indel_mask mask;
    for (int i = 0; i < 2; i++)
        mask.words[i] = (wanted[i] ^ unwanted[i]) >> at % 64 | (wanted[i + 1] ^ unwanted[i + 1])
                                                                   << 1 << (63 - at % 64);
    return mask;
}

/* From a codeword's soft bits. Its frames must be covered. */
void indel_pilots_learn(indel_pilots* pilots, int64_t index, const indel_wire* wire);

/* As many certain pilots as would tell as much. Those from a codeword that failed are guesses. */
float indel_pilots_worth(const indel_pilots* pilots, int64_t tile);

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

/* Runs what follows for each bit that is set in a mask. */
#define INDEL_EACH_BIT(bit, mask)                                                                  \
    for (int word_ = 0; word_ < 2; word_++)                                                        \
        for (uint64_t rest_ = (mask).words[word_], bit;                                            \
             rest_ && ((bit) = 64 * word_ + __builtin_ctzll(rest_), true); rest_ &= rest_ - 1)

#endif
