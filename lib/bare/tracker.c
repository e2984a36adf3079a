#include "bare/tracker.h"

#include "support/numbers.h"
#include <math.h>

/* In noise, evidence ever passes x with a probability below exp(-x), and with the pilots there it
 * falls below -x as seldom. So these need no tuning. */
static const double PRESENT = 23.1;
static const double ABSENT = -4.6;

/* Turns that are rarer than this halve the work by being left to a search. */
static const double RARE_TURNS = 3e-6;

/* With more slips than this in a tile, a path among few pilots may wander far before it shows. */
static const float WANDERING = 1;

enum { SPIN_PILOTS = INDEL_TILE / 4 }; /* with fewer, turns are too unsure to tell a spin */

/* It crosses one tile at a time, which a band of fewer than 64 cells is not made for. */
static indel_band band_for(const indel_link_model* model, bool turning)
{
    const bool wandering = indel_tile_spread(model) > WANDERING;
    float reach = !wandering ? 31 : model->rough ? 40 : INFINITY;
    if (model->rough && !wandering)
        reach /= (float)(turning ? model->alphabet->turns : model->alphabet->fewest_turns);
    return indel_link_band(model, reach, turning);
}

static void start(indel_tracker* t, const indel_burst* burst, const indel_link_model* model,
                  int direction, int64_t tile, int64_t position, indel_band band)
{
    t->burst = burst;
    t->model = *model;
    t->band = band;
    t->turn = t->turned = 0;
    t->direction = direction;
    t->tile = tile;
    t->position = position;
    t->move = 0;
    t->drift = 0;
    t->evidence = 0;
    t->filter = (indel_gain_filter){0};
}

/* Centres the band on where the drift should be in the middle of the next tile. */
static void move_on(indel_tracker* t)
{
    const float half = (float)t->direction * indel_tile_slope(&t->model) / 2;
    t->move = indel_round_off(t->drift + half);
    t->drift -= (float)t->move;
    t->position += t->direction * t->burst->pilots->length + t->move * t->model.alphabet->bits;
    t->tile += t->direction;
    if (t->model.alphabet->points)
        indel_gain_filter_move(&t->filter, t->model.pace,
                               t->direction * indel_tile_symbols(t->model.alphabet));
}

void indel_tracker_start(indel_tracker* tracker, const indel_burst* burst,
                         const indel_link_model* model, int direction, int64_t tile,
                         const indel_waypoint* waypoint)
{
    /* A gain that has been lost may lock again in any turn. */
    const bool turning = waypoint->turning || model->p_turn > RARE_TURNS || model->alphabet->points;
    start(tracker, burst, model, direction, tile, waypoint->position, band_for(model, turning));
    tracker->turn = waypoint->turn;
    indel_belief_around(&tracker->band, waypoint->reach / 2 + 0.1F,
                        waypoint->turning ? -1 : waypoint->turn, &tracker->belief);
    if (waypoint->hold == INDEL_GAP)
        tracker->belief = (indel_belief){.lost = 1};
    if (model->alphabet->points)
        tracker->filter = burst->path ? indel_gains_up_to(burst, tile, direction)
                                      : indel_gain_filter_from(waypoint->gain);
    tracker->drift = (float)direction * indel_tile_slope(model) / 2;
    move_on(tracker);
}

void indel_tracker_start_test(indel_tracker* tracker, const indel_burst* burst,
                              const indel_link_model* model, int direction, int64_t tile,
                              int64_t position, indel_gain gain)
{
    start(tracker, burst, model, direction, tile, position, indel_link_band(model, INFINITY, true));
    tracker->band.loss = 0;
    tracker->filter = indel_gain_filter_from(gain);
    indel_belief_around(&tracker->band, INFINITY, -1, &tracker->belief);
}

int64_t indel_tracker_span(const indel_link_model* model)
{
    const indel_band band = indel_link_band(model, INFINITY, true);
    return (int64_t)model->alphabet->bits * band.drifts * 3 / 8;
}

/* Two like turns in a row are a spin, which the trellis has been following in steps. */
static void note_turn(indel_tracker* t, indel_waypoint* waypoint)
{
    const indel_alphabet* alphabet = t->model.alphabet;
    const int turns = alphabet->turns,
              turned = (waypoint->turn - t->turn + turns + turns / 2) % turns - turns / 2;
    const bool spins = alphabet->points && turns > 2 && turned != 0 && turned * t->turned > 0 &&
                       waypoint->pilots >= SPIN_PILOTS;
    t->turn = waypoint->turn;
    t->turned = spins ? 0 : turned;
    waypoint->turned = turned != 0 && !spins;
    if (!spins)
        return;
    const float angle = INDEL_FULL_TURN * (float)turned / (float)turns;
    waypoint->gain.of[INDEL_PHASE] -= angle / 2;
    waypoint->gain.of[INDEL_SPIN] +=
        (float)t->direction * angle / (float)indel_tile_symbols(alphabet);
    t->filter = indel_gain_filter_from(waypoint->gain);
    waypoint->gain = t->filter.gain;
}

static void follow_gain(indel_tracker* t, indel_waypoint* waypoint)
{
    indel_demapping demapping;
    if (!indel_gains_measure(t->burst, t->tile, waypoint, &demapping))
        waypoint->hold = INDEL_GAP;
    indel_gain_filter_take(&t->filter, &waypoint->measure);
    waypoint->gain = t->filter.gain;
}

indel_waypoint indel_tracker_step(indel_tracker* tracker)
{
    indel_tracker* t = tracker;
    indel_waypoint waypoint = {.position = t->position,
                               .turn = (uint8_t)t->turn,
                               .pilots = (uint8_t)indel_pilots_count(t->burst->pilots, t->tile),
                               .aligned = true,
                               .gain = t->filter.gain};
    indel_tile_room room;
    indel_round round;
    round.known = indel_pilots_known(t->burst->pilots, t->tile);
    round.wanted = (indel_mask){{0, 0}};
    round.kept = NULL;
    round.count = 1;
    indel_crossing crossing;
    round.slots[0] = &crossing;
    indel_crossing_at(t->burst, &t->band, t->tile, &waypoint, &room, &crossing);
    crossing.move = t->move;
    crossing.from = crossing.to = &t->belief;
    const bool was_held = t->belief.lost < 0.5F;
    t->burst->kernels->cross(&t->band, &round, t->direction);

    indel_summary* found = &crossing.summary;
    found->turn = t->band.turns > 1 ? found->turn : t->turn;
    const bool held = found->lost < 0.5F;
    waypoint.hold = found->lost < 0.9F ? INDEL_HELD : INDEL_GAP;
    waypoint.evidence = logf(t->belief.gain + 1e-30F);
    if (waypoint.hold == INDEL_HELD)
        indel_waypoint_refine(&waypoint, &t->model, found, was_held ? t->drift : found->mean);
    note_turn(t, &waypoint);
    if (t->model.alphabet->points)
        follow_gain(t, &waypoint);
    t->drift = held ? found->mean : t->drift + (float)t->direction * indel_tile_slope(&t->model);
    t->evidence += waypoint.evidence;
    move_on(t);
    return waypoint;
}

indel_verdict indel_tracker_verdict(const indel_tracker* tracker)
{
    return tracker->evidence > PRESENT  ? INDEL_PRESENT
           : tracker->evidence < ABSENT ? INDEL_ABSENT
                                        : INDEL_UNTOLD;
}
