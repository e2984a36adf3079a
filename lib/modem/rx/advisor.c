/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Link adaptation by mutual information. Each candidate is a constellation and a profile. For each
 * stretch that was heard, it would have got
 *
 *     kept * E I(1 / (1 / snr + DISTORTION_FACTOR compression^2 var |x|^2))
 *
 * in a bit, where I is its constellation's curve. The second term is the distortion of points x
 * that differ in amplitude. The mean is over an SNR that varies log-normally, by as much as makes
 * the equalised SNR fall short of the mean one. A candidate holds if that information, averaged
 * over its latency, is everywhere above what its code needs.
 *
 * The transmitter gives all constellations the same peak, so QAM has less mean power than PSK. That
 * is taken off the SNR. The reverse is not added, since a radio's level control may even it out. */
#include "modem/rx/advisor.h"

#include "base/dsp/constellation.h"
#include "base/support/numbers.h"
#include "code/dc/dc_scheme.h"
#include "code/dc/schedule.h"
#include "code/files/outline.h"
#include "link/stream/envelope.h"
#include "modem/rx/parameters.h"
#include <math.h>

static const char* const PROFILES[INDEL_ADVISED_PROFILES] = {"radio-1-8", "radio-1-4", "radio",
                                                             "radio-3-4", "radio-9-10"};

static bool describe_profile(const char* name, indel_advised_profile* profile, indel_error* error)
{
    indel_outline outline;
    if (!indel_outline_find(name, &outline, error))
        return false;
    int max_delay = 0;
    for (size_t i = 0; i < outline.profile.delay_count; i++)
        max_delay = (int)indel_max(max_delay, outline.profile.delays[i]);
    const double frame = (double)outline.frame_length;
    *profile = (indel_advised_profile){name, ((double)outline.k - 8 * INDEL_OVERHEAD_BYTES) / frame,
                                       outline.needed_information, (max_delay + 1) * frame};
    return true;
}

bool indel_advisor_init(indel_advisor* advisor, indel_constellation* const* constellations,
                        indel_error* error)
{
    *advisor = (indel_advisor){.constellations = constellations};
    for (int i = 0; i < INDEL_ADVISED_PROFILES; i++)
        if (!describe_profile(PROFILES[i], &advisor->profiles[i], error))
            return false;
    return true;
}

static void measure_points(indel_advisor* a, int mode, const indel_alphabet* alphabet)
{
    const indel_points* points = alphabet->points;
    double sum = 0, peak = 0;
    for (int j = 0; j < 1 << alphabet->bits; j++) {
        const double power = points->i[j] * points->i[j] + points->q[j] * points->q[j];
        sum += pow(power - 1, 2);
        peak = fmax(peak, power);
    }
    a->power_variances[mode] = sum / (1 << alphabet->bits);
    a->back_offs_db[mode] = 10 * log10(peak);
}

static void make_curves(indel_advisor* a)
{
    for (int mode = 0; mode < INDEL_MODES; mode++) {
        const indel_alphabet* alphabet = &a->constellations[mode]->alphabet;
        indel_information_curve_init(&a->curves[mode], alphabet);
        measure_points(a, mode, alphabet);
    }
}

/* Any scheme that needs as much, over as long, shows that the profile holds. */
static int profile_like(const indel_advisor* a, const indel_scheme* scheme)
{
    for (int i = INDEL_ADVISED_PROFILES - 1; i >= 0; i--)
        if (scheme->standing &&
            a->profiles[i].latency_bits >= (double)scheme->n * (scheme->max_delay + 1) &&
            a->profiles[i].needed_information <= indel_scheme_needed_information(scheme))
            return i;
    return INDEL_NONE;
}

/* For a log-normal SNR, the mean lies deviation^2 ln(10) / 20 dB above the median. */
static indel_stretch stretch_of(const indel_modem_channel* channel, double flat_snr_db)
{
    const double gap_db = channel->equalised
                              ? fmax(0, fmin(channel->snr_db, AMPLE_SNR_DB) - channel->equalised_db)
                              : 0;
    return (indel_stretch){.snr_db = channel->equalised ? channel->equalised_db : flat_snr_db,
                           .deviation_db = sqrt(gap_db * 20 / log(10)),
                           .compression = channel->compression,
                           .kept = 1,
                           .mode = indel_mode_with(channel->symbol_bits),
                           .profile = INDEL_NONE};
}

