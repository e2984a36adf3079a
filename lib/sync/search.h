/* Finds the head or the tail of a burst in noise, by the filler in its first or last frame. */
#ifndef INDEL_SYNC_SEARCH_H
#define INDEL_SYNC_SEARCH_H

#include "dc/scheme.h"
#include "sync/history.h"
#include <indel/model.h>

/* Rates under which the detector finds a frame on any channel that the codes can take. */
extern const indel_model indel_any_channel;

typedef struct indel_search indel_search;

typedef struct {
    bool tail;
    bool inverted;
    int64_t skipped;  /* positions of the frame between the burst's edge and the find */
    int64_t position; /* of the find's outer edge, in the stream */
} indel_find;

indel_search* indel_search_create(const indel_scheme* scheme, const indel_kernels* kernels,
                                  indel_error* error);
void indel_search_destroy(indel_search* search);

/* How many samples past its position one step reads. */
int64_t indel_search_lookahead(const indel_search* search);

/* Tries the next stretch of the stream, and moves *position past it if there is nothing. Tails that
 * end before `tails_from` are passed over. */
bool indel_search_step(indel_search* search, const indel_history* history, int64_t* position,
                       int64_t tails_from, indel_find* find);

#endif
