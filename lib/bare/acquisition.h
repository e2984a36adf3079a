/* Finds the head or the tail of a burst in noise, by the filler in its first or last frame. */
#ifndef INDEL_BARE_ACQUISITION_H
#define INDEL_BARE_ACQUISITION_H

#include "bare/path.h"
#include "bare/seeds.h"

typedef struct {
    bool tail;
    int64_t bit;      /* of the burst; for a tail, counted from its end and so negative */
    int64_t position; /* of that bit */
} indel_find;

typedef struct {
    const indel_burst* burst;
    indel_pilots* pilots; /* the burst's, which a search overwrites */
    indel_seeds* seeds[2];
    indel_signs signs;
    int64_t step, lookahead; /* samples */

    int64_t position;   /* that the search has reached */
    int64_t tails_from; /* tails that end before this are passed over */
    indel_find find;
    bool in_tail; /* are the seeds that are being scanned */
} indel_acquisition;

void indel_acquisition_init(indel_acquisition* acquisition, const indel_burst* burst,
                            indel_pilots* pilots, indel_pool* pool);
void indel_acquisition_start(indel_acquisition* acquisition, bool qpsk);

/* Where the history must end, for the next step. */
int64_t indel_acquisition_needs(const indel_acquisition* acquisition);

/* Searches on. If it returns true, the position is just past the find. */
bool indel_acquisition_step(indel_acquisition* acquisition);

#endif
