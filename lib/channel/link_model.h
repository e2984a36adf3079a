/* A link as a receiver takes it to be, and the trellis that follows from that. */
#ifndef INDEL_CHANNEL_LINK_MODEL_H
#define INDEL_CHANNEL_LINK_MODEL_H

#include "kernels/band.h"
#include <indel/model.h>

typedef struct {
    indel_model rates;
    indel_faults faults; /* a jump is anything that loses the path, a deep fade too */
    bool mirrored;       /* pairs of bits come as from an inverted spectrum */
    double scale;        /* that makes the samples true LLRs, or 0 for bits */
    bool rough; /* its bands may be narrower, and leap further: a fifth less time, for 0.002 bit */
} indel_link_model;

/* A model under which a path can be found on any link that the codes can take; or with `sparse`
 * pilots, on any that those can follow. */
indel_link_model indel_any_link(int symbol_bits, bool mirrored, bool soft, bool sparse);

/* The mean drift in a tile, and its variance, in symbols. */
float indel_tile_slope(const indel_link_model* model);
float indel_tile_spread(const indel_link_model* model);

/* The smallest band that reaches so many symbols to each side, or else the largest. Unless it is
 * `turning`, it may have only one turn. */
indel_band indel_link_band(const indel_link_model* model, float reach, bool turning);

/* A belief that falls off beyond `width` symbols from the path. A turn below 0 is any. */
void indel_belief_around(const indel_band* band, float width, int turn, indel_belief* belief);

#endif
