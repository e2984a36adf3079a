/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Proposes places where a burst's known bits may lie, for a few operations a sample. */
#ifndef INDEL_DRIFT_NGRAM_INDEX_H
#define INDEL_DRIFT_NGRAM_INDEX_H

#include "code/dc/dc_scheme.h"
#include "detect/drift/hard_decisions.h"

typedef struct indel_ngram_index indel_ngram_index;

/* The pilots that a burst is found by: the filler in its first or its last frame, or its standing
 * pilots. */
typedef enum { INDEL_HEAD_FILLER, INDEL_TAIL_FILLER, INDEL_STANDING_PILOTS } indel_pilot_kind;

typedef struct {
    int64_t bit;      /* from the start of the burst, or for a tail of its last frame */
    int64_t position; /* of that bit in the stream */
    const indel_alphabet* alphabet; /* that the samples must be taken in */
    indel_gain gain;                /* if that has points */
} indel_candidate;

/* Returns whether to stop at this one. */
typedef bool indel_candidate_test(void* context, const indel_candidate* candidate);

indel_ngram_index* indel_ngram_index_create(const indel_scheme* scheme, indel_pilot_kind pilot_kind,
                                            const indel_kernels* kernels, indel_pool* pool);

/* The samples that one n-gram spans. */
int64_t indel_ngram_index_span(const indel_ngram_index* index);

/* The share of a stream that must be scanned, to find these pilots on a link at the code's
 * limit. */
double indel_ngram_index_duty(const indel_ngram_index* index);

/* Forgets which n-grams it has seen. */
void indel_ngram_index_forget(indel_ngram_index* index);

/* Tests the candidates in the slice up to *end, in order. If the test stops at one, it returns
 * true, and sets *end to that position. */
bool indel_ngram_index_scan(indel_ngram_index* index, indel_hard_decisions* signs, int64_t* end,
                            indel_candidate_test* test, void* context);

#endif
