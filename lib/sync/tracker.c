#include "sync/tracker.h"

#include "support/numbers.h"
#include "support/random.h"
#include "sync/estimator.h"
#include <math.h>
#include <stdlib.h>

enum {
    REACH = 20,
    WIDE_REACH = INDEL_MAX_DRIFT, /* for a second look at a frame that got away */
    MARGIN = 256,
    PASS_COST = 4, /* in a steady state, one codeword in this many may have a second pass */
    WARY_FOR = 64, /* codewords, after one that failed at first */
    FITTING_ROUNDS = 8
};

typedef struct {
    int64_t start; /* in the view: where position track.first lies */
    bool placed;   /* by a frame that was held to its end, and not by a guess */
    bool due;      /* to be detected in the next pass */
    bool wide;     /* with the wide window */
    bool settled;  /* its track is good enough to be followed from now on */
    indel_track track;
    const float* priors;

    float* samples; /* soft bits, from `origin` on */
    int64_t origin;
    bool loaded;
} frame;

struct indel_tracker {
    indel_pool pool;
    indel_pilots* pilots;
    indel_trellis *trellis, *wide_trellis;
    indel_estimator* estimator;
    indel_view view;
    int64_t n, room;
    int last;
    bool learning;
    indel_estimate estimate;
    indel_random random;               /* picks the estimator's pieces */
    int credit;                        /* for extra passes */
    int wary;                          /* for this many more codewords, every window is wide */
    frame frames[INDEL_MAX_DELAY + 1]; /* by rank */
};

int64_t indel_frame_room(const indel_scheme* scheme)
{
    return (int64_t)(scheme->n + scheme->n / 8) + 3 * MARGIN;
}

indel_tracker* indel_tracker_create(indel_pilots* pilots, const indel_history* history,
                                    indel_error* error)
{
    const indel_scheme* s = pilots->scheme;
    indel_tracker* t = indel_object_create(sizeof *t, error);
    if (!t)
        return NULL;
    t->pilots = pilots;
    t->view = (indel_view){.history = history, .kernels = pilots->kernels};
    t->n = (int64_t)s->n;
    t->room = indel_frame_room(s);
    t->last = s->max_delay;
    for (frame* f = t->frames; f <= t->frames + t->last; f++) {
        f->samples = indel_pool_reserve(&t->pool, t->room, sizeof(float));
        f->track.path =
            indel_pool_take(&t->pool, indel_path_length(s->n, s->period), sizeof(indel_waypoint));
    }
    if (indel_pool_check(&t->pool, error) &&
        (t->trellis = indel_trellis_create_tracking(REACH, s->n, s->period, error)) &&
        (t->wide_trellis = indel_trellis_create_tracking(WIDE_REACH, s->n, s->period, error)) &&
        (t->estimator = indel_estimator_create(s->n, error)))
        return t;
    indel_tracker_destroy(t);
    return NULL;
}

void indel_tracker_destroy(indel_tracker* tracker)
{
    if (tracker) {
        indel_trellis_destroy(tracker->trellis);
        indel_trellis_destroy(tracker->wide_trellis);
        indel_estimator_destroy(tracker->estimator);
        indel_pool_free(tracker->pool);
    }
}

void indel_tracker_set_model(indel_tracker* tracker, const indel_model* model)
{
    tracker->learning = !model;
    tracker->estimate.model = model ? *model : indel_any_channel;
}

indel_estimate indel_tracker_estimate(const indel_tracker* tracker)
{
    return tracker->estimate;
}

/* A frame steeper than this would not fit in its room. */
static double bounded_slope(double slope)
{
    return fmax(-0.12, fmin(slope, 0.12));
}

static int64_t usual_length(const indel_tracker* t, int64_t positions)
{
    const double slope = t->estimate.model.p_ins - t->estimate.model.p_del;
    return llround((double)positions * (1 + bounded_slope(slope)));
}

int64_t indel_tracker_position(const indel_tracker* tracker, int rank)
{
    const frame* f = tracker->frames;
    return f->start + usual_length(tracker, rank * tracker->n - f->track.first);
}

static void forget(frame* f)
{
    f->placed = f->loaded = f->wide = f->settled = false;
    f->track = (indel_track){.spread = REACH, .path = f->track.path};
}

/* Enough to place every frame of a new burst, one after another, with as much to spare. */
static int full_credit(const indel_tracker* t)
{
    return 2 * PASS_COST * (t->last + 1);
}

