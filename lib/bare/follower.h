/* Follows one burst from where it was found, codeword by codeword: pilots, aligner, detector, and
 * the estimator beside them. */
#ifndef INDEL_BARE_FOLLOWER_H
#define INDEL_BARE_FOLLOWER_H

#include "bare/acquisition.h"
#include "bare/aligner.h"
#include "bare/detector.h"
#include "bare/estimator.h"
#include "bare/symbols.h"
#include "dc/schedule.h"

typedef struct {
    indel_aligner aligner;
    indel_burst burst;
    indel_pilots pilots;
    indel_path path;
    indel_estimator estimator;
    indel_bare_detector detector;
    const indel_schedule* schedule;
    indel_wire* wire;

    enum {
        INDEL_CHOOSING, /* the kind of symbol */
        INDEL_FITTING,  /* the model, to the frames with many pilots */
        INDEL_READY_TO_ALIGN,
        INDEL_ALIGNING
    } stage;
    bool fresh; /* nothing has been tried, so the pilots can start again */
    bool from_head;
    bool decoded;                /* any codeword, in this pass */
    indel_anchor anchor;         /* that a fit starts from */
    int proven;                  /* about how many of the codewords before this one were decoded */
    int64_t refitted;            /* the last codeword for which the model was fitted anew */
    int64_t reweighed;           /* and for which the weighting was kept, when others were tried */
    indel_short_cuts short_cuts; /* none, unless the last one decoded and a retry is at hand */
    indel_event_counter counter;
    indel_events events; /* that were counted for the last detection */
} indel_follower;

void indel_follower_init(indel_follower* follower, const indel_history* history,
                         const indel_schedule* schedule, indel_wire* wire, indel_pool* pool);

/* For a pass that the schedule has just started. The second is for the same tail, with the model
 * that it has, once the burst's true length is known. */
void indel_follower_start(indel_follower* follower, const indel_find* find);
void indel_follower_renumber(indel_follower* follower);

/* Returns 0 once the schedule's codeword is on the wire. Otherwise it needs the history to reach
 * the position that it returns, and must be called again. With `final`, there will be no more. */
int64_t indel_follower_detect(indel_follower* follower, bool final);

/* As indel_bare_learn. */
void indel_follower_learn(indel_follower* follower, bool converged, double information);

/* The frames that the last detection used. */
int indel_follower_frames(const indel_follower* follower);

/* The tiles of the codeword's first frames, counted from the one with most pilots. */
indel_window indel_follower_window(const indel_follower* follower, int frames);

/* Where a frame starts, or should. */
int64_t indel_follower_position(const indel_follower* follower, int64_t frame);

/* How far the path was held, going up from a frame's start to its end. */
int64_t indel_follower_held_to(const indel_follower* follower, int64_t frame);

/* Where the last detection's path was last held, if it is in an eighth of the later half of its
 * frames, and otherwise INDEL_NONE. */
int64_t indel_follower_still_held(const indel_follower* follower);

/* Es/N0 in the codeword's first frame, or NaN for bits. */
double indel_follower_snr_db(const indel_follower* follower);

/* Whether the codeword's first bits came inverted. */
bool indel_follower_is_inverted(const indel_follower* follower);

#endif
