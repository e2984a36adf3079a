/* Tells what a stream's symbols are: single bits, bytes, or the pairs of QPSK. */
#ifndef INDEL_BARE_SYMBOLS_H
#define INDEL_BARE_SYMBOLS_H

#include "bare/path.h"

enum { INDEL_SYMBOL_TILES = 64 }; /* that are looked at */

/* Starts as {0}. */
typedef struct {
    int bits;
    bool mirrored;
    int phase;        /* of the pilots */
    int64_t position; /* of the tile that it was tried from, at the start of such a symbol */
    double score;
} indel_symbols;

/* Tries each kind on the window's tiles after this one, which lies near this position, and keeps
 * the best so far. With `qpsk`, pairs are expected. `sparse` is as for indel_any_link. */
void indel_symbols_try(indel_symbols* best, const indel_burst* burst, indel_window window,
                       int64_t tile, int64_t position, bool qpsk, bool sparse);

/* The waypoint to go on from. */
indel_waypoint indel_symbols_anchor(int64_t position);

#endif
