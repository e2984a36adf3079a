/* Tells what a stream's symbols are, where its samples are bits: single ones, bytes, or the pairs
 * of QPSK. */
#ifndef INDEL_BARE_SYMBOLS_H
#define INDEL_BARE_SYMBOLS_H

#include "bare/path.h"

enum { INDEL_SYMBOL_TILES = 64 }; /* that are looked at */

/* A tile of the path, to go on from. */
typedef struct {
    int64_t tile;
    indel_waypoint waypoint;
} indel_anchor;

/* Starts as {0}. */
typedef struct {
    const indel_alphabet* alphabet;
    int phase;        /* of the pilots */
    int64_t position; /* of the tile that it was tried from, at the start of such a symbol */
    double score;
} indel_symbols;

/* Tries each alphabet that fits the pilots' phase, on the window's tiles after the anchor, and
 * keeps the best so far. */
void indel_symbols_try(indel_symbols* best, const indel_burst* burst, indel_window window,
                       indel_anchor anchor, indel_pilot_density density);

/* For a tile that is known only to lie near this waypoint. */
indel_waypoint indel_waypoint_near(indel_waypoint waypoint);

#endif
