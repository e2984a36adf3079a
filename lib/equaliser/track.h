/* A Kalman filter and smoother for something that moves smoothly: the carrier's phase, or the
 * symbols' time. Its state is the value, the slope and the curvature, with a segment as the unit.
 */
#ifndef INDEL_EQUALISER_TRACK_H
#define INDEL_EQUALISER_TRACK_H

#include "equaliser/slots.h"

typedef enum {
    INDEL_GOES_ON,
    INDEL_JUMPS,      /* its value is new */
    INDEL_STARTS_ANEW /* and so are its slope and curvature */
} indel_continuity;

typedef struct {
    double mean[3], covariance[3][3];
} indel_track_state;

/* In a segment's middle. */
typedef struct {
    double value, slope; /* that the samples are taken with */
    bool moved;          /* since they were */
    double carried;      /* what fading taps have taken over; the state has the sum of both */
    double measured, information;
    indel_continuity continuity;
    indel_track_state predicted;
} indel_knot;

typedef struct {
    double spread[3]; /* the state's standard deviations at a start */
    double tolerance; /* a smaller change is not made */
    double least_agility, most_agility;
} indel_track_kind;

typedef struct {
    const indel_track_kind* kind;
    indel_knot* knots;
    double agility; /* the variance of the slope's change in a segment */
    double wander;  /* that of the value's, which is the taps' to follow; 0 unless they fade */
} indel_track;

static inline indel_knot* indel_track_at(const indel_track* track, int64_t segment)
{
    return &track->knots[segment & (INDEL_MOST_SEGMENTS - 1)];
}

void indel_track_init(indel_track* track, const indel_track_kind* kind, indel_pool* pool);

/* Sets the first segment's knot. */
void indel_track_start(indel_track* track, int64_t segment, double value, double slope);

/* Makes it more agile, and at least as at a start. */
void indel_track_loosen(indel_track* track);

/* Predicts these knots, from the one before them. */
void indel_track_extend(indel_track* track, indel_stretch stretch);

/* For the newest knot. */
void indel_track_break(indel_track* track, int64_t segment, double shift,
                       indel_continuity continuity);

void indel_track_measure(const indel_track* track, int64_t segment, double error,
                         double information);

/* The taps have moved by this much since the segment before. */
void indel_track_carry(indel_track* track, int64_t segment, double change, bool measured);

/* With a wander of 0, it takes back what the taps carried. */
void indel_track_set_wander(indel_track* track, indel_stretch held, double wander);

/* After measuring. The first changes only what is predicted, and the second also moves the knots.
 */
void indel_track_filter(indel_track* track, indel_stretch stretch);
void indel_track_smooth(indel_track* track, indel_stretch stretch);

/* Takes the agility that makes these measurements likeliest, with so many nats in favour of each
 * step up. */
void indel_track_learn(indel_track* track, indel_stretch stretch, double head_start, double most);

/* How far past this knot its prediction stays within a standard deviation, up to `most`. */
int indel_track_reach(const indel_track* track, int64_t segment, double deviation, int most);

#endif
