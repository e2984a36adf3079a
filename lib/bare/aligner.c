#include "bare/aligner.h"

#include "support/numbers.h"
#include "symbols/probe.h"
#include <math.h>
#include <stdlib.h>

enum {
    RETRACED = 64,  /* the most tiles that are retraced without gaining on what is there */
    FADE = 32,      /* tiles; being lost for longer is more likely a long jump */
    SAME_PLACE = 4, /* tiles */
    FAR_PILOTS = INDEL_TILE / 8,
    MARGIN = INDEL_TILE + 32 /* samples past a tile's position, without which it is not crossed */
};

static const float LOCKED = 12;    /* nats, which noise gains once in 160,000 tries */
static const float SIGHTED = 6.5F; /* nats, for a probe's sighting to be tested */
static const float FADED = 1.2F; /* the logarithm of noise over signal, past which a gain is lost */
static const float LOOSE = 12;   /* a path with more reach than this may have strayed */
static const float MORE_PILOTS = 1.24F; /* times as many, which make another try worth while */

/* Pilots for each slip, with fewer than which... */
static const float FIRM_PILOTS = 2;         /* a tracker can stray and not know it */
static const float SEARCHING_PILOTS = 1.4F; /* a search is slow, and left to a thorough alignment */
static const float FEWEST_PILOTS = 0.8F;    /* a test comes to no verdict */

void indel_aligner_forget(indel_aligner* aligner)
{
    aligner->vain_count = 0;
}

void indel_aligner_start(indel_aligner* aligner, const indel_burst* burst, indel_window window,
                         bool thorough)
{
    aligner->burst = burst;
    aligner->window = window;
    aligner->thorough = thorough;
    aligner->next = indel_window_first(window);
    aligner->firm_pilots = FIRM_PILOTS * indel_tile_spread(burst->model);
    aligner->tracking = false;
}

static indel_waypoint* at(const indel_aligner* a, int64_t tile)
{
    return indel_path_at(a->burst->path, tile);
}

static int pilots_at(const indel_aligner* a, int64_t tile)
{
    return indel_pilots_at(a->burst->pilots, tile)->count;
}

/* A link may have grown worse than its model. Assuming so costs the tracker little. */
static indel_link_model cautious(const indel_aligner* a)
{
    indel_link_model model = *a->burst->model;
    model.rates.p_ins += 0.001;
    model.rates.p_del += 0.001;
    model.rates.p_sub = fmax(model.rates.p_sub, 0.005);
    model.pace = (indel_pace){2 * model.pace.phase + 1e-6F, 2 * model.pace.level + 1e-6F};
    return model;
}

static void start_tracker(const indel_aligner* a, indel_tracker* tracker, int direction,
                          int64_t tile)
{
    const indel_link_model model = cautious(a);
    indel_tracker_start(tracker, a->burst, &model, direction, tile, at(a, tile));
}

static void lock(indel_aligner* a, int64_t tile)
{
    a->locked = tile;
    a->floor = at(a, tile)->position;
    a->evidence = 0;
    a->lapsed = a->adrift = false;
    a->patience = 2;
}

/* Goes back from a tile that is held to where the lock was lost, and takes the new path as far as
 * it gains most on the old. */
static void retrace(const indel_aligner* a, int64_t tile)
{
    indel_tracker back;
    start_tracker(a, &back, -a->tracker.direction, tile);
    indel_waypoint pending[RETRACED];
    float gain = 0;
    for (int count = 0; back.tile != a->locked && count < RETRACED && gain > -LOCKED;) {
        const float before = at(a, back.tile)->evidence;
        pending[count] = indel_tracker_step(&back);
        gain += pending[count++].evidence - before;
        for (int i = 0; gain > 0 && i < count; i++)
            *at(a, back.tile - back.direction * (count - i)) = pending[i];
        count = gain > 0 ? 0 : count;
        gain = fminf(gain, 0);
    }
}

/* Whether the tracker's next tile may be at this position, as the gap's ends allow. */
static bool is_possible(const indel_aligner* a, int64_t position)
{
    const int direction = a->tracker.direction;
    return position >= -INDEL_TILE && position < a->burst->history->end &&
           direction * (position - a->floor) > -INDEL_TILE &&
           (!a->closed || direction * (at(a, a->end)->position - position) > -INDEL_TILE);
}

/* If the next tiles are near this position, the tracker goes on from there. */
static bool test(indel_aligner* a, int64_t position, indel_gain gain)
{
    indel_tracker* t = &a->tracker;
    if (!is_possible(a, position))
        return false;
    indel_tracker trial;
    indel_tracker_start_test(&trial, a->burst, &t->model, t->direction, t->tile, position, gain);
    indel_waypoint last = {0};
    while (trial.tile != a->end && llabs(trial.tile - t->tile) < INDEL_LONGEST_TEST &&
           indel_tracker_verdict(&trial) == INDEL_UNTOLD)
        last = indel_tracker_step(&trial);
    if (indel_tracker_verdict(&trial) != INDEL_PRESENT)
        return false;
    for (int64_t tile = t->tile; tile != trial.tile; tile += t->direction)
        *at(a, tile) = (indel_waypoint){.position = last.position,
                                        .pilots = (uint8_t)pilots_at(a, tile),
                                        .aligned = true,
                                        .gain = last.gain};
    const int64_t found = trial.tile - t->direction;
    *at(a, found) = last;
    retrace(a, found);
    lock(a, found);
    start_tracker(a, t, t->direction, found);
    return true;
}

