/* Makes the path: it tracks through each gap from one end, searches further and further away while
 * that finds nothing, and then retraces its steps from where it found the pilots again. A gap is
 * tried anew as its tiles gain pilots. */
#ifndef INDEL_BARE_ALIGNER_H
#define INDEL_BARE_ALIGNER_H

#include "bare/tracker.h"

enum { INDEL_VAIN_SEARCHES = 16 };

/* A search as far as any jump goes. */
typedef struct {
    int64_t tile;
    int64_t bound; /* the position where the samples ended, or the gap did */
    int direction;
    float worth; /* of the tile's pilots */
} indel_far_search;

typedef struct {
    indel_tracker tracker;
    const indel_burst* burst;
    indel_window window;
    bool thorough;
    float firm_pilots; /* a tile that was aligned with fewer counts as part of a gap */
    int64_t next;      /* tile to look at, for a gap */

    /* The gap at hand. */
    bool tracking;
    int64_t end;      /* the tile after it */
    bool closed;      /* that tile is held */
    int64_t locked;   /* the last tile where the tracker was known to be right */
    int64_t floor;    /* a position that the gap's tiles lie beyond */
    float evidence;   /* since the lowest point after that */
    bool lapsed;      /* it has been lost since then */
    bool adrift;      /* it is lost now */
    int64_t patience; /* how far from there it may be lost before the next search */
    bool far_search;  /* is still to be made */

    /* A ring of those that found nothing, which each try of a codeword would make again. */
    indel_far_search vain[INDEL_VAIN_SEARCHES];
    size_t vain_count;
} indel_aligner;

/* For a new burst or model, or when the tiles are numbered anew. */
void indel_aligner_forget(indel_aligner* aligner);

/* A thorough alignment tries every gap, and searches an open one as far as any jump goes. */
void indel_aligner_start(indel_aligner* aligner, const indel_burst* burst, indel_window window,
                         bool thorough);

/* Returns 0 when it is done. Otherwise it needs the history to reach the position that it returns,
 * and must be run again. With `final`, there will be no more samples. */
int64_t indel_aligner_run(indel_aligner* aligner, bool final);

#endif