void indel_tracker_start(indel_tracker* tracker, const indel_find* find)
{
    tracker->view.mirrored = find->tail;
    tracker->view.inverted = tracker->estimate.inverted = find->inverted;
    tracker->credit = full_credit(tracker);
    tracker->wary = 0;
    for (int rank = 0; rank <= tracker->last; rank++)
        forget(&tracker->frames[rank]);
    frame* f = tracker->frames;
    f->start = find->tail ? -find->position : find->position;
    f->track.first = find->skipped;
    f->placed = true;
}

static void load(indel_tracker* t, frame* f)
{
    if (!f->loaded || llabs(f->start - MARGIN - f->origin) > MARGIN / 2) {
        f->origin = f->start - MARGIN;
        indel_view_read(&t->view, f->origin, t->room, (float)t->estimate.llr_scale, f->samples);
        f->loaded = t->view.mirrored || f->origin + t->room <= t->view.history->end;
    }
    f->track.offset = f->start - f->origin - f->track.first;
}

/* Where a position of a detected frame lies in the view, at this drift. */
static int64_t place_of(const frame* f, int64_t position, int64_t drift)
{
    return f->origin + f->track.offset + position + drift;
}

static bool held_to_end(const indel_tracker* t, const frame* f)
{
    return f->track.held_to == t->n;
}

static bool held_throughout(const indel_tracker* t, const frame* f)
{
    return f->track.held_from == f->track.first && held_to_end(t, f);
}

static size_t run_pass(indel_tracker* t, int64_t index)
{
    indel_detection detections[INDEL_MAX_DELAY + 1];
    indel_trellis* trellis = t->trellis;
    size_t count = 0;
    for (int rank = 0; rank <= t->last; rank++) {
        frame* f = &t->frames[rank];
        if (!f->due)
            continue;
        indel_detection* d = &detections[count++];
        indel_pilots_detection(t->pilots, index, t->view.mirrored ? t->last - rank : rank, d);
        load(t, f);
        d->received = f->samples;
        d->length = t->room;
        d->track = &f->track;
        if (t->pilots->segments)
            d->odds = NULL;
        f->priors = d->priors;
        f->settled = false;
        if (f->wide)
            trellis = t->wide_trellis;
    }
    indel_trellis_set_rates(trellis, &t->estimate.model);
    indel_trellis_run(trellis, detections, count);
    return count;
}

/* Hands each frame's end to the next, and marks those of the first `ranks` that were looked for in
 * the wrong place. */
static void link_frames(indel_tracker* t, int ranks)
{
    for (int rank = t->last; rank > 0; rank--) {
        const frame* before = &t->frames[rank - 1];
        frame* f = &t->frames[rank];
        const bool held = held_to_end(t, before);
        const int64_t end = place_of(before, t->n, before->track.drift);
        const bool moves = before->due && (held || !f->placed);
        f->due = moves && held && rank < ranks && llabs(end - f->start) > REACH / 2;
        if (moves) {
            f->start = end;
            f->placed = held;
            f->track.spread = held ? before->track.end_spread : REACH;
        }
    }
    t->frames[0].due = false;
}

/* Returns whether to run another pass. Frames with few pilots, from rank `sparse` on, get away all
 * the time and tell little, so they have only the credit that is to spare. The first of them is
 * worth a second look if most of it is lost, since it takes the others with it. */
static bool plan_pass(indel_tracker* t, int ranks, int sparse)
{
    link_frames(t, ranks);
    bool wanted = false;
    for (int rank = 0; rank < ranks; rank++) {
        frame* f = &t->frames[rank];
        const bool got_away = f->placed && !f->due && !held_throughout(t, f);
        const bool mostly_lost = f->track.held_to - f->track.held_from < t->n / 2;
        if (got_away && !f->wide && rank < sparse + mostly_lost)
            f->wide = f->due = true;
        wanted |= f->due && (rank <= sparse || t->credit > full_credit(t) / 2);
    }
    return wanted && t->credit >= PASS_COST;
}