static bool was_vain(const indel_aligner* a, indel_far_search next)
{
    for (size_t i = 0; i < a->vain_count && i < INDEL_VAIN_SEARCHES; i++) {
        const indel_far_search* past = &a->vain[i];
        if (past->direction == next.direction && llabs(past->tile - next.tile) <= SAME_PLACE &&
            llabs(past->bound - next.bound) < INDEL_TILE && next.worth <= MORE_PILOTS * past->worth)
            return true;
    }
    return false;
}

/* Nearest first. A jump need not be of whole bytes, but it keeps pairs together. */
static bool test_everywhere(indel_aligner* a, int64_t reach)
{
    const indel_link_model* model = &a->tracker.model;
    const int offsets = model->alphabet->bits / model->alphabet->alignment;
    const int64_t expected = a->tracker.position, stride = 2 * indel_tracker_span(model);
    const indel_gain none = {0};
    for (int64_t away = 0; away <= reach; away += stride)
        for (int odd = 0; odd < offsets; odd++)
            if (test(a, expected - away + odd, none) ||
                (away > 0 && test(a, expected + away + odd, none)))
                return true;
    return false;
}

/* However many it sights, the tests are no more than a search without probes makes. */
static bool test_sightings(indel_aligner* a, const indel_probe* probe, int64_t from, int64_t to)
{
    indel_sighting seen;
    for (int64_t tests = 3 + (to - from) / (2 * INDEL_TILE);
         tests-- > 0 &&
         indel_probe_find(probe, a->burst->kernels, a->burst->history, from, to, SIGHTED, &seen);
         from = seen.position + 1)
        if (seen.alphabet == probe->alphabet && test(a, seen.position, seen.gain))
            return true;
    return false;
}

static indel_probe probe_at(const indel_aligner* a, float spin)
{
    const indel_tracker* t = &a->tracker;
    const int64_t tiles = indel_min(llabs(a->end - t->tile), INDEL_LONGEST_TEST);
    return indel_pilots_probe(a->burst->pilots, t->model.alphabet, spin, t->tile,
                              t->direction * tiles);
}

/* After a jump the gain is unknown too, so only what a probe sights is tested. The path may also be
 * where it was, behind a carrier loop that spins. */
static bool test_probed(indel_aligner* a, int64_t reach)
{
    const int64_t expected = a->tracker.position;
    indel_probe probe = probe_at(a, at(a, a->locked)->gain.of[INDEL_SPIN]);
    for (int64_t near = 0, far = INDEL_TILE; near < reach;
         near = far, far = indel_min(2 * far, reach))
        if (test_sightings(a, &probe, expected - far, expected - near) ||
            test_sightings(a, &probe, expected + near, expected + far))
            return true;
    for (int i = 1; i < 18; i++) {
        probe = probe_at(a, 0.05F * (float)(i % 2 ? i / 2 : -i / 2));
        if (test_sightings(a, &probe, expected - INDEL_TILE, expected + INDEL_TILE))
            return true;
    }
    return false;
}

static void search(indel_aligner* a, int64_t reach)
{
    const indel_link_model* model = &a->tracker.model;
    const bool far = reach == a->burst->history->jump;
    const indel_far_search next = {
        a->tracker.tile, a->closed ? at(a, a->end)->position : a->burst->history->end,
        a->tracker.direction, indel_pilots_worth(a->burst->pilots, a->tracker.tile)};
    const float least = a->thorough ? FEWEST_PILOTS : SEARCHING_PILOTS;
    if (next.worth <= least * indel_tile_spread(model) || (far && was_vain(a, next)))
        return;
    const bool found = (model->alphabet->points ? test_probed : test_everywhere)(a, reach);
    if (far && !found)
        a->vain[a->vain_count++ % INDEL_VAIN_SEARCHES] = next;
}

static bool has_faded(const indel_waypoint* waypoint)
{
    return waypoint->gain.of[INDEL_NOISE] - 2 * waypoint->gain.of[INDEL_LEVEL] > FADED;
}

static bool is_loose(const indel_aligner* a, int64_t tile)
{
    const indel_waypoint* here = at(a, tile);
    return here->hold == INDEL_GAP || here->reach > LOOSE || here->tentative || has_faded(here) ||
           (here->hold == INDEL_HELD && (float)here->pilots < a->firm_pilots);
}

