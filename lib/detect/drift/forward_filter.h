/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows the pilots through a stream, tile by tile and in either direction. It can also test
 * whether they are there at all. */
#ifndef INDEL_DRIFT_FORWARD_FILTER_H
#define INDEL_DRIFT_FORWARD_FILTER_H

#include "detect/drift/gain_smoother.h"

typedef struct {
    indel_belief belief;
    const indel_burst* burst;
    indel_link_model model;
    indel_band band;
    int direction;
    int64_t tile, position;        /* the next tile, and where the band is centred for it */
    int rotation;                  /* the likeliest */
    int last_rotation_step;        /* by how much that changed in the last tile */
    int shift;                     /* of the band since the last tile, in symbols */
    float drift;                   /* the belief's mean, in symbols from the band's centre */
    indel_gain_filter gain_filter; /* at the next tile, if the alphabet has points */
    double evidence;               /* since the start, in nats */
} indel_forward_filter;

/* Starts from a tile, towards the next. If the burst has a path, the estimate must be that
 * tile's. */
void indel_forward_filter_start(indel_forward_filter* filter, const indel_burst* burst,
                                const indel_link_model* model, int direction, int64_t tile,
                                const indel_tile_estimate* estimate);

/* Starts a test, at a tile that may be anywhere within indel_forward_filter_span of this position,
 * and has about this gain. The rotation is one of indel_rotation_trials. */
void indel_forward_filter_start_test(indel_forward_filter* filter, const indel_burst* burst,
                                     const indel_link_model* model, int direction, int64_t tile,
                                     int64_t position, indel_gain gain, int rotation);

/* The positions that a test covers to each side. */
int64_t indel_forward_filter_span(const indel_link_model* model);

/* Passes over the next tile, and returns where it found that. */
indel_tile_estimate indel_forward_filter_step(indel_forward_filter* filter);

/* Where it is about to look. */
typedef struct {
    int direction;
    int64_t tile, position;
} indel_filter_cursor;

static inline indel_filter_cursor indel_forward_filter_cursor(const indel_forward_filter* filter)
{
    return (indel_filter_cursor){filter->direction, filter->tile, filter->position};
}

static inline int64_t indel_forward_filter_tile(const indel_forward_filter* filter)
{
    return filter->tile;
}

static inline const indel_link_model* indel_forward_filter_model(const indel_forward_filter* filter)
{
    return &filter->model;
}

/* Whether it is more likely lost than not. */
static inline bool indel_forward_filter_is_lost(const indel_forward_filter* filter)
{
    return filter->belief.lost > 0.5F;
}

static inline double indel_forward_filter_evidence(const indel_forward_filter* filter)
{
    return filter->evidence;
}

/* Drops the evidence so far if it is in favour. That is for the samples that a candidate was chosen
 * by, which would otherwise count twice. */
void indel_forward_filter_discount(indel_forward_filter* filter);

/* The outcome of a test. It is given up after INDEL_LONGEST_TEST tiles. */
typedef enum { INDEL_ABSENT = -1, INDEL_UNDETERMINED, INDEL_PRESENT } indel_verdict;

enum { INDEL_LONGEST_TEST = 48 };

indel_verdict indel_forward_filter_verdict(const indel_forward_filter* filter);

typedef struct {
    int64_t last_confirmed; /* the last tile that it found slip-free, or the one before its first */
    bool arrived; /* at the end; the few tiles before that wait for the evidence of later ones */
} indel_coasted;

/* Where slips are rare, most tiles lie straight after the one before. This takes them to, and
 * checks that against the pilots, for a small part of the trellis's work. It writes the path from
 * the filter's next tile towards the tile `end`, and no further than a position. Tiles that it
 * could not confirm are lost. The filter itself does not move. */
indel_coasted indel_forward_filter_coast(const indel_forward_filter* filter, int64_t end,
                                         int64_t last_position);

#endif
