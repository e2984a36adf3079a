/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adaptive coding and modulation, with prediction and hysteresis.
 *
 * A line is fitted to the recent SNR. Its slope brings older measurements up to date, so that a
 * channel that has improved is not judged by its past. If the latest SNR is falling, a setting must
 * also hold where that will be at the horizon: the time from a measurement to the end of the burst
 * that it ends. The return path's share of that is measured.
 *
 * A change costs about a latency of air time. So a setting is kept while it holds, unless one that
 * is clearly faster would hold for longer, with more to spare.
 *
 * In an outage nothing can be measured well. It falls back to a robust setting, and starts afresh
 * from what that shows. As in outer-loop link adaptation, each outage adds to a margin that then
 * dies away, so that it does not walk into every fade. */
#include "modem/rx/rate_control.h"

#include "base/dsp/waveform.h"
#include "code/dc/dc_scheme.h"
#include "modem/rx/parameters.h"
#include <math.h>

typedef struct {
    int stretches;
    double slope_db; /* for each symbol; 0 if a line does not explain the SNR */
} trend;

/* Sums for a least-squares line. */
typedef struct {
    double count, x, y, xx, xy, yy;
} moments;

static void add_centred(moments* all, moments run)
{
    all->xx += run.xx - run.x * run.x / run.count;
    all->xy += run.xy - run.x * run.y / run.count;
    all->yy += run.yy - run.y * run.y / run.count;
}

/* Over so many of the latest symbols. The SNR steps where the constellation changes, so each run of
 * one constellation has an intercept of its own. */
static trend trend_over(const indel_rate_control* c, const indel_advisor* a, double symbols)
{
    const indel_stretch* latest = indel_advisor_stretch(a, 0);
    const double from = fmax(c->outage_to, latest->heard_to - symbols);
    moments all = {0}, run = {0};
    int age = 0, mode = latest->mode;
    for (const indel_stretch* s; (s = indel_advisor_stretch(a, age)) && s->heard_to > from; age++) {
        if (s->mode != mode) {
            add_centred(&all, run);
            run = (moments){0};
            mode = s->mode;
        }
        const double x = s->heard_to - latest->heard_to, y = s->snr_db;
        run = (moments){run.count + 1,  run.x + x,      run.y + y,
                        run.xx + x * x, run.xy + x * y, run.yy + y * y};
    }
    add_centred(&all, run);
    const bool fits =
        age >= LEAST_TREND_STRETCHES && all.xy * all.xy > TREND_EXPLAINS * all.xx * all.yy;
    return (trend){age, fits ? all.xy / all.xx : 0};
}

static double latency_of(const indel_advisor* a, int mode, int profile)
{
    return a->profiles[profile].latency_bits / INDEL_MODE_TABLE[mode].bits;
}

static double rate_of(const indel_advisor* a, indel_advice setting)
{
    return setting.symbol_bits * a->profiles[indel_advisor_profile_of(a, setting)].net_rate;
}

/* A burst's first codeword is heard a latency after the burst's start, and the burst before it took
 * a latency of its own to end. What is left is the return path's. */
static void measure_return_delay(indel_rate_control* c, const indel_advisor* a)
{
    const int mode = indel_mode_with(c->advice.symbol_bits);
    const int profile = indel_advisor_profile_of(a, c->advice);
    const indel_stretch *first = NULL, *before;
    for (int age = 0; (before = indel_advisor_stretch(a, age)) && before->mode == mode &&
                      before->profile == profile;
         age++)
        first = before;
    c->is_heard = first != NULL;
    if (!first || !before || before->profile == INDEL_NONE)
        return;
    const double delay = first->heard_to - latency_of(a, mode, profile) -
                         latency_of(a, before->mode, before->profile) - c->changed_at;
    c->return_delay = fmin(fmax(0, delay), LONGEST_RETURN_SYMBOLS);
}

static double penalty_at(const indel_rate_control* c, double symbol)
{
    return c->penalty_db * exp((c->outage_to - symbol) / PENALTY_SYMBOLS);
}

/* For the present setting to be kept, or with `is_new` for one to be taken up. The lower rates'
 * frames are so long that a trend needs a longer span. */
static indel_outlook outlook_for(const indel_rate_control* c, const indel_advisor* a, bool is_new)
{
    const indel_stretch* latest = indel_advisor_stretch(a, 0);
    const int profile = latest->profile == INDEL_NONE ? INDEL_RADIO : latest->profile;
    const double latency = latency_of(a, latest->mode, profile);
    const double least_span = 2 * LEAST_TREND_STRETCHES * (profile < INDEL_RADIO) * latest->symbols;
    const trend past = trend_over(c, a, fmax(STEERING_MEMORY_SYMBOLS, least_span));
    const double recent_db = trend_over(c, a, fmax(RECENT_SYMBOLS, least_span)).slope_db;
    const double horizon = c->return_delay + latency + REACTION_SYMBOLS;
    return (indel_outlook){.stretches = past.stretches,
                           .slope_db = past.slope_db,
                           .spare_db = is_new ? HYSTERESIS_DB + penalty_at(c, latest->heard_to) : 0,
                           .is_falling = recent_db < 0,
                           .fall_db = fmax(0, -recent_db) * horizon * (is_new ? NEW_HORIZONS : 1)};
}

