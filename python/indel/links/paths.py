# SPDX-License-Identifier: GPL-3.0-or-later
"""Radio paths and rooms for sound, made from a seed. Each keeps the signal's mean power."""

import math
from typing import Any, NamedTuple, Union

import numpy
import scipy
from numpy.random import Generator
from numpy.typing import NDArray

Wave = NDArray[Any]

NOISE_BANDWIDTH = 3000  # in which an SNR is given


class Rayleigh:
    """A gain with a Gaussian Doppler spectrum. The spread is two sigma, in cycles for each sample.
    It is a sum of many rays, worked out on a coarse grid."""

    RAYS = 100

    def __init__(self, spread: float, random: Generator) -> None:
        self.grid = 0.02 / spread
        self.frequencies = random.normal(0, spread / 2, self.RAYS)
        self.phases = random.random(self.RAYS)

    def at(self, first: int, count: int) -> Wave:
        times = self.grid * numpy.arange(first // self.grid, (first + count) // self.grid + 2)
        cycles = numpy.outer(times, self.frequencies) + self.phases
        gains = numpy.exp(2j * math.pi * cycles).sum(1) / math.sqrt(self.RAYS)
        fading: Wave = numpy.interp(numpy.arange(first, first + count), times, gains)
        return fading


class Ionosphere(NamedTuple):
    """Watterson's model, as in ITU-R F.1487: two paths of equal power that fade apart."""
    delay: float  # seconds
    spread: float  # Hz

    def __call__(self, wave: Wave, rate: int, random: Generator) -> Wave:
        analytic = scipy.signal.hilbert(wave, scipy.fft.next_fast_len(len(wave)))[:len(wave)]
        first, second = (path * Rayleigh(self.spread / rate, random).at(0, len(wave))
                         for path in (analytic, numpy.roll(analytic, round(self.delay * rate))))
        received: Wave = (first + second).real
        return received / math.sqrt(2)


class Room(NamedTuple):
    """The direct sound, and then reflections that grow denser as they die away."""
    reverberation: float  # the seconds in which they fall by 60 dB
    direct_db: float  # above all of them

    def response(self, rate: float, random: Generator) -> Wave:
        times = numpy.arange(round(self.reverberation * rate)) / rate
        chances = numpy.clip(4000 * (times / 0.08) ** 2 + 150, 0, rate) / rate
        taps: Wave = random.normal(size=len(times)) * (random.random(len(times)) < chances)
        taps *= 10 ** (-3 * times / self.reverberation) * (times > 0.002) / numpy.sqrt(chances)
        taps[0] = math.sqrt(taps @ taps) * 10 ** (self.direct_db / 20)
        return taps

    def __call__(self, wave: Wave, rate: int, random: Generator) -> Wave:
        received: Wave = scipy.signal.oaconvolve(wave, self.response(rate, random))[:len(wave)]
        return received * math.sqrt((wave @ wave) / (received @ received))


Path = Union[Ionosphere, Room]  # each is called with a wave and its sample rate

PATHS: dict[str, Path] = {
    "HF good": Ionosphere(delay=0.5e-3, spread=0.1),
    "HF moderate": Ionosphere(delay=1e-3, spread=0.5),
    "HF poor": Ionosphere(delay=2e-3, spread=1),
    "office": Room(reverberation=0.3, direct_db=3),
    "hall": Room(reverberation=1, direct_db=-3),
}


def received_over(path: Path, wave: Wave, rate: int, snr_db: float, seed: int) -> Wave:
    """With a second of noise at each end. The signal's power is taken while it is on."""
    random = numpy.random.default_rng(seed)
    received = path(numpy.pad(wave, rate), rate, random)
    power = numpy.mean(wave[wave != 0] ** 2) * 10 ** (-snr_db / 10) * rate / 2 / NOISE_BANDWIDTH
    noisy: Wave = received + random.normal(0, math.sqrt(power), len(received))
    return noisy
