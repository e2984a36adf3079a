/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds a burst of any of several schemes in noise. */
#ifndef INDEL_DRIFT_ACQUISITION_H
#define INDEL_DRIFT_ACQUISITION_H

#include "detect/drift/target.h"
#include <indel/receiver.h>

/* Starts as {0}. */
typedef struct {
    indel_target targets[3 * INDEL_MAX_SCHEMES];
    int target_count, scheme_count;
    double duty;                             /* the sum of the targets' duties */
    int64_t span, step, max_step, lookahead; /* in positions */
    int64_t half_latency[INDEL_MAX_SCHEMES]; /* also in positions */
    indel_hard_decisions signs;
    int64_t slice_end;          /* it is moved back to any burst that is found */
    const indel_target* target; /* that is being scanned */

    int64_t position;          /* that the search has reached */
    int64_t ignored_before[3]; /* for each kind of pilots */
    int latest_scheme;         /* that a step has found, or -1 */
    indel_acquired acquired;   /* the latest */
} indel_acquisition;

/* Adds the targets of the burst's scheme, and returns the number of that scheme. */
int indel_acquisition_add(indel_acquisition* acquisition, const indel_burst* burst, bool tails,
                          indel_pool* pool);

/* From any position but 0, it looks only for heads. */
void indel_acquisition_start(indel_acquisition* acquisition, int64_t position,
                             const indel_alphabet* alphabet);

/* It is not to find tails that end before this position, or standing pilots before it. */
void indel_acquisition_ignore(indel_acquisition* acquisition, indel_pilot_kind kind,
                              int64_t position);

static inline int64_t indel_acquisition_position(const indel_acquisition* acquisition)
{
    return acquisition->position;
}

/* In positions. It is less than any whole burst of the scheme. */
static inline int64_t indel_acquisition_half_latency(const indel_acquisition* acquisition,
                                                     int scheme)
{
    return acquisition->half_latency[scheme];
}

/* Makes the search go on from here. */
void indel_acquisition_seek(indel_acquisition* acquisition, int64_t position);

/* Where the history must end, for the next step. */
int64_t indel_acquisition_needs(const indel_acquisition* acquisition);

/* Searches on. If it returns true, the position is just past what it found. */
bool indel_acquisition_step(indel_acquisition* acquisition, indel_acquired* acquired);

/* Looks for a head among samples that are there, and leaves the search where it was. */
bool indel_acquisition_find_head(indel_acquisition* acquisition, int64_t from, int64_t to,
                                 indel_acquired* acquired);

#endif
