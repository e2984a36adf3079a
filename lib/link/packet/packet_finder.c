/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "link/packet/packet_finder.h"
#include "base/support/numbers.h"

void indel_packet_finder_init(indel_packet_finder* finder, const indel_kernels* kernels,
                              const indel_history* history, indel_input kind, const uint8_t* pairs,
                              indel_pool* pool)
{
    indel_packet_finder* f = finder;
    if (history->format.alphabet->points) {
        indel_history_restart(&f->llrs, indel_format_of(INDEL_INPUT_BPSK), pool);
        f->demodulator = indel_pool_calloc(pool, 1, sizeof *f->demodulator);
    }
    indel_forward_init(&f->forward, f->demodulator ? &f->llrs : history, pool);
    indel_preamble_search_init(&f->search, kernels, &f->forward, kind, pairs);
    if (f->demodulator)
        indel_packet_demodulator_init(f->demodulator, kernels, history, &f->llrs, pairs);
}

void indel_packet_finder_start(indel_packet_finder* finder, int64_t position)
{
    indel_preamble_search_start(&finder->search, position);
    if (finder->demodulator)
        indel_packet_demodulator_search_from(finder->demodulator,
                                             indel_max(0, position - INDEL_SCAN));
}

bool indel_packet_finder_run(indel_packet_finder* finder, bool input_ended)
{
    indel_packet_finder* f = finder;
    if (!f->demodulator)
        return indel_preamble_search_run(&f->search);
    for (int64_t start; indel_packet_demodulator_find(f->demodulator, input_ended, &start);) {
        indel_preamble_search_start(&f->search, start);
        if (indel_preamble_search_run(&f->search))
            return true;
    }
    return false;
}
