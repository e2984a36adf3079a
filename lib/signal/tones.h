/* Finds steady tones in a waveform, and subtracts them. That delays nothing, and takes about a
 * thousandth of the signal with each. */
#ifndef INDEL_SIGNAL_TONES_H
#define INDEL_SIGNAL_TONES_H

#include "signal/waveform.h"
#include "support/fft.h"

enum { INDEL_MOST_TONES = 8, INDEL_TONE_BINS = 512 };

typedef struct {
    indel_complex amplitude; /* in the middle of the next quantum */
    double spin;             /* radians for each sample */
    int age;                 /* quanta that the loop averages over */
    float doubt;             /* the log-likelihood ratio that it has stopped */
} indel_tone;

typedef struct {
    indel_tone list[INDEL_MOST_TONES];
    int count;
    uint8_t sightings[INDEL_TONE_BINS]; /* in how many spectra in a row each bin has had a peak */
    float unrest; /* the recent share of spectra with a peak that is no tone of these */
    float window[INDEL_TONE_BINS];
    indel_complex *samples, *spectrum;
} indel_tones;

void indel_tones_init(indel_tones* tones, indel_pool* pool);

/* From the waveform's latest quantum. */
void indel_tones_cancel(indel_tones* tones, const indel_fft* fft, indel_waveform* waveform);

/* Whether there are peaks lately that do not last. */
static inline bool indel_tones_come_and_go(const indel_tones* tones)
{
    return tones->unrest > 0.2F;
}

#endif
