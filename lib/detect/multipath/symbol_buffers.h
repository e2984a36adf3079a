/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The data that the equaliser's stages share: a record, which each of them reads and writes.
 *
 * The channel is a filter with two taps for each symbol. With the sent symbols x, the taps h and
 * Gaussian noise w, the samples that the time base gives are
 *
 *     y[2 n + p] = sum over l of h[2 l + p] x[n - l] + w[2 n + p],    p = 0 or 1.
 *
 * The index n counts symbols, l is a lag, and the number of lags is the span. Symbols are handled
 * in segments of 64. The buffers are rings, which hold the latest few frames. */
#ifndef INDEL_MULTIPATH_SYMBOL_BUFFERS_H
#define INDEL_MULTIPATH_SYMBOL_BUFFERS_H

#include "base/dsp/waveform.h"
#include "base/support/fft.h"
#include "base/support/team.h"
#include "detect/multipath/sweep.h"

enum {
    INDEL_SEGMENT = 64, /* symbols */
    INDEL_SEGMENT_SAMPLES = INDEL_OVERSAMPLING * INDEL_SEGMENT,
    INDEL_MAX_BUFFERED_SYMBOLS = 1 << 19,
    INDEL_MAX_BUFFERED_SEGMENTS = INDEL_MAX_BUFFERED_SYMBOLS / INDEL_SEGMENT,
    INDEL_SHORTEST_SPAN = 32, /* symbols */
    INDEL_LONGEST_SPAN = 1024,
    INDEL_MAX_TAPS = INDEL_OVERSAMPLING * INDEL_LONGEST_SPAN
};

/* From the first up to, but not including, the second. They are segments unless a name says that
 * they are blocks. */
typedef struct {
    int64_t from, to;
} indel_range;

/* The memory that one thread works in. */
typedef struct {
    int part;                  /* its number, below INDEL_PARTS */
    indel_complex* scratch[3]; /* each for the longest FFT */
    float* spectra;            /* three values for each bin of a block */
} indel_workspace;

typedef struct {
    const indel_fft* fft;
    indel_team* team; /* or NULL, for the caller's thread alone */
    indel_workspace workspaces[INDEL_PARTS];

    int64_t size;      /* of the rings, in symbols: a power of two */
    indel_range range; /* the segments that are in them */
    indel_sweep sweep; /* of the taps */

    /* Two for each symbol. */
    indel_complex* received;  /* y */
    indel_complex* predicted; /* h * means: the part of y that is accounted for */

    /* One for each symbol. */
    indel_complex* means;     /* of x, from all but the equaliser's own output for that symbol */
    indel_complex* equalised; /* that output: x plus noise */
    float* precisions;        /* 1 / the variance of that noise */

    /* One for each segment. */
    float* variances; /* of x about its means, on average */
    bool* valid;      /* or else its samples are missing, are noise, or are not the burst's */
} indel_symbol_buffers;

void indel_symbol_buffers_init(indel_symbol_buffers* buffers, const indel_fft* fft,
                               indel_team* team, indel_pool* pool);

/* Empties the rings, gives them room for `size` symbols, and makes them begin at this segment. */
void indel_symbol_buffers_start(indel_symbol_buffers* buffers, int64_t size, int64_t segment);

/* Makes them end at this segment. New segments are not valid, and nothing is known of their
 * symbols. The oldest are dropped to make room. */
void indel_symbol_buffers_end_at(indel_symbol_buffers* buffers, int64_t segment);

/* Drops all that is known of the symbols, and keeps the samples. */
void indel_symbol_buffers_forget(indel_symbol_buffers* buffers);

/* Makes the residual in a range all of the samples. */
void indel_symbol_buffers_predict_nothing(indel_symbol_buffers* buffers, indel_range range);

/* Calls `work` for each segment or block of a range, on all of the team's threads. None of those
 * calls may depend on another. */
typedef void indel_stage_work(const void* stage, int64_t item, const indel_workspace* space);
void indel_symbol_buffers_for_each(const indel_symbol_buffers* buffers, indel_stage_work* work,
                                   const void* stage, indel_range items);

/* The part of a range that is buffered. */
indel_range indel_symbol_buffers_within(const indel_symbol_buffers* buffers, indel_range range);

/* Where a segment begins in the rings that have a value for each symbol. */
static inline int64_t indel_symbol_buffers_offset(const indel_symbol_buffers* buffers,
                                                  int64_t segment)
{
    return segment * INDEL_SEGMENT & (buffers->size - 1);
}

/* The same for those with a value for each sample, and for each segment. */
static inline int64_t indel_symbol_buffers_sample_offset(const indel_symbol_buffers* buffers,
                                                         int64_t segment)
{
    return INDEL_OVERSAMPLING * indel_symbol_buffers_offset(buffers, segment);
}

static inline int64_t indel_symbol_buffers_entry(const indel_symbol_buffers* buffers,
                                                 int64_t segment)
{
    return indel_symbol_buffers_offset(buffers, segment) / INDEL_SEGMENT;
}

static inline bool indel_symbol_buffers_is_valid(const indel_symbol_buffers* buffers,
                                                 int64_t segment)
{
    return segment >= buffers->range.from && segment < buffers->range.to &&
           buffers->valid[indel_symbol_buffers_entry(buffers, segment)];
}

/* The mean power of a valid segment's samples. */
float indel_symbol_buffers_power(const indel_symbol_buffers* buffers, int64_t segment);

/* Copies the means of `count` symbols. Those that are not buffered are 0. */
void indel_symbol_buffers_means(const indel_symbol_buffers* buffers, int64_t symbol, int count,
                                indel_complex* out);

/* Gives received - predicted for `count` symbols, or 0 where the samples are not valid. Returns how
 * many symbols have valid ones. */
int indel_symbol_buffers_residual(const indel_symbol_buffers* buffers, int64_t symbol, int count,
                                  indel_complex* out);

/* For each of `count` symbols: the share of its echoes' energy that falls in valid segments.
 * `cumulative` is the delay profile's, from lag 0 to the span. */
void indel_symbol_buffers_coverage(const indel_symbol_buffers* buffers, const float* cumulative,
                                   int span, int64_t symbol, int count, float* out);

#endif
