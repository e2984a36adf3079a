/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds one preamble in any kind of input. A constellation's symbols first go through a
 * demodulator, whose LLRs the search then reads. */
#ifndef INDEL_PACKET_PACKET_FINDER_H
#define INDEL_PACKET_PACKET_FINDER_H

#include "link/packet/packet_demodulator.h"
#include "link/packet/preamble_search.h"

enum {
    INDEL_SCAN = 96,       /* samples at a time: well under what follows the shortest preamble */
    INDEL_SURE_METRIC = 44 /* bits, at which a packet was certainly there */
};

typedef struct {
    indel_history llrs;                    /* unless the input's history has them */
    indel_packet_demodulator* demodulator; /* that makes those, or NULL */
    indel_forward forward;
    indel_preamble_search search;
} indel_packet_finder;

/* It must not move. `kind` says which slips and rotations the LLRs can have. */
void indel_packet_finder_init(indel_packet_finder* finder, const indel_kernels* kernels,
                              const indel_history* history, indel_input kind, const uint8_t* pairs,
                              indel_pool* pool);

/* As indel_preamble_search_seek_messages, except among a constellation's symbols. */
static inline void indel_packet_finder_seek_messages(indel_packet_finder* finder)
{
    if (!finder->demodulator)
        indel_preamble_search_seek_messages(&finder->search);
}

void indel_packet_finder_start(indel_packet_finder* finder, int64_t position);

/* Goes on to the history's end. Returns whether it has found a preamble. */
bool indel_packet_finder_run(indel_packet_finder* finder, bool input_ended);

/* Of the preamble that it has found. */
static inline const indel_hypotheses*
indel_packet_finder_hypotheses(const indel_packet_finder* finder)
{
    return indel_preamble_search_hypotheses(&finder->search);
}

/* That it has searched to. */
static inline int64_t indel_packet_finder_position(const indel_packet_finder* finder)
{
    return indel_preamble_search_position(&finder->search);
}

/* The recursion over its LLRs, for a decoder to share. */
static inline indel_forward* indel_packet_finder_forward(indel_packet_finder* finder)
{
    return &finder->forward;
}

/* NULL unless the input is a constellation's symbols. */
static inline indel_packet_demodulator*
indel_packet_finder_demodulator(const indel_packet_finder* finder)
{
    return finder->demodulator;
}

#endif
