/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/kernels/vector.h"

#define QUOTE(name) #name
#define EXPAND_AND_QUOTE(name) QUOTE(name)

const indel_kernels KERNEL(kernels) = {
    .name = EXPAND_AND_QUOTE(INDEL_ISA),
    .lanes = LANES,
    .transpose = KERNEL(transpose),
    .untranspose = KERNEL(untranspose),
    .forward = KERNEL(forward),
    .backward = KERNEL(backward),
    .run_tiles = KERNEL(run_tiles),
    .slip_free_evidence = KERNEL(slip_free_evidence),
    .slip_free_odds = KERNEL(slip_free_odds),
    .collect = KERNEL(collect),
    .distribute = KERNEL(distribute),
    .demap = KERNEL(demap),
    .correlate = KERNEL(correlate),
    .slide = KERNEL(slide),
    .match = KERNEL(match),
    .sieve = KERNEL(sieve),
    .update_layer = KERNEL(update_layer),
    .check_layer = KERNEL(check_layer),
    .update_interleaved = KERNEL(update_interleaved),
    .check_interleaved = KERNEL(check_interleaved),
    .soften = KERNEL(soften),
    .quantize = KERNEL(quantize),
    .information = KERNEL(information),
    .separate = KERNEL(separate),
    .remove_offset = KERNEL(remove_offset),
    .derotate = KERNEL(derotate),
    .scale_to_llrs = KERNEL(scale_to_llrs),
    .resample = KERNEL(resample),
    .rotate = KERNEL(rotate),
    .estimate_symbols = KERNEL(estimate_symbols),
    .filter_taps = KERNEL(filter_taps),
    .smooth_taps = KERNEL(smooth_taps),
};
