#include "bare/path.h"

#include "support/numbers.h"
#include <math.h>
#include <stdlib.h>

static const float STANDARD_ERRORS = 3; /* in a reach */
static const float TURN_DOUBT = 0.01F;
static const float JUMP = 16;    /* symbols */
static const float FADED = 1.2F; /* the logarithm of noise over signal */

void indel_path_init(indel_path* path, const indel_pilots* pilots, indel_pool* pool)
{
    *path = (indel_path){.capacity = pilots->capacity, .pilots = pilots};
    path->waypoints = indel_pool_reserve(pool, path->capacity, sizeof *path->waypoints);
    path->settled = indel_pool_reserve(pool, path->capacity, sizeof *path->settled);
}

static void put(indel_path* path, int64_t tile, indel_waypoint waypoint)
{
    *indel_path_at(path, tile) = waypoint;
    *indel_path_settled(path, tile) = false;
}

static void put_gap(indel_path* path, int64_t tile, int64_t position)
{
    put(path, tile, (indel_waypoint){.position = position});
}

void indel_path_start(indel_path* path, int64_t tile, indel_waypoint waypoint)
{
    indel_poison(path->waypoints);
    indel_poison(path->settled);
    path->low = tile;
    path->high = tile + 1;
    put(path, tile, waypoint);
}

void indel_path_cover(indel_path* path, indel_window window)
{
    const int length = path->pilots->length;
    for (; path->low > window.low; path->low--)
        put_gap(path, path->low - 1, indel_path_at(path, path->low)->position - length);
    for (; path->high < window.high; path->high++)
        put_gap(path, path->high, indel_path_at(path, path->high - 1)->position + length);
    const int64_t behind = 8; /* tiles are kept to start from */
    path->low = indel_max(path->low, window.low - (window.direction > 0 ? behind : 0));
    path->high = indel_min(path->high, window.high + (window.direction > 0 ? 0 : behind));
}

void indel_path_cut(indel_path* path, int64_t tile)
{
    const indel_window window = {path->low, path->high, 1};
    path->high = indel_max(tile, path->low) + 1;
    if (tile < path->low)
        put_gap(path, path->low, indel_path_at(path, path->low)->position);
    indel_path_cover(path, window);
}

int64_t indel_path_skip_settled(const indel_path* path, indel_window window, int64_t tile)
{
    while (indel_window_has(window, tile) && *indel_path_settled(path, tile))
        tile += window.direction;
    return tile;
}

void indel_path_unsettle(indel_path* path, indel_window window)
{
    for (int64_t tile = window.low; tile < window.high; tile++) {
        indel_waypoint* waypoint = indel_path_at(path, tile);
        *indel_path_settled(path, tile) = false;
        waypoint->served = 0;
        if (waypoint->coasted && waypoint->hold == INDEL_SURE) {
            waypoint->hold = INDEL_HELD;
            waypoint->reach = 1;
        }
        waypoint->coasted = false;
    }
}

bool indel_has_faded(const indel_waypoint* waypoint)
{
    return waypoint->gain.of[INDEL_NOISE] - 2 * waypoint->gain.of[INDEL_LEVEL] > FADED;
}

bool indel_path_is_unbroken(const indel_path* path, int64_t low, int64_t high)
{
    for (int64_t tile = low; tile < high; tile++)
        if (!indel_path_has_found(path, tile) || !indel_path_has_found(path, tile + 1) ||
            llabs(indel_path_at(path, tile + 1)->position - indel_path_at(path, tile)->position -
                  path->pilots->length) > INDEL_TILE)
            return false;
    return true;
}

void indel_crossing_at(const indel_burst* burst, const indel_band* band, int64_t tile,
                       const indel_waypoint* waypoint, indel_tile_room* room,
                       indel_crossing* crossing)
{
    const indel_alphabet* alphabet = band->alphabet;
    const indel_history* history = burst->history;
    const int64_t width = (int64_t)band->drifts * alphabet->bits;
    const int64_t first = waypoint->position - width / 2;
    const bool suspect =
        history->hinted && indel_history_is_suspect(history, waypoint->position + INDEL_TILE / 2);
    *crossing = (indel_crossing){.gain = &waypoint->gain,
                                 .priors = indel_pilots_priors(burst->pilots, tile),
                                 .turn = waypoint->turn,
                                 .suspicion = suspect && band->loss > 0 ? 1 / band->loss : 1};
    if (alphabet->points)
        crossing->samples = indel_history_symbols(
            history, first, indel_padded(indel_tile_symbols(alphabet) + band->drifts),
            room->symbols);
    else
        crossing->samples =
            indel_history_weigh(history, burst->model, first, INDEL_TILE + width, room->bits);
}

indel_waypoint indel_waypoint_near(indel_waypoint waypoint)
{
    return (indel_waypoint){.position = waypoint.position,
                            .hold = INDEL_HELD,
                            .reach = 8,
                            .turning = true,
                            .turn = waypoint.turn,
                            .pilots = INDEL_TILE,
                            .gain = waypoint.gain};
}

/* Within a tile, the drift strays from a straight line as a Brownian bridge does. */
void indel_waypoint_refine(indel_waypoint* waypoint, const indel_link_model* model,
                           const indel_summary* summary, float entry)
{
    waypoint->position += model->alphabet->bits * indel_round_off((entry + summary->mean) / 2);
    waypoint->reach = fabsf(summary->mean - entry) / 2 +
                      STANDARD_ERRORS * sqrtf(summary->variance + indel_tile_spread(model) / 4);
    waypoint->turn = (uint8_t)summary->turn;
    waypoint->turning = summary->turn_doubt > TURN_DOUBT;
}

indel_events indel_path_count(const indel_burst* burst, indel_window window,
                              indel_event_counter* counter)
{
    const int bits = burst->model->alphabet->bits, length = burst->pilots->length;
    const float slope = indel_tile_slope(burst->model);
    const float spread = indel_tile_spread(burst->model);
    indel_events events = {0};
    for (; indel_window_has(window, counter->next); counter->next += window.direction) {
        const indel_waypoint* here = indel_path_at(burst->path, counter->next);
        if (here->hold < INDEL_HELD)
            continue;
        const indel_waypoint* last = &counter->last;
        const int64_t tiles = window.direction * (counter->next - counter->last_tile);
        const float drift =
            (float)(window.direction * (here->position - last->position) - tiles * length) /
            (float)bits;
        if (last->hold != INDEL_GAP) {
            const bool jumped = fabsf(drift - slope * (float)tiles) >
                                JUMP + 2 * STANDARD_ERRORS * sqrtf(spread * (float)tiles);
            events.symbols += (float)length / (float)bits;
            events.drift += tiles == 1 && !jumped ? drift : slope;
            events.turns += (float)(!here->turning && !last->turning && here->turn != last->turn);
            events.losses += (float)(tiles > 1);
            events.jumps += (float)jumped;
        }
        const indel_waypoint before = *last;
        counter->last = *here;
        if (here->turning && before.hold != INDEL_GAP) { /* the last sure turn stands */
            counter->last.turn = before.turn;
            counter->last.turning = before.turning;
        }
        counter->last_tile = counter->next;
    }
    return events;
}
