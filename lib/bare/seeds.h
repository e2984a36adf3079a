/* Proposes places where a burst's known bits may lie, at a few operations for each sample. A seed
 * is a short run of them. Each position of the stream is looked up in a table of seeds, and a
 * candidate is two that agree. A frame with too few known bits has a candidate everywhere. */
#ifndef INDEL_BARE_SEEDS_H
#define INDEL_BARE_SEEDS_H

#include "bare/signs.h"
#include "dc/scheme.h"

typedef struct indel_seeds indel_seeds;

/* What a burst is found by: the filler in its first or its last frame, or its standing pilots. */
typedef enum { INDEL_HEAD, INDEL_TAIL, INDEL_STANDING } indel_landmark;

typedef struct {
    int64_t place;    /* from the start of the burst, or for a tail of its last frame */
    int64_t position; /* of that bit in the stream */
    const indel_alphabet* alphabet; /* that it must be read with */
    indel_gain gain;                /* if that has points */
} indel_candidate;

/* Returns whether to stop at this one. */
typedef bool indel_candidate_test(void* context, const indel_candidate* candidate);

indel_seeds* indel_seeds_create(const indel_scheme* scheme, indel_landmark landmark,
                                indel_pool* pool);

/* The samples that one seed spans, and the share of a stream that must be scanned to find the
 * landmark on a link at the code's limit. */
int64_t indel_seeds_span(const indel_seeds* seeds);
double indel_seeds_duty(const indel_seeds* seeds);

/* Forgets which seeds were seen. */
void indel_seeds_forget(indel_seeds* seeds);

/* Tests the candidates in order. If it is told to stop, the signs then end at that position. */
bool indel_seeds_scan(indel_seeds* seeds, indel_signs* signs, indel_candidate_test* test,
                      void* context);

#endif
