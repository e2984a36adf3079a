/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What acquisition looks for: one kind of pilots of one scheme, which is its head, its tail or its
 * standing pilots. A search proposes where they may be, and Wald's sequential test decides. */
#ifndef INDEL_DRIFT_TARGET_H
#define INDEL_DRIFT_TARGET_H

#include "detect/drift/coarse_search.h"
#include "detect/drift/ngram_index.h"
#include "detect/drift/path.h"

typedef struct {
    int scheme; /* in the order that they were added */
    indel_pilot_kind pilot_kind;
    int64_t frame;    /* that it was found in; 0 for a tail */
    int64_t bit;      /* of the burst; for a tail, counted from its end and so negative */
    int64_t position; /* of that bit */
    const indel_alphabet* alphabet; /* that the samples were taken in */
    indel_weighting weighting;
    indel_gain gain;
} indel_acquired;

enum { INDEL_HEAD_REPLICAS = 5 }; /* for each bit that a symbol may begin with */

typedef struct {
    int64_t bit; /* as for a candidate */
    indel_replica replica;
} indel_placed_replica;

typedef struct {
    int scheme;
    indel_pilot_kind pilot_kind;
    indel_ngram_index* index;
    double duty, full_duty; /* the share of slices that it is sought in: usually, and if expected */
    indel_coarse_search* coarse[INDEL_AMONG_FLIPS + 1]; /* a head may have them; or NULL */
    indel_placed_replica* replicas;
    int replica_count;
    indel_burst burst; /* with no path or model */
    indel_pilots* pilots;
} indel_target;

/* Adds those for a constellation. */
void indel_target_make_replicas(indel_target* target, const indel_alphabet* alphabet);

/* These two return whether the target is there, and then say where. */
bool indel_target_test(const indel_target* target, const indel_candidate* candidate,
                       indel_acquired* acquired);
bool indel_target_test_peak(const indel_target* target, indel_harshness harshness,
                            indel_coarse_peak peak, indel_acquired* acquired);

#endif