static void change(indel_rate_control* c, indel_advice advice, double symbol)
{
    c->advice = advice;
    c->changed_at = symbol;
    c->is_heard = false;
}

/* The lower rates have four times the latency, and so are slow to leave again. It goes down to them
 * only if `radio` would fail even with nothing more to spare. */
static indel_advice best_setting(const indel_rate_control* c, const indel_advisor* a)
{
    const indel_advice best = indel_advisor_advise(a, 0, outlook_for(c, a, true));
    const indel_advice slowest = {1, a->profiles[INDEL_RADIO].name, true};
    const bool goes_below = best.profile && rate_of(a, best) < rate_of(a, slowest) &&
                            (!c->advice.profile || rate_of(a, c->advice) >= rate_of(a, slowest));
    return goes_below && indel_advisor_holds(a, slowest, outlook_for(c, a, false)) ? slowest : best;
}

static void decide(indel_rate_control* c, const indel_advisor* a)
{
    const indel_advice best = best_setting(c, a);
    if (!best.profile)
        return;
    if (!c->advice.profile) {
        change(c, best, c->decided_at);
        return;
    }
    const double gain = rate_of(a, best) / rate_of(a, c->advice);
    c->advice.holds = indel_advisor_holds(a, c->advice, outlook_for(c, a, false));
    if (gain < 1 && !c->advice.holds) {
        change(c, best, c->decided_at);
        c->holdoff_to = c->decided_at + c->return_delay + HOLDOFF_SYMBOLS;
    } else if (gain > LEAST_GAIN && c->decided_at >= c->holdoff_to) {
        change(c, best, c->decided_at);
    }
}

void indel_rate_control_note(indel_rate_control* control, const indel_result* result,
                             indel_schemes schemes)
{
    const indel_extent* e = &result->extent;
    if (e->good) {
        control->losses = 0;
    } else if (e->kind == INDEL_CODEWORD_RESULT && result->channel.equalised) {
        const indel_scheme* scheme = schemes.list[e->scheme];
        control->losses++;
        control->lost_rate = e->symbol_bits * (double)scheme->k / (double)scheme->n;
        control->lost_to = (double)e->end / INDEL_OVERSAMPLING;
    }
}

/* The first of these that is clearly slower than what has failed, or else the last. */
static indel_advice fallback_for(const indel_rate_control* c, const indel_advisor* a)
{
    static const struct {
        int symbol_bits, profile;
    } STEPS[] = {{2, INDEL_RADIO}, {1, INDEL_RADIO}, {1, INDEL_RADIO_1_4}, {1, INDEL_RADIO_1_8}};
    indel_advice setting = {0};
    for (size_t i = 0; i < sizeof STEPS / sizeof *STEPS; i++) {
        setting = (indel_advice){STEPS[i].symbol_bits, a->profiles[STEPS[i].profile].name, false};
        if (rate_of(a, setting) <= FALLBACK_SHARE * c->lost_rate)
            break;
    }
    return setting;
}

static void fall_back(indel_rate_control* c, const indel_advisor* a)
{
    const indel_advice robust = fallback_for(c, a);
    if (c->advice.profile && rate_of(a, c->advice) <= rate_of(a, robust)) {
        c->penalty_db = penalty_at(c, c->lost_to);
    } else {
        c->penalty_db = fmin(penalty_at(c, c->lost_to) + PENALTY_DB, MOST_PENALTY_DB);
        change(c, robust, c->lost_to);
    }
    c->outage_to = c->lost_to;
    c->holdoff_to = c->lost_to + 2 * latency_of(a, indel_mode_with(robust.symbol_bits),
                                                indel_advisor_profile_of(a, robust));
}

indel_advice indel_rate_control_steer(indel_rate_control* control, const indel_advisor* advisor)
{
    indel_rate_control* c = control;
    const indel_stretch* latest = indel_advisor_stretch(advisor, 0);
    if (c->losses >= OUTAGE_LOSSES) {
        fall_back(c, advisor);
    } else if (latest && advisor->count > c->stretches && latest->heard_to > c->outage_to &&
               (!c->advice.profile || latest->profile == INDEL_NONE ||
                latest->heard_to >= c->decided_at + DECISION_SYMBOLS)) {
        c->stretches = advisor->count;
        c->decided_at = latest->heard_to;
        if (c->advice.profile && !c->is_heard)
            measure_return_delay(c, advisor);
        decide(c, advisor);
    }
    return c->advice;
}
