/* Runs the trellis along short pieces of a path, several side by side. */
#ifndef INDEL_BARE_PIECES_H
#define INDEL_BARE_PIECES_H

#include "bare/path.h"

enum { INDEL_LONGEST_PIECE = 40 }; /* tiles */

typedef struct {
    int64_t low, high; /* its tiles, all held */
    int64_t from, to;  /* those that it is for; the others are run-up */
} indel_piece;

/* What smoothing found in one tile. */
typedef struct {
    indel_belief forward;
    indel_crossing crossing; /* with its summary */
} indel_smoothed;

typedef struct {
    indel_smoothed* tiles; /* INDEL_LONGEST_PIECE for each slot */
    float* kept;
    uint16_t* odds; /* a ring like the priors, of the top halves of floats */
} indel_smoother;

void indel_smoother_init(indel_smoother* smoother, const indel_pilots* pilots, indel_pool* pool);

/* Of the piece in this slot, so many tiles from its lowest. */
static inline indel_smoothed* indel_smoothed_at(const indel_smoother* smoother, int slot,
                                                int64_t step)
{
    return &smoother->tiles[slot * INDEL_LONGEST_PIECE + step];
}

static inline uint16_t* indel_smoother_odds(const indel_smoother* smoother,
                                            const indel_pilots* pilots, int64_t tile)
{
    return smoother->odds + (tile & (pilots->capacity - 1)) * pilots->length;
}

/* What the band must be like, for a piece: how far it reaches, and whether the turn changes. */
float indel_piece_reach(const indel_path* path, indel_piece piece);
bool indel_piece_is_turning(const indel_burst* burst, indel_piece piece);

/* Each of these takes no more pieces than the band has slots. The first leaves its results in the
 * smoother's tiles and odds. The second gives each piece's log-likelihood ratio against noise. */
void indel_pieces_smooth(indel_smoother* smoother, const indel_burst* burst, const indel_band* band,
                         const indel_piece* pieces, int count);
void indel_pieces_weigh(const indel_burst* burst, const indel_band* band, const indel_piece* pieces,
                        int count, double* evidence);

#endif
