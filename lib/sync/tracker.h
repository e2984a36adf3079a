/* Follows the max_delay + 1 frames of a codeword through a bare stream. Each frame starts where the
 * one before was found to end. Rank 0 is the frame nearest to the decoded codewords, which has the
 * most pilots; the last rank has none. */
#ifndef INDEL_SYNC_TRACKER_H
#define INDEL_SYNC_TRACKER_H

#include "dc/pilots.h"
#include "sync/search.h"
#include <indel/chain.h>

typedef struct indel_tracker indel_tracker;

/* The most samples that one frame takes up, with its margins. */
int64_t indel_frame_room(const indel_scheme* scheme);

indel_tracker* indel_tracker_create(indel_pilots* pilots, const indel_history* history,
                                    indel_error* error);
void indel_tracker_destroy(indel_tracker* tracker);

/* With NULL, the rates are learnt. */
void indel_tracker_set_model(indel_tracker* tracker, const indel_model* model);
indel_estimate indel_tracker_estimate(const indel_tracker* tracker);

/* From a head it goes forward, and from a tail backward, on mirrored pilots. It then has to fit the
 * channel to the first frame, which needs two frames of samples after a head. */
void indel_tracker_start(indel_tracker* tracker, const indel_find* find);
void indel_tracker_fit(indel_tracker* tracker, int64_t index);

/* Going forward, where the frame of this rank should start, reckoned from rank 0. */
int64_t indel_tracker_position(const indel_tracker* tracker, int rank);

/* Leaves odds in the pilots' `wire`, and returns the number of frames that it detected. `again`
 * says that the codeword's own bits now have priors. */
uint64_t indel_tracker_detect(indel_tracker* tracker, int64_t index, bool again);

/* On to the next codeword. */
void indel_tracker_advance(indel_tracker* tracker);

#endif
