/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The demodulator for a flat channel. It turns the waveform into one sample for each symbol. Its
 * loops may slip by a symbol or by a phase ambiguity: the drift detector behind it bears both. */
#ifndef INDEL_SYNC_DEMODULATOR_H
#define INDEL_SYNC_DEMODULATOR_H

#include "base/dsp/waveform.h"
#include "base/support/fft.h"
#include "code/lead_in.h"

enum {
    INDEL_DEMODULATED_SYMBOLS = 128, /* that it gives at a time */
    INDEL_CFO_BINS = 2 * INDEL_DEMODULATED_SYMBOLS
};

typedef struct {
    const indel_mode* mode;
    const indel_fft* fft;
    indel_polyphase matched;
    indel_complex *powered, *spectrum; /* the latest symbols' Mth powers, and their FFT */

    indel_sample_grid grid; /* of the next symbols, with two samples for each */
    double clock_error;     /* the timing loop's integrator */
    float mean_power;
    indel_complex last_symbol;
    float mean_spectrum[INDEL_CFO_BINS];
    double coarse_cfo, coarse_phase; /* in radians for each symbol, and in radians */
    indel_complex loop_phasor;       /* the Costas loop's oscillator */
    float loop_cfo;                  /* and its integrator, in radians for each symbol */
} indel_demodulator;

void indel_demodulator_init(indel_demodulator* demodulator, int mode,
                            const indel_waveform* waveform, const indel_fft* fft, indel_pool* pool);

/* Starts anew at this sample of the waveform. It finds a carrier within 6 % of the symbol rate of
 * `centre`, which is in radians for each sample. */
void indel_demodulator_start(indel_demodulator* demodulator, int64_t position, double centre);

/* Whether the waveform has the samples for another run. */
bool indel_demodulator_is_ready(const indel_demodulator* demodulator,
                                const indel_waveform* waveform);

/* Gives the next INDEL_DEMODULATED_SYMBOLS symbols. */
void indel_demodulator_run(indel_demodulator* demodulator, const indel_waveform* waveform,
                           indel_complex* symbols);

/* Where the next run begins in the waveform. Its first symbol lies one sample later. */
static inline double indel_demodulator_position(const indel_demodulator* demodulator)
{
    return demodulator->grid.position;
}

/* The carrier's offset as it has found it, in radians for each sample. */
double indel_demodulator_cfo_per_sample(const indel_demodulator* demodulator);

#endif
