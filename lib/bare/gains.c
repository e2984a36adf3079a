#include "bare/gains.h"

#include "support/numbers.h"
#include <math.h>
#include <stdlib.h>

enum {
    MEMORY = 128,  /* tiles that a filter is led up by, and that the pace is judged on */
    SMALL_JUMP = 8 /* symbols; after a longer one, the phase is anywhere */
};

static const float LOST_TRUST = 0.3F; /* a fade hides the pilots, and does not move them */
static const float REFUTED = -12;     /* nats */
static const float MOST_STRAYS = 0.4F;
static const float PACE_STEP = 1.7F, SLOWEST = 1e-7F, FASTEST = 3e-3F;

static float turn_of(const indel_alphabet* alphabet)
{
    return INDEL_FULL_TURN / (float)alphabet->turns;
}

/* The chance that a symbol lies where the waypoint puts it, and in its turn. */
static float trust_in(const indel_waypoint* waypoint)
{
    if (waypoint->turned)
        return 0;
    switch (waypoint->hold) {
    case INDEL_SURE:
        return 1 - waypoint->doubt / 2;
    case INDEL_TENTATIVE:
    case INDEL_HELD:
        return 1 / (1 + waypoint->reach / 2);
    default:
        return LOST_TRUST;
    }
}

bool indel_gains_measure(const indel_burst* burst, int64_t tile, indel_waypoint* waypoint,
                         indel_demapping* demapping)
{
    const indel_alphabet* alphabet = burst->model->alphabet;
    const float turned = turn_of(alphabet) * (float)waypoint->turn;
    indel_symbol room[INDEL_TILE];
    demapping->alphabet = alphabet;
    demapping->symbols = indel_history_symbols(burst->history, waypoint->position,
                                               indel_padded(indel_tile_symbols(alphabet)), room);
    demapping->priors = indel_pilots_priors(burst->pilots, tile);
    demapping->gain = waypoint->gain;
    demapping->gain.of[INDEL_PHASE] += turned;
    demapping->trust = trust_in(waypoint) * (float)(1 - 2 * fmin(burst->model->rates.p_sub, 0.45));
    burst->kernels->demap(demapping);
    demapping->symbols = NULL;
    waypoint->measure = demapping->measure;
    waypoint->measure.of[INDEL_PHASE] -= turned;
    /* Only pilots tell noise from a gain that is wrong. */
    const float known =
        demapping->trust * (float)indel_pilots_count(burst->pilots, tile) / INDEL_TILE;
    waypoint->measure.weights[INDEL_NOISE] *= known * known;
    return demapping->evidence > REFUTED && demapping->strays < MOST_STRAYS;
}

/* Whether this tile is held, and the gain goes on into it from the one before. */
static bool continues(const indel_burst* burst, int64_t tile, int direction)
{
    const indel_path* path = burst->path;
    if (!indel_path_holds(path, tile) || !indel_path_holds(path, tile - direction))
        return false;
    const int64_t apart =
        indel_path_at(path, tile)->position - indel_path_at(path, tile - direction)->position;
    return llabs(direction * apart - burst->pilots->length) <=
           SMALL_JUMP * burst->model->alphabet->bits;
}

/* The whole turns by which a tile's phase differs from that of the one before. */
static int turns_into(const indel_burst* burst, int64_t tile, int direction)
{
    const indel_alphabet* alphabet = burst->model->alphabet;
    const indel_gain* before = &indel_path_at(burst->path, tile - direction)->gain;
    const float expected =
        before->of[INDEL_PHASE] +
        before->of[INDEL_SPIN] * (float)(direction * indel_tile_symbols(alphabet));
    const float phase = indel_path_at(burst->path, tile)->gain.of[INDEL_PHASE];
    return indel_round_off(indel_wrapped(phase - expected) / turn_of(alphabet));
}

/* Moves those from the tile's phase to its turn, where a loop's slip belongs. Returns whether there
 * were any. */
static bool unwrap(const indel_burst* burst, int64_t tile)
{
    const indel_alphabet* alphabet = burst->model->alphabet;
    indel_waypoint* waypoint = indel_path_at(burst->path, tile);
    const int turns = turns_into(burst, tile, 1);
    waypoint->gain.of[INDEL_PHASE] -= (float)turns * turn_of(alphabet);
    waypoint->measure.of[INDEL_PHASE] -= (float)turns * turn_of(alphabet);
    waypoint->turn = (uint8_t)((waypoint->turn + turns) & (alphabet->turns - 1));
    return turns % alphabet->turns != 0;
}