static bool is_due(const indel_aligner* a, int64_t tile)
{
    return a->thorough || !at(a, tile)->aligned ||
           (float)pilots_at(a, tile) > MORE_PILOTS * (float)at(a, tile)->pilots;
}

/* Starts from the end that has more pilots, unless only the other is held. */
static void open_gap(indel_aligner* a, int64_t before, int64_t after)
{
    const indel_path* path = a->burst->path;
    const bool reversed = !indel_path_has_found(path, before) && indel_path_has_found(path, after);
    const int direction = reversed ? -a->window.direction : a->window.direction;
    const int64_t from = reversed ? after : before;
    const bool anchored = indel_path_has_found(path, from);
    a->end = reversed ? before : after;
    a->closed = indel_path_has_found(path, a->end);
    if (!anchored)
        *at(a, from) = (indel_waypoint){.position = at(a, from + direction)->position -
                                                    direction * a->burst->pilots->length,
                                        .turning = true,
                                        .gain = at(a, from + direction)->gain};
    start_tracker(a, &a->tracker, direction, from);
    lock(a, from);
    a->lapsed = !anchored;
    a->floor -= anchored ? 0 : direction * a->burst->history->jump;
    a->far_search = a->thorough && !a->closed;
    a->tracking = true;
}

static bool find_gap(indel_aligner* a)
{
    const int direction = a->window.direction;
    for (; indel_window_has(a->window, a->next); a->next += direction) {
        const int64_t before = a->next - direction;
        bool due = false;
        for (; indel_window_has(a->window, a->next) && is_loose(a, a->next); a->next += direction)
            due = due || is_due(a, a->next);
        if (due) {
            open_gap(a, before, a->next);
            return true;
        }
    }
    return false;
}

/* Among few pilots, noise can pass for a path with more doubt than the slips account for. */
static bool is_adrift(const indel_aligner* a, const indel_waypoint* waypoint)
{
    return waypoint->hold == INDEL_GAP || has_faded(waypoint) ||
           waypoint->reach > LOOSE + 4 * indel_tile_spread(a->burst->model);
}

static void track(indel_aligner* a)
{
    const int64_t tile = a->tracker.tile;
    const indel_waypoint* here = at(a, tile);
    *at(a, tile) = indel_tracker_step(&a->tracker);
    a->evidence = fmaxf(0, a->evidence + here->evidence);
    a->lapsed |= is_adrift(a, here);
    a->adrift = a->tracker.belief.lost > 0.5F || is_adrift(a, here);
    at(a, tile)->tentative = a->lapsed;
    const int64_t distance = llabs(tile - a->locked);
    if (!a->adrift && a->evidence > LOCKED) {
        at(a, tile)->tentative = false;
        if (a->lapsed)
            retrace(a, tile);
        lock(a, tile);
    } else if (a->adrift && distance >= a->patience && a->tracker.tile != a->end) {
        a->patience = distance + indel_min(distance, (a->window.high - a->window.low) / 8 + 1);
        search(a, distance < FADE ? 2 * distance * INDEL_TILE : a->burst->history->jump);
    }
}

/* Other searches make do with the samples that are there. This one waits for more. */
static bool wants_far_search(const indel_aligner* a)
{
    const int64_t long_enough = indel_min(FADE, (a->window.high - a->window.low) / 4);
    return a->far_search && a->adrift && llabs(a->tracker.tile - a->locked) > long_enough &&
           pilots_at(a, a->tracker.tile) >= FAR_PILOTS;
}

/* Asking for a frame at a time, it cannot ask for much more than the burst has. */
static int64_t samples_for_gap(const indel_aligner* a)
{
    const int64_t n = (int64_t)a->burst->pilots->scheme->n;
    const int64_t tiles = indel_min(a->end - a->tracker.tile - 1, n / INDEL_TILE);
    const indel_link_model* model = a->burst->model;
    const float length = INDEL_TILE + indel_tile_slope(model) * (float)model->alphabet->bits;
    return a->tracker.position + (int64_t)((float)tiles * length) + MARGIN + n / 16;
}

int64_t indel_aligner_run(indel_aligner* aligner, bool final)
{
    indel_aligner* a = aligner;
    const indel_tracker* t = &a->tracker;
    const int64_t end = final ? INT64_MAX : a->burst->history->end;
    while (a->tracking || find_gap(a)) {
        const bool reads_ahead = t->direction > 0 && !a->closed;
        const int64_t far = t->position + a->burst->history->jump + 8 * INDEL_TILE;
        if (t->tile == a->end) {
            if (a->closed)
                retrace(a, a->end);
            a->tracking = false;
        } else if (reads_ahead && t->position + MARGIN > end) {
            return samples_for_gap(a);
        } else if (!wants_far_search(a)) {
            track(a);
        } else if (reads_ahead && far > end) {
            return far;
        } else {
            search(a, a->burst->history->jump);
            a->far_search = !a->adrift;
        }
    }
    return 0;
}
