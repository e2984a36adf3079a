/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Names the fastest constellation and radio profile that the channel would bear. */
#ifndef INDEL_RX_ADVISOR_H
#define INDEL_RX_ADVISOR_H

#include "code/lead_in.h"
#include "link/chain/decoder_set.h"
#include "modem/rx/information_curve.h"
#include <indel/modem.h>

/* The ladder of profiles, from the most robust. */
enum {
    INDEL_RADIO_1_8,
    INDEL_RADIO_1_4,
    INDEL_RADIO,
    INDEL_RADIO_3_4,
    INDEL_RADIO_9_10,
    INDEL_ADVISED_PROFILES
};

enum { INDEL_REMEMBERED_STRETCHES = 128 };

/* What one codeword or message has shown of the channel. */
typedef struct {
    double symbols;      /* that it stands for: its frame, or the whole message */
    double heard_to;     /* the symbol of the input up to which it was measured */
    double snr_db;       /* the equalised Es/N0, */
    double deviation_db; /* and how much that varies within it, over time or frequency */
    double compression;
    double kept; /* the share of the information at that SNR which slips and jumps have left */
    bool good, has_dropouts;
    int mode, profile; /* that it was sent with; the second may be INDEL_NONE */
} indel_stretch;

typedef struct {
    const char* name;
    double net_rate, needed_information;
    double latency_bits;
} indel_advised_profile;

typedef struct {
    indel_constellation* const* constellations;  /* of each mode */
    indel_information_curve curves[INDEL_MODES]; /* made for the first stretch */
    double power_variances[INDEL_MODES];         /* of the points, */
    double back_offs_db[INDEL_MODES];            /* and their peak power over their mean */
    indel_advised_profile profiles[INDEL_ADVISED_PROFILES];

    indel_stretch stretches[INDEL_REMEMBERED_STRETCHES]; /* a ring */
    int64_t count;                                       /* that it has ever had, */
    int64_t first;                                       /* and the oldest that counts */
    double latest_symbol;                                /* where the latest lay */
} indel_advisor;

/* The constellations must outlive it. */
bool indel_advisor_init(indel_advisor* advisor, indel_constellation* const* constellations,
                        indel_error* error);

/* Takes each of the modem's events. */
void indel_advisor_note(indel_advisor* advisor, const indel_modem_event* event,
                        indel_schemes schemes);

/* The latest stretch for an age of 0, and so on. NULL past the oldest that counts. */
const indel_stretch* indel_advisor_stretch(const indel_advisor* advisor, int age);

/* What to expect of the channel. With all of it 0, that stays as it has been. */
typedef struct {
    int stretches;   /* only so many of the latest count, unless this is 0 */
    double slope_db; /* for each symbol: every stretch is brought up to date along this */
    double spare_db; /* more than the usual */
    bool is_falling; /* then a setting must also hold in the latest stretch alone, */
    double fall_db;  /* with so much less */
} indel_outlook;

/* Of the settings with so many bits in a symbol; or of all, for 0. */
indel_advice indel_advisor_advise(const indel_advisor* advisor, int symbol_bits,
                                  indel_outlook outlook);

/* These two take advice that it has given. */
bool indel_advisor_holds(const indel_advisor* advisor, indel_advice setting, indel_outlook outlook);
int indel_advisor_profile_of(const indel_advisor* advisor, indel_advice setting);

#endif
