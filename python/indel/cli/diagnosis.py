# SPDX-License-Identifier: GPL-3.0-or-later
"""Why receive got nothing: from what the modem found, or else from the input's spectrum."""

import math
from typing import NamedTuple, Optional

import numpy

from ..reception.reports import Findings
from ..recordings.raw import Samples
from .commentary import ECHOES, milliseconds
from .tuning import SEARCH, WIDTHS, Tuning

BINS = 16  # for each symbol rate, at least
BATCH = 64  # spectra that are averaged
EVERY_BATCH = 1 << 23  # samples, after which only one batch in SHARE is looked at
SHARE = 16
SILENCE = 1e-4  # of a sound card's full scale
WIDTH = 0.83  # that holds the middle 80 % of the modem's power, in symbol rates
NEEDED_DB = {"bpsk": -1.5, "qpsk": 1.5, "8psk": 5, "16qam": 7, "64qam": 11}  # Es/N0, by radio


class Hump(NamedTuple):
    """In hertz."""
    centre: float
    width: float

    def fits(self, baud: float, blur: float = 0) -> bool:
        """The spectrum's bins may have made it wider by `blur`."""
        return 0.75 * WIDTH * baud < self.width < 1.3 * WIDTH * baud + blur


class Survey:
    """Keeps the spectrum of the input's loudest part."""

    def __init__(self, place: Tuning, is_complex: bool) -> None:
        self.place, self.is_complex = place, is_complex
        self.size = 1 << min(16, math.ceil(math.log2(BINS * place.samples_per_symbol)))
        self.batch: list[Samples] = []
        self.count = self.batches = self.skipped = 0  # the first and the last are samples
        self.spectrum = numpy.zeros(self.size)
        self.spectra = 0  # that it is the mean of
        self.loudest = 0.0  # the energy of that part
        self.deviation = 0.0  # the largest

    def add(self, samples: Samples) -> None:
        if self.skipped > 0:
            self.skipped -= len(samples)
            return
        self.batch.append(samples)
        self.count += len(samples)
        if self.count >= BATCH * self.size:
            self.close_batch()
            if self.batches * BATCH * self.size > EVERY_BATCH:
                self.skipped = SHARE * BATCH * self.size

    def close_batch(self) -> None:
        samples = numpy.concatenate(self.batch)
        self.batch, self.count = [], 0
        for first in range(0, len(samples), BATCH * self.size):
            self.batches += 1
            self.take_if_louder(samples[first:first + BATCH * self.size])

    def take_if_louder(self, samples: Samples) -> None:
        """Its energy is cheap to find, and taking the mean out can only lower that."""
        if abs(numpy.vdot(samples, samples)) <= self.loudest:
            return
        samples = numpy.nan_to_num(samples.astype(complex), nan=0, posinf=0, neginf=0)
        variance = float(samples.var())
        self.deviation = max(self.deviation, math.sqrt(variance))
        rows = samples[:len(samples) // self.size * self.size].reshape(-1, self.size)
        if variance * rows.size > self.loudest:
            powers = abs(numpy.fft.fft((rows - samples.mean()) * numpy.hanning(self.size))) ** 2
            self.spectrum, self.spectra = powers.mean(0), len(rows)
            self.loudest = variance * rows.size

    def is_silent(self) -> bool:
        if self.count:
            self.close_batch()
        return self.deviation <= (0 if self.is_complex else SILENCE)

    def hump(self) -> Optional[Hump]:
        """What stands above the noise, in the part of the band that is worth looking at."""
        hertz = numpy.fft.fftshift(numpy.fft.fftfreq(self.size, 1 / self.place.sample_rate))
        highest = self.place.carrier + 4 * self.place.baud
        inside = (hertz > 0) & (hertz < highest) | self.is_complex
        hertz, powers = hertz[inside], numpy.fft.fftshift(self.spectrum)[inside]
        floor = numpy.percentile(powers, 15)
        excess = numpy.where(powers > floor * (1 + 7 / math.sqrt(max(1, self.spectra))),
                             powers - floor, 0)
        if not excess.any():
            return None
        shares = (excess.cumsum() - excess / 2) / excess.sum()
        low, middle, high = numpy.interp((0.1, 0.5, 0.9), shares, hertz)
        return Hump((low + middle + high) / 3, high - low)


def of_the_modem(found: Findings, baud: float) -> str:
    """It has seen a lead-in, or equalised a burst."""
    tuning, channel = found.tuning, found.equalisation
    symbols = tuning.symbols if tuning else "qpsk"
    if not channel:
        offset = tuning.carrier_offset * baud if tuning else 0
        return (f"It is a signal of gr_indel's, in {symbols.upper()}, and {offset:+,.0f} Hz off. "
                "It may be too weak. Or it may have echoes, which the receiver removes only from "
                "messages and from the profiles radio and live. If it was sent with a profile of "
                "your own, give receive the same --profile")
    level = f"Es/N0 is {channel.snr_db:.1f} dB"
    profile = "radio" if symbols != "bpsk" and channel.snr_db > NEEDED_DB["qpsk"] else "radio-1-4"
    slower = f"--symbols bpsk --profile {profile}" + ", or a lower --baud" * (symbols == "bpsk")
    if channel.delay_spread > ECHOES:
        return (f"It has echoes, with a delay spread of {milliseconds(channel.delay_spread, baud)}"
                f", and {level}: turn it up, move closer, or send with {slower}")
    if channel.snr_db < NEEDED_DB[symbols]:
        return f"It is too weak, as {level}: turn it up, or send with {slower}"
    return f"{level}: if the recording is whole, send with {slower}"


def of_the_spectrum(survey: Survey, search: float) -> str:
    """The search is in hertz."""
    place = survey.place
    if survey.is_silent():
        return "It is silent: check the input, its mute switch and its gain"
    hump = survey.hump()
    if not hump:
        return ("It has only noise: turn the sender up, or check the frequency, and that both "
                "ends have the same --baud, --carrier and --sample-rate")
    offset = hump.centre - place.carrier
    another = f"It has another signal, {hump.width:,.0f} Hz wide at {hump.centre:,.0f} Hz"
    for name, baud in WIDTHS.items():
        if baud != place.baud and hump.fits(baud, place.baud / BINS) and not hump.fits(place.baud):
            carrier = f" --carrier {hump.centre:.0f}" if abs(offset) > SEARCH * baud else ""
            return (f"{another}, which is the width of gr_indel's {name} one. If it is that, give "
                    f"--width {name}{carrier}")
    if not hump.fits(place.baud):
        return (f"{another}, where this one would be {WIDTH * place.baud:,.0f} Hz wide at "
                f"{place.carrier:,.0f} Hz. If that is gr_indel's, give the --baud, --carrier and "
                "--sample-rate that it has")
    if abs(offset) > search:
        return (f"It has a signal of the right width, but mistuned by {offset:+,.0f} Hz: give "
                f"--carrier {hump.centre:.0f}, or --search {1.2 * abs(offset):.0f}")
    return (f"It has a signal of the right width, {offset:+,.0f} Hz off, but no lead-in, which is "
            "how gr_indel's transmissions begin. It may be another modem's. If the recording "
            "began late, start it before the sender, or give the --symbols and --profile that "
            "were sent, and a --carrier that is nearer")
