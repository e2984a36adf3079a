/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds preambles in noise. Edit distance proposes them, in each rotation and mirroring, and their
 * likelihood decides. */
#ifndef INDEL_PACKET_PREAMBLE_SEARCH_H
#define INDEL_PACKET_PREAMBLE_SEARCH_H

#include "base/kernels/kernels.h"
#include "link/packet/forward.h"
#include "link/packet/packet_code.h"

enum { INDEL_PREAMBLE_FORMS = INDEL_PATTERNS, INDEL_MAX_HYPOTHESES = 3 };

/* One way to take a packet's samples: an alphabet, a start, and rates. */
typedef struct {
    indel_link_model model;
    int64_t position; /* of its first bit */
    int64_t end;      /* of its preamble */
    double metric;    /* of the best path so far */
} indel_hypothesis;

/* A packet's hypotheses. The usual one for the kind of input is first. */
typedef struct {
    indel_hypothesis list[INDEL_MAX_HYPOTHESES];
    int count;
} indel_hypotheses;

typedef struct {
    const indel_kernels* kernels;
    indel_forward* forward;
    indel_input kind;
    uint8_t pairs[INDEL_PREAMBLE_STEPS];
    int8_t priors[INDEL_TILE]; /* the same bits, as the pilots of a tile */

    /* Its patterns are the preamble's forms. Its words are fragments: the first bits of each form,
     * and then the last. A dropout leaves only those as they were. */
    indel_matcher matcher;
    struct {
        int64_t first, end; /* positions */
        indel_match matches[INDEL_MATCHED_CHUNK];
        uint64_t left; /* a bit for each of those that is near, and not yet taken */
    } chunk;           /* the latest that it has read */

    int64_t position; /* that the scan has reached */
    struct {
        int64_t end; /* or 0, for none */
        int distance, form;
    } nearest;

    bool for_messages;
    int64_t fragment_end; /* where the preamble that the latest fragment is of would end; or 0 */

    indel_hypotheses hypotheses;
} indel_preamble_search;

void indel_preamble_search_init(indel_preamble_search* search, const indel_kernels* kernels,
                                indel_forward* forward, indel_input kind, const uint8_t* pairs);

/* From now on it also takes the preambles that only a message would outlast: one that has lost a
 * run of its bits, and one among harsh slips. */
static inline void indel_preamble_search_seek_messages(indel_preamble_search* search)
{
    search->for_messages = true;
}

void indel_preamble_search_start(indel_preamble_search* search, int64_t position);

/* Scans on, up to the history's end. If it returns true, there are hypotheses. */
bool indel_preamble_search_run(indel_preamble_search* search);

static inline const indel_hypotheses*
indel_preamble_search_hypotheses(const indel_preamble_search* search)
{
    return &search->hypotheses;
}

/* That the scan has reached. */
static inline int64_t indel_preamble_search_position(const indel_preamble_search* search)
{
    return search->position;
}

#endif
