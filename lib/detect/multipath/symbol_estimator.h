/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The soft mapper and demapper. It gives the means and variances of the sent symbols, from the
 * pilots and from the equalised symbols; and it gives a codeword's LLRs. */
#ifndef INDEL_MULTIPATH_SYMBOL_ESTIMATOR_H
#define INDEL_MULTIPATH_SYMBOL_ESTIMATOR_H

#include "code/dc/pilots.h"
#include "code/resync.h"
#include "detect/multipath/symbol_buffers.h"
#include "detect/multipath/sync_estimate.h"

typedef struct {
    const indel_kernels* kernels;
    indel_symbol_buffers* buffers;
    const indel_pilots* pilots;
    const indel_alphabet* alphabet;
    int64_t origin;   /* the index in the buffers of the burst's first symbol */
    bool has_lead_in; /* these symbols come before that, and silence comes before them */
    indel_complex lead_in[INDEL_LEAD_IN];
    bool has_resyncs; /* the burst is interrupted by them */
    int mode;         /* these three are for those */
    bool mirrored;
    indel_complex resync[INDEL_RESYNC]; /* its position word is only a place holder */
} indel_symbol_estimator;

void indel_symbol_estimator_init(indel_symbol_estimator* estimator, const indel_kernels* kernels,
                                 indel_symbol_buffers* buffers);

/* For a burst that begins at the symbol `origin`, with nothing known before it. It has resyncs if
 * the estimate says so. */
void indel_symbol_estimator_start(indel_symbol_estimator* estimator, const indel_pilots* pilots,
                                  const indel_sync_estimate* sync, int64_t origin);

/* After that: a lead-in comes before the burst, less its first `missing` symbols. */
void indel_symbol_estimator_expect_lead_in(indel_symbol_estimator* estimator, int missing);

/* The burst has proved to have resyncs. This bit of it stays where it is. */
void indel_symbol_estimator_expect_resyncs(indel_symbol_estimator* estimator, int64_t bit);

/* For taps that are laid out anew: every symbol's index grows by this much. */
void indel_symbol_estimator_shift(indel_symbol_estimator* estimator, int symbols);

/* The symbol that holds a bit of the burst. */
static inline int64_t indel_symbol_estimator_symbol_of(const indel_symbol_estimator* estimator,
                                                       int64_t bit)
{
    const int64_t symbol = (bit + estimator->pilots->bit_offset) / estimator->alphabet->bits;
    return estimator->origin +
           (estimator->has_resyncs ? indel_place_among_resyncs(symbol) : symbol);
}

/* The reverse: about how many of the burst's bits come before a symbol. */
static inline int64_t indel_symbol_estimator_bits_before(const indel_symbol_estimator* estimator,
                                                         int64_t symbol)
{
    const int64_t place = symbol - estimator->origin;
    return estimator->alphabet->bits *
           (estimator->has_resyncs ? indel_symbols_before_place(place) : place);
}

/* Gives the means of a segment's symbols from the pilots alone, and returns their mean variance. */
float indel_symbol_estimator_expect(const indel_symbol_estimator* estimator, int64_t segment,
                                    indel_complex* means);

/* These set the buffers' means and variances. The first uses the pilots alone, and the second the
 * equalised symbols too. */
void indel_symbol_estimator_reset(const indel_symbol_estimator* estimator, indel_range range);
void indel_symbol_estimator_update(const indel_symbol_estimator* estimator, indel_range range);

/* Gives the extrinsic LLRs of `count` code bits of codeword `index`, which are indel_sampling_step
 * apart, each at its place in wire order. A bit that is not buffered gets 0. */
void indel_symbol_estimator_llrs(const indel_symbol_estimator* estimator, int64_t index,
                                 size_t count, float* llrs);

#endif
