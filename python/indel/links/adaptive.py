# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem with its advice fed back, on a channel whose Es/N0 keeps changing. It is set beside an
oracle, which has the best setting at each moment and pays nothing for a change."""

import collections
import functools
import itertools
import math
from typing import Any, Callable, NamedTuple

import numpy
from numpy.random import Generator
from numpy.typing import NDArray

from ..analysis.workers import Row
from ..plain import CONSTELLATIONS, built_in_profile
from ..reception.reports import CodewordReport
from ..recordings.raw import Samples
from .modems import with_noise
from .settings import (LOW_RATES, PERIOD, RADIO_PROFILES, Setting, bits_per_symbol, energy_of,
                       good_bytes, needed_esn0_db, receiver_for, transmitter_for)

Floats = NDArray[Any]

BAUD, SECONDS = 100_000, 60
STEP = 0.02  # seconds that are simulated at a time


def swing(times: Floats, _: Generator, count: int = 1) -> Floats:
    heights: Floats = (1 - numpy.cos(2 * math.pi * count * times / SECONDS)) / 2
    return heights


def dip(times: Floats, random: Generator) -> Floats:
    return 1 - swing(times, random)


def wander(times: Floats, random: Generator) -> Floats:
    """Straight to another random level, every 5 s."""
    levels = random.random(SECONDS // 5 + 1)
    heights: Floats = numpy.interp(times, 5 * numpy.arange(len(levels)),
                                   (levels - levels.min()) / numpy.ptp(levels))
    return heights


def steps(times: Floats, random: Generator) -> Floats:
    """At once to another random level, every 5 s."""
    return wander(times // 5 * 5, random)


class Case(NamedTuple):
    course: Callable[[Floats, Generator], Floats]  # from 0 for the lowest Es/N0 to 1
    return_delay: float = 0.1  # seconds
    has_fixed_noise: bool = False  # so that the course is QPSK's Es/N0, and QAM gets less
    lowest_db: float = 3
    highest_db: float = 25


CASES = {"one swing": Case(swing),
         "one swing, advice 1 s late": Case(swing, return_delay=1),
         "one swing, QAM weaker": Case(swing, has_fixed_noise=True),
         "one dip into the noise": Case(dip, lowest_db=-5, highest_db=8),
         "three swings": Case(functools.partial(swing, count=3)),
         "wandering": Case(wander),
         "steps": Case(steps)}


def best_rates(levels: Floats, has_fixed_noise: bool) -> Floats:
    """The oracle's, in bit/s."""
    rates = numpy.zeros(len(levels))
    for setting in itertools.starmap(Setting, itertools.product(RADIO_PROFILES, CONSTELLATIONS)):
        if setting.profile in LOW_RATES and (setting.bits > 2 or levels.min() > 0):
            continue
        limit, speed = needed_esn0_db(setting), bits_per_symbol(setting)
        holds = levels - has_fixed_noise * setting.back_off_db >= limit
        rates = numpy.maximum(rates, holds * speed * BAUD)
    return rates


class Sender:
    """It has more data than can be sent in the time."""

    def __init__(self, random: Generator) -> None:
        self.data, self.written = random.bytes(SECONDS * BAUD), 0
        self.on_air = self.latest = Setting("radio", "qpsk")
        self.transmitter = transmitter_for(self.latest)
        self.changes = 0

    def next_samples(self, wanted: Setting, most: int) -> Samples:
        """As the Modem Transmitter block does, it looks at the advice before each write."""
        while not len(samples := self.transmitter.read(most)[0]):
            self.on_air = self.latest
            if wanted != self.latest:
                self.transmitter.change(built_in_profile(wanted.profile), wanted.bits)
                self.latest, self.changes = wanted, self.changes + 1
            else:
                self.written += self.transmitter.write(self.data[self.written:self.written + 4096])
        result: Samples = samples
        return result


class Run(NamedTuple):
    """The arrays have a value for each STEP."""
    times: Floats
    levels: Floats  # Es/N0
    has_fixed_noise: bool
    arrived: Floats  # bytes
    sent: int  # bytes, up to the last that arrived
    changes: int

    @property
    def best(self) -> Floats:
        return best_rates(self.levels, self.has_fixed_noise)


def follow(case: Case, seed: int) -> Run:
    random = numpy.random.default_rng(seed)
    times = STEP * numpy.arange(round(SECONDS / STEP))
    levels = case.lowest_db + (case.highest_db - case.lowest_db) * case.course(times, random)
    sender, modem = Sender(random), receiver_for(RADIO_PROFILES)
    arrived, sent = numpy.zeros(len(times)), 0
    returning = collections.deque([sender.latest] * round(case.return_delay / STEP))
    for index, level in enumerate(levels):
        wanted, left = returning.popleft(), round(STEP * BAUD * PERIOD)
        while left:
            samples = sender.next_samples(wanted, left)
            energy = energy_of(Setting("radio", "qpsk") if case.has_fixed_noise else sender.on_air)
            reports = modem.feed(with_noise(samples, energy * 10 ** (-level / 10), random))
            arrived[index] += good_bytes(reports, sender.data)
            sent = max([sent, *(each.offset + len(each.payload) for each in reports
                                if isinstance(each, CodewordReport))])
            left -= len(samples)
        advice = modem.steer()
        returning.append(Setting(advice.profile, advice.symbols) if advice else wanted)
    return Run(times, levels, case.has_fixed_noise, arrived, sent, sender.changes)


def summary_of(runs: list[Run]) -> Row:
    arrived = sum(run.arrived.sum() for run in runs)
    return {"trials": len(runs), "bit_rate": 8 * arrived / SECONDS / len(runs),
            "of_the_best": 8 * arrived / STEP / sum(run.best.sum() for run in runs),
            "lost": 1 - arrived / sum(run.sent for run in runs),
            "most_lost": max(1 - run.arrived.sum() / run.sent for run in runs),
            "changes": sum(run.changes for run in runs) / len(runs)}


def curves_of(run: Run) -> Row:
    """The bytes come a codeword at a time, so their rate is smoothed."""
    window = numpy.hanning(round(1 / STEP))
    arrived = numpy.convolve(8 * run.arrived / STEP, window / window.sum(), "same")
    return {"seconds": run.times, "esn0_db": run.levels, "best": run.best, "arrived": arrived}