static indel_stretch stretch_of_codeword(const indel_advisor* a, const indel_modem_event* event,
                                         const indel_scheme* scheme)
{
    indel_stretch s = stretch_of(&event->channel, event->conditions.snr_db);
    s.snr_db = isnan(s.snr_db) ? INDEL_CURVE_LOWEST_DB : s.snr_db;
    s.symbols = (double)scheme->n / event->channel.symbol_bits;
    s.heard_to = (double)event->origin.place.start + (scheme->max_delay + 1) * s.symbols;
    s.good = event->report.good;
    s.has_dropouts = event->conditions.dropout_bits > 0;
    s.profile = profile_like(a, scheme);
    const double expected =
        indel_information_curve_around(&a->curves[s.mode], s.snr_db, s.deviation_db);
    s.kept = fmin(1, fmax(0, event->conditions.information) / expected);
    return s;
}

static indel_stretch stretch_of_message(const indel_modem_event* event)
{
    indel_stretch s = stretch_of(&event->channel, event->packet.snr_db);
    s.symbols = (double)event->details.length / event->channel.symbol_bits;
    s.heard_to = (double)event->packet.position + s.symbols;
    s.good = event->packet.good;
    s.has_dropouts = event->details.dropout_bits > 0;
    s.kept = s.has_dropouts ? event->details.information : 1;
    return s;
}

/* A lost message may have been cut, or have been none at all, so it shows nothing. Nor does a
 * codeword that was never tried. */
void indel_advisor_note(indel_advisor* advisor, const indel_modem_event* event,
                        indel_schemes schemes)
{
    indel_advisor* a = advisor;
    const bool was_tried = event->kind == INDEL_MODEM_UNDECODED && event->is_codeword &&
                           event->report.observation.delay_count > 0;
    if (event->kind != INDEL_MODEM_BYTES && !was_tried)
        return;
    if (a->count == 0)
        make_curves(a);
    const indel_stretch stretch =
        event->is_codeword ? stretch_of_codeword(a, event, schemes.list[event->conditions.scheme])
                           : stretch_of_message(event);
    if (isnan(stretch.snr_db) || stretch.symbols <= 0)
        return;
    const indel_place* place = &event->origin.place;
    const double symbol = event->is_codeword ? fmax((double)place->found, (double)place->start)
                                             : (double)event->packet.position;
    if (symbol > a->latest_symbol + ADVICE_PAUSE_SYMBOLS)
        a->first = a->count;
    a->latest_symbol = fmax(a->latest_symbol, symbol) + stretch.symbols;
    a->stretches[a->count++ % INDEL_REMEMBERED_STRETCHES] = stretch;
    a->first = indel_max(a->first, a->count - INDEL_REMEMBERED_STRETCHES);
}

static const indel_stretch* stretch_at(const indel_advisor* a, int64_t number)
{
    return &a->stretches[number % INDEL_REMEMBERED_STRETCHES];
}

const indel_stretch* indel_advisor_stretch(const indel_advisor* advisor, int age)
{
    return age < advisor->count - advisor->first ? stretch_at(advisor, advisor->count - 1 - age)
                                                 : NULL;
}

/* The stretches that count under an outlook, and what they show together. */
typedef struct {
    const indel_advisor* advisor;
    indel_outlook outlook;
    int64_t first, end;
    double symbols;
    double compression; /* which is steady, and is measured with much noise */
} history;

static history history_of(const indel_advisor* a, indel_outlook outlook)
{
    history h = {.advisor = a, .outlook = outlook, .first = a->first, .end = a->count};
    for (int64_t i = a->first; i < a->count; i++) {
        h.symbols += stretch_at(a, i)->symbols;
        h.compression += stretch_at(a, i)->symbols * stretch_at(a, i)->compression;
    }
    h.compression = fmax(0, h.compression / fmax(1, h.symbols));
    if (outlook.stretches > 0)
        h.first = indel_max(a->first, a->count - outlook.stretches);
    return h;
}

/* The distortion of the constellation that was in use is already in the stretch's SNR. Only BPSK
 * and QPSK are followed through dropouts. */
static double information_in(const history* h, const indel_stretch* s, int mode, double change_db)
{
    const indel_advisor* a = h->advisor;
    if (s->has_dropouts && INDEL_MODE_TABLE[mode].bits > 2)
        return 0;
    const double unheard_db = (UNHEARD_DB + s->deviation_db) * UNHEARD_SYMBOLS / h->symbols;
    const double weaker_db = fmax(0, a->back_offs_db[mode] - a->back_offs_db[s->mode]);
    double snr_db = s->snr_db + change_db - weaker_db - unheard_db - SPARE_DB - h->outlook.spare_db;
    if (snr_db < LEAST_SYNCHRONISED_DB)
        return 0;
    const double distortion = DISTORTION_FACTOR * h->compression * h->compression *
                              fmax(0, a->power_variances[mode] - a->power_variances[s->mode]);
    if (distortion > 0)
        snr_db = -10 * log10(pow(10, -snr_db / 10) + distortion);
    const double information =
        indel_information_curve_around(&a->curves[mode], snr_db, s->deviation_db);
    return s->kept * fmin(information, 1 - UNEVEN_LOSS * s->deviation_db);
}

