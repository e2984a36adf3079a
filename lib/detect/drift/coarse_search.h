/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Proposes places where a burst's head may lie, on a link so harsh that no n-gram arrives whole. */
#ifndef INDEL_DRIFT_COARSE_SEARCH_H
#define INDEL_DRIFT_COARSE_SEARCH_H

#include "base/kernels/kernels.h"
#include "code/dc/dc_scheme.h"
#include "detect/drift/history.h"

typedef struct indel_coarse_search indel_coarse_search;

/* What a search is made for. */
typedef enum { INDEL_AMONG_SLIPS, INDEL_AMONG_FLIPS } indel_harshness;

typedef struct {
    int64_t bit;      /* of the burst's first frame */
    int64_t position; /* of that bit, */
    int64_t radius;   /* to within so many positions */
    double slope;     /* p_ins - p_del */
} indel_coarse_peak;

/* Returns NULL if the scheme needs none: its code fails before its n-grams do, or its frames are
 * too short. */
indel_coarse_search* indel_coarse_search_create(const indel_scheme* scheme,
                                                indel_harshness harshness,
                                                const indel_kernels* kernels, indel_pool* pool);

/* Forgets the samples so far, and goes on from this position. */
void indel_coarse_search_start(indel_coarse_search* search, int64_t position);

/* Reads on, at most to `end`. It stops and returns true at a peak, which lies about a frame back.
 */
bool indel_coarse_search_run(indel_coarse_search* search, const indel_history* history, int64_t end,
                             indel_coarse_peak* peak);

#endif
