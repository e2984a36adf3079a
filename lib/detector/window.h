/* A window of drifts that follows a frame through a stream, moving between tiles of steps. */
#ifndef INDEL_DETECTOR_WINDOW_H
#define INDEL_DETECTOR_WINDOW_H

#include "kernels/kernels.h"

enum { INDEL_TILE = 128 };

/* Where the window stood during one tile, and the evidence and the mean drift at its end. */
typedef struct {
    int32_t drift;
    float evidence, mean;
} indel_waypoint;

/* Position j of the frame is sample j + offset + drift. Evidence is the log-likelihood ratio, in
 * nats, of the priors being there against the samples being noise: it climbs while the window holds
 * the frame, and sinks once it has lost it. */
typedef struct {
    ptrdiff_t first; /* earlier positions are skipped */
    ptrdiff_t offset;
    float spread;         /* how far the drift may be from 0 at `first` */
    indel_waypoint* path; /* room for indel_path_length() */

    /* Results. */
    ptrdiff_t drift; /* at the end */
    float end_spread;
    double evidence;
    ptrdiff_t held_from, held_to; /* the positions between which the frame was held */
} indel_track;

size_t indel_path_length(size_t n, size_t period);

/* At any position, for a frame that wanted no output. */
float indel_track_drift(const indel_track* track, ptrdiff_t n, ptrdiff_t position);

/* Sets held_from and held_to from the path. Position j was at step j + skew. */
void indel_track_judge(indel_track* track, ptrdiff_t n, ptrdiff_t skew, ptrdiff_t tiles);

/* The weight of each drift in each lane, at values[drift * lanes + lane]. */
typedef struct {
    float* values;
    int count;
    int lanes;
} indel_states;

/* For each lane, its weights' sum, and their mean and variance about the middle. */
typedef struct {
    float sum[INDEL_MAX_LANES];
    float mean[INDEL_MAX_LANES];
    float variance[INDEL_MAX_LANES];
} indel_moments;

indel_moments indel_states_moments(indel_states states);

/* All weight on one drift, counted from the middle, or none at all if that is outside. */
void indel_states_pin(indel_states states, int lane, ptrdiff_t drift);

/* Weights that sum to 1, and fall slowly: beyond `width` from a drift, or beyond about twice
 * `spread` from the middle. */
void indel_states_centre(indel_states states, int lane, ptrdiff_t drift, float width);
void indel_states_spread(indel_states states, int lane, float spread);

/* Moves the window of each of the first lanes up by so many drifts. */
void indel_states_move(indel_states states, const int* by, int lanes);

#endif