/* From the frames that were held and have pilots enough. */
static void learn(indel_tracker* t, int ranks, double gain)
{
    const int64_t length = indel_estimator_piece_length(t->estimator);
    const frame* usable[INDEL_MAX_DELAY + 1];
    int count = 0;
    int64_t drift = 0;
    int64_t positions = 1;
    for (const frame* f = t->frames; f < t->frames + ranks; f++) {
        const indel_track* track = &f->track;
        if (track->held_to - track->held_from < 2 * length)
            continue;
        usable[count++] = f;
        drift += track->path[(track->held_to - 1) / INDEL_TILE].drift -
                 track->path[track->held_from / INDEL_TILE].drift;
        positions += track->held_to - track->held_from - INDEL_TILE / 2;
    }
    if (count == 0 || !(t->learning || t->view.history->soft))
        return;

    indel_piece pieces[INDEL_PIECES];
    for (int i = 0; i < INDEL_PIECES; i++) {
        const frame* f = usable[i * count / INDEL_PIECES];
        const uint32_t choices = (uint32_t)(f->track.held_to - f->track.held_from - length);
        const int64_t j = f->track.held_from + indel_random_below(&t->random, choices);
        pieces[i] =
            (indel_piece){f->priors + j, place_of(f, j, f->track.path[j / INDEL_TILE].drift)};
    }
    const double slope = bounded_slope((double)drift / (double)positions);
    indel_estimator_update(t->estimator, &t->view, pieces, slope, t->learning, gain, &t->estimate);
}

void indel_tracker_fit(indel_tracker* tracker, int64_t index)
{
    indel_tracker* t = tracker;
    if (t->learning)
        t->estimate.model = indel_any_channel;
    t->estimate.llr_scale = indel_estimator_guess_scale(t->estimator, &t->view, t->frames->start);
    for (int rank = 0; rank <= t->last; rank++)
        t->frames[rank].due = rank == 0;
    run_pass(t, index);
    for (int round = 0; round < FITTING_ROUNDS; round++)
        learn(t, 1, round < 3 ? 1 : 1.0 / (round - 1));
    t->frames->loaded = false; /* the scale has changed */
    for (int rank = 1; rank <= t->last; rank++)
        t->frames[rank].start = indel_tracker_position(t, rank);
}

/* Long frames are only tracked by the passes, and then detected in segments along their tracks. The
 * margins are the smallest that cost the decoder no iterations. */
static size_t follow_tracks(indel_tracker* t, int64_t index)
{
    const indel_model* m = &t->estimate.model;
    for (int rank = 0; rank <= t->last; rank++) {
        frame* f = &t->frames[rank];
        if (f->settled)
            continue;
        const bool sure =
            indel_pilots_share(t->pilots, index + rank) >= 0.25 && held_throughout(t, f);
        const int margin = 1 + (int)((sure ? 16 : 70) * sqrt(m->p_ins + m->p_del + m->p_sub));
        indel_segments_follow(t->pilots->segments, index + rank, f->samples, t->room, &f->track,
                              margin);
        f->settled = sure && f->loaded;
    }
    return indel_pilots_detect_segments(t->pilots, index, m);
}

uint64_t indel_tracker_detect(indel_tracker* tracker, int64_t index, bool again)
{
    indel_tracker* t = tracker;
    const int ranks = again ? t->last + 1 : t->last;
    for (int64_t j = 0; !t->pilots->segments && j < t->n; j++)
        t->pilots->wire[j] = 1;
    t->wary = again ? WARY_FOR : t->wary - (t->wary > 0);
    for (int rank = 0; rank <= t->last; rank++) {
        t->frames[rank].due = rank < ranks && (again || !t->frames[rank].settled);
        t->frames[rank].wide = t->wary > 0;
    }
    t->credit = (int)indel_min(t->credit + (again ? 2 * PASS_COST : 1), full_credit(t));

    const int sparse = again ? ranks : ranks - (t->last + 1) / 8;
    uint64_t detections = run_pass(t, index);
    for (; plan_pass(t, ranks, sparse); t->credit -= PASS_COST)
        detections += run_pass(t, index);
    if (t->pilots->segments)
        detections = follow_tracks(t, index);
    learn(t, (3 * t->last + 3) / 4, 0);
    return detections;
}

void indel_tracker_advance(indel_tracker* tracker)
{
    frame* frames = tracker->frames;
    frame oldest = frames[0];
    for (int rank = 0; rank < tracker->last; rank++)
        frames[rank] = frames[rank + 1];
    forget(&oldest);
    oldest.start = frames[tracker->last - 1].start + usual_length(tracker, tracker->n);
    frames[tracker->last] = oldest;
}
