#include "bare/pilots.h"

#include "support/numbers.h"
#include "support/random.h"
#include <string.h>

enum { SPARE_TILES = 64 }; /* for the tiles that a test needs, however short a frame is */

/* A frame's positions, with a tile of zeros before them and after. */
static int64_t words_of(const indel_scheme* s)
{
    return ((int64_t)s->n + 2 * INDEL_TILE) / 64 + 2;
}

void indel_pilots_init(indel_pilots* pilots, const indel_scheme* scheme, indel_pool* pool)
{
    const int64_t n = (int64_t)scheme->n;
    *pilots = (indel_pilots){.scheme = scheme, .capacity = 1};
    while (pilots->capacity < (scheme->max_delay + 1) * n / INDEL_TILE + SPARE_TILES)
        pilots->capacity *= 2;
    pilots->priors = indel_pool_reserve(pool, pilots->capacity, INDEL_TILE);
    pilots->tiles = indel_pool_reserve(pool, pilots->capacity, sizeof *pilots->tiles);
    pilots->word = indel_pool_reserve(pool, n, 1);
    pilots->by_delay =
        indel_pool_take(pool, (scheme->max_delay + 2) * words_of(scheme), sizeof(uint64_t));
    for (int64_t first = 0; pilots->by_delay && first < (int64_t)scheme->period; first++) {
        uint64_t* words = pilots->by_delay + (scheme->delays[first] + 1) * words_of(scheme);
        for (int64_t j = INDEL_TILE + first; j < INDEL_TILE + n; j += (int64_t)scheme->period)
            words[j / 64] |= (uint64_t)1 << j % 64;
    }
}

void indel_pilots_start(indel_pilots* pilots, int phase, int64_t codewords, int64_t tile)
{
    pilots->phase = phase;
    pilots->codewords = codewords;
    pilots->low = pilots->high = tile;
}

/* The bits with this delay, of a tile that begins at position j of a frame, or before the frame. */
static indel_mask with_delay(const indel_pilots* p, int delay, int64_t j)
{
    const uint64_t at = (uint64_t)(j + INDEL_TILE);
    const uint64_t* words = p->by_delay + (delay + 1) * words_of(p->scheme) + at / 64;
    indel_mask mask;
    for (int i = 0; i < 2; i++)
        mask.words[i] = words[i] >> at % 64 | words[i + 1] << 1 << (63 - at % 64);
    return mask;
}

static void join(indel_mask* mask, indel_mask more)
{
    mask->words[0] |= more.words[0];
    mask->words[1] |= more.words[1];
}

static void learn_mask(indel_tile_pilots* tile, indel_mask mask)
{
    join(&tile->known, mask);
    tile->count =
        __builtin_popcountll(tile->known.words[0]) + __builtin_popcountll(tile->known.words[1]);
}

static void enter_filler(indel_pilots* p, int64_t tile, int64_t frame, int64_t j)
{
    int8_t* priors = indel_pilots_priors(p, tile);
    for (int delay = 0; delay <= p->scheme->max_delay; delay++) {
        if (frame >= delay && frame - delay < p->codewords)
            continue;
        const uint64_t seed = indel_scheme_seed(p->scheme, frame - delay, p->codewords);
        const indel_mask filler = with_delay(p, delay, j);
        INDEL_EACH_BIT (bit, filler)
            priors[bit] = (int8_t)((2 * indel_random_bit(seed, j + bit) - 1) * INDEL_FULL_SCALE);
        learn_mask(indel_pilots_at(p, tile), filler);
    }
}

static void enter_standing(indel_pilots* p, int64_t tile, int64_t first, int64_t j)
{
    int8_t* priors = indel_pilots_priors(p, tile);
    const indel_mask standing = with_delay(p, INDEL_PILOT, j);
    INDEL_EACH_BIT (bit, standing)
        priors[bit] = (int8_t)((2 * indel_scheme_pilot(p->scheme, first + (int64_t)bit) - 1) *
                               INDEL_FULL_SCALE);
    learn_mask(indel_pilots_at(p, tile), standing);
}

static void enter(indel_pilots* p, int64_t tile)
{
    const int64_t n = (int64_t)p->scheme->n;
    const int64_t first = tile * INDEL_TILE - p->phase;
    memset(indel_pilots_priors(p, tile), 0, INDEL_TILE);
    *indel_pilots_at(p, tile) = (indel_tile_pilots){.place = (first + n) % n};
    for (int64_t frame = indel_max(0, first) / n; frame * n < first + INDEL_TILE; frame++) {
        if (frame < p->scheme->max_delay || frame >= p->codewords)
            enter_filler(p, tile, frame, first - frame * n);
        if (p->scheme->standing && !p->unnumbered)
            enter_standing(p, tile, first, first - frame * n);
    }
}

void indel_pilots_cover(indel_pilots* pilots, int64_t low, int64_t high)
{
    while (pilots->low > low)
        enter(pilots, --pilots->low);
    pilots->high = indel_min(pilots->high, pilots->low + pilots->capacity);
    while (pilots->high < high)
        enter(pilots, pilots->high++);
    pilots->low = indel_max(pilots->low, pilots->high - pilots->capacity);
}

static int64_t end_of(const indel_pilots* p, int64_t frame)
{
    return indel_pilots_tile_of(p, (frame + 1) * (int64_t)p->scheme->n - 1) + 1;
}

void indel_pilots_want(indel_pilots* pilots, int64_t index)
{
    const int64_t n = (int64_t)pilots->scheme->n;
    int64_t cleared = indel_pilots_tile_of(pilots, index * n);
    indel_pilots_cover(pilots, cleared, end_of(pilots, index + pilots->scheme->max_delay));
    for (int delay = 0; delay <= pilots->scheme->max_delay; delay++) {
        const int64_t start = (index + delay) * n;
        const int64_t end = end_of(pilots, index + delay);
        for (; cleared < end; cleared++)
            indel_pilots_at(pilots, cleared)->wanted = (indel_mask){{0, 0}};
        for (int64_t tile = indel_pilots_tile_of(pilots, start); tile < end; tile++)
            join(&indel_pilots_at(pilots, tile)->wanted,
                 with_delay(pilots, delay, tile * INDEL_TILE - pilots->phase - start));
    }
}

void indel_pilots_learn(indel_pilots* pilots, int64_t index, const indel_wire* wire)
{
    const int64_t n = (int64_t)pilots->scheme->n;
    const float* soft = wire->values;
    int8_t* restrict word = pilots->word;
    for (int64_t j = 0; j < n; j++)
        word[j] = (int8_t)(soft[j] * INDEL_FULL_SCALE); /* so only certainty is certain */
    const int64_t end = end_of(pilots, index + pilots->scheme->max_delay);
    for (int64_t k = indel_pilots_tile_of(pilots, index * n); k < end; k++) {
        const indel_tile_pilots tile = *indel_pilots_at(pilots, k);
        int8_t* priors = indel_pilots_priors(pilots, k);
        INDEL_EACH_BIT (bit, tile.wanted)
            priors[bit] = word[indel_pilots_place(&tile, (int)bit, n)];
        learn_mask(indel_pilots_at(pilots, k), tile.wanted);
    }
}