/* What one constellation would get in a bit. */
typedef struct {
    int mode;
    double past[INDEL_REMEMBERED_STRETCHES]; /* in each stretch that counts */
    double coming;                           /* after a fall; infinite if none is expected */
} prospect;

static void work_out(const history* h, int mode, prospect* p)
{
    const indel_stretch* latest = stretch_at(h->advisor, h->end - 1);
    p->mode = mode;
    for (int64_t i = h->first; i < h->end; i++) {
        const indel_stretch* s = stretch_at(h->advisor, i);
        const double change_db = h->outlook.slope_db * (latest->heard_to - s->heard_to);
        p->past[i - h->first] = information_in(h, s, mode, change_db);
    }
    p->coming =
        h->outlook.is_falling ? information_in(h, latest, mode, -h->outlook.fall_db) : INFINITY;
}

/* The least mean of the stretches' values over so many symbols; or over all, if those are fewer. */
static double worst_mean(const history* h, const double* values, double window)
{
    const indel_advisor* a = h->advisor;
    double worst = INFINITY, sum = 0, symbols = 0;
    for (int64_t from = h->first, to = h->first; to < h->end; to++) {
        sum += values[to - h->first] * stretch_at(a, to)->symbols;
        symbols += stretch_at(a, to)->symbols;
        for (; symbols >= window; from++) {
            worst = fmin(worst, sum / symbols);
            sum -= values[from - h->first] * stretch_at(a, from)->symbols;
            symbols -= stretch_at(a, from)->symbols;
        }
    }
    return isinf(worst) ? sum / symbols : worst;
}

/* Whether it was in use at the end, and nothing that is remembered of it was lost. */
static bool has_held(const history* h, int mode, int profile)
{
    const indel_stretch* latest = stretch_at(h->advisor, h->end - 1);
    for (int64_t i = h->first; i < h->end; i++) {
        const indel_stretch* s = stretch_at(h->advisor, i);
        if (!s->good && s->mode == mode && s->profile == profile)
            return false;
    }
    return latest->mode == mode && latest->profile == profile;
}

static bool holds(const history* h, const prospect* p, int profile)
{
    const indel_advised_profile* its = &h->advisor->profiles[profile];
    const double latency = its->latency_bits / INDEL_MODE_TABLE[p->mode].bits;
    return p->coming > its->needed_information &&
           (worst_mean(h, p->past, latency) > its->needed_information ||
            has_held(h, p->mode, profile));
}

indel_advice indel_advisor_advise(const indel_advisor* advisor, int symbol_bits,
                                  indel_outlook outlook)
{
    const history h = history_of(advisor, outlook);
    if (h.symbols < LEAST_ADVISED_SYMBOLS)
        return (indel_advice){0};
    double best_rate = 0;
    indel_advice best = {symbol_bits > 0 ? symbol_bits : 1, PROFILES[INDEL_RADIO_1_8], false};
    for (int mode = INDEL_MODES - 1; mode >= 0; mode--) {
        const int bits = INDEL_MODE_TABLE[mode].bits;
        if ((symbol_bits > 0 && bits != symbol_bits) || bits < best_rate)
            continue;
        prospect p;
        work_out(&h, mode, &p);
        /* Fewer bits with `radio` are as fast as more with a lower rate, and have less latency. */
        const int lowest = symbol_bits == 0 && bits > 2 ? INDEL_RADIO : INDEL_RADIO_1_8;
        for (int i = lowest; i < INDEL_ADVISED_PROFILES; i++) {
            const indel_advised_profile* each = &advisor->profiles[i];
            if (bits * each->net_rate > best_rate && holds(&h, &p, i)) {
                best = (indel_advice){bits, each->name, true};
                best_rate = bits * each->net_rate;
            }
        }
    }
    return best;
}

int indel_advisor_profile_of(const indel_advisor* advisor, indel_advice setting)
{
    int profile = 0;
    while (advisor->profiles[profile].name != setting.profile)
        profile++;
    return profile;
}

bool indel_advisor_holds(const indel_advisor* advisor, indel_advice setting, indel_outlook outlook)
{
    const history h = history_of(advisor, outlook);
    prospect p;
    work_out(&h, indel_mode_with(setting.symbol_bits), &p);
    return holds(&h, &p, indel_advisor_profile_of(advisor, setting));
}