/* Brings the filter to a tile, whose measure it has yet to take. */
static void arrive(const indel_burst* burst, indel_gain_filter* filter, indel_pace pace,
                   int64_t tile, int direction, bool first)
{
    if (first || !continues(burst, tile, direction))
        *filter = indel_gain_filter_from(indel_path_at(burst->path, tile)->gain);
    else
        indel_gain_filter_move(filter, pace,
                               direction * indel_tile_symbols(burst->model->alphabet));
}

indel_gain_filter indel_gains_up_to(const indel_burst* burst, int64_t tile, int direction)
{
    int64_t first = tile;
    while (llabs(tile - first) < MEMORY && continues(burst, first, direction) &&
           turns_into(burst, first, direction) == 0)
        first -= direction;
    indel_gain_filter filter;
    for (int64_t at = first; at != tile + direction; at += direction) {
        arrive(burst, &filter, burst->model->pace, at, direction, at == first);
        indel_gain_filter_take(&filter, &indel_path_at(burst->path, at)->measure);
    }
    return filter;
}

void indel_gains_smooth(const indel_burst* burst, indel_window window, indel_window part,
                        int64_t margin, indel_gain_filter* room)
{
    const indel_path* path = burst->path;
    const int64_t low = indel_max(window.low, part.low - margin);
    const int64_t high = indel_min(window.high, part.high + margin);
    if (part.low == part.high)
        return;
    bool turned = false; /* the tile before, so that the next must follow */
    for (int64_t tile = low; tile < (turned ? window.high : high); tile++)
        turned = continues(burst, tile, 1) && unwrap(burst, tile);
    indel_gain_filter filter;
    for (int64_t tile = low; tile < part.high; tile++) {
        if (!indel_path_holds(path, tile))
            continue;
        arrive(burst, &filter, burst->model->pace, tile, 1, tile == low);
        indel_gain_filter_take(&filter, &indel_path_at(path, tile)->measure);
        room[tile & (path->capacity - 1)] = filter;
    }
    for (int64_t tile = high - 1; tile >= part.low; tile--) {
        indel_waypoint* waypoint = indel_path_at(path, tile);
        if (!indel_path_holds(path, tile))
            continue;
        arrive(burst, &filter, burst->model->pace, tile, -1, tile == high - 1);
        indel_gain_filter_take(&filter, &waypoint->measure);
        if (tile < part.high)
            waypoint->gain = indel_gain_filters_join(&room[tile & (path->capacity - 1)], &filter,
                                                     &waypoint->measure);
    }
}

/* The log-likelihoods of the phases and of the levels, at so many times the model's pace. */
static indel_pace fit_at(const indel_burst* burst, indel_window window, float times)
{
    const indel_pace pace = {burst->model->pace.phase * times, burst->model->pace.level * times};
    indel_pace fit = {0, 0};
    indel_gain_filter filter;
    int64_t tile = indel_window_first(window);
    for (int i = 0; i < MEMORY && indel_window_has(window, tile); i++, tile += window.direction) {
        if (!indel_path_holds(burst->path, tile))
            continue;
        const indel_gain_measure* measure = &indel_path_at(burst->path, tile)->measure;
        arrive(burst, &filter, pace, tile, window.direction, i == 0);
        fit.phase += indel_gain_filter_fit(&filter, measure, INDEL_PHASE);
        fit.level += indel_gain_filter_fit(&filter, measure, INDEL_LEVEL);
        indel_gain_filter_take(&filter, measure);
    }
    return fit;
}

/* It takes a nat to go a whole step. */
static float stepped(float pace, float gained)
{
    const float next = pace * powf(PACE_STEP, fmaxf(-1, fminf(gained, 1)));
    return fmaxf(SLOWEST, fminf(next, FASTEST));
}

indel_pace indel_gains_fit_pace(const indel_burst* burst, indel_window window)
{
    const indel_pace slower = fit_at(burst, window, 1 / PACE_STEP);
    const indel_pace faster = fit_at(burst, window, PACE_STEP);
    return (indel_pace){stepped(burst->model->pace.phase, faster.phase - slower.phase),
                        stepped(burst->model->pace.level, faster.level - slower.level)};
}

double indel_gains_snr_db(const indel_burst* burst, indel_window window)
{
    double signal = 0, noise = 0;
    for (int64_t tile = window.low; tile < window.high; tile += 4)
        if (indel_path_has_found(burst->path, tile)) {
            const indel_gain* gain = &indel_path_at(burst->path, tile)->gain;
            signal += exp(2.0 * gain->of[INDEL_LEVEL]);
            noise += exp((double)gain->of[INDEL_NOISE]);
        }
    return signal > 0 ? 10 * log10(signal / noise) : NAN;
}
