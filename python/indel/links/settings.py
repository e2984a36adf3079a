# SPDX-License-Identifier: GPL-3.0-or-later
"""What each setting of the modem carries, and what it needs in Gaussian noise. A setting is a
profile and a constellation."""

import functools
import itertools
import math
from typing import Any, Iterable, NamedTuple

import numpy

from ..indel_python import (_HEADER_VERSION, _OVERHEAD_BYTES, _SIGNAL_VERSION, _constellation,
                            _modem, _modem_transmitter)
from ..plain import scheme_of
from ..reception.reports import CodewordReport
from ..recordings.raw import Samples
from .modems import with_noise

LOW_RATES = ("radio-1-8", "radio-1-4")  # which are advised only with BPSK and QPSK
RADIO_PROFILES = (*LOW_RATES, "radio", "radio-3-4", "radio-9-10")
PERIOD = 2  # samples for each symbol
TRIAL_BITS = 1_600_000  # of the code, in the file that finds a limit
LARGEST_GAP_DB = 8  # every setting holds this far above Shannon's limit


class Setting(NamedTuple):
    profile: str
    symbols: str

    @property
    def bits(self) -> int:
        return int(_constellation(self.symbols).bits)

    @property
    def latency(self) -> float:
        """In symbols: the frames that hold one codeword."""
        scheme = scheme_of(self.profile)
        return (max(scheme.delays) + 1) * scheme.frame_length / self.bits

    @property
    def back_off_db(self) -> float:
        """By how much its signal is weaker than QPSK's."""
        return 20 * math.log10(max(abs(point) for point in _constellation(self.symbols).points))


def transmitter_for(setting: Setting) -> Any:
    return _modem_transmitter(
        scheme_of(setting.profile), samples_per_symbol=PERIOD, carrier=0, leader=0,
        symbol_bits=setting.bits, header_version=_HEADER_VERSION, signal_version=_SIGNAL_VERSION)


def receiver_for(profiles: Iterable[str]) -> Any:
    return _modem(list(map(scheme_of, profiles)), samples_per_symbol=PERIOD)


def signal_of(setting: Setting, data: bytes) -> Samples:
    transmitter = transmitter_for(setting)
    transmitter.send(data)
    blocks = (transmitter.read(1 << 15)[0] for _ in itertools.count())
    return numpy.concatenate(list(itertools.takewhile(len, blocks)))


@functools.cache
def energy_of(setting: Setting) -> float:
    """Of a symbol."""
    return PERIOD * float(numpy.mean(abs(signal_of(setting, b"")) ** 2))


def good_bytes(reports: list[Any], data: bytes) -> int:
    return sum(len(each.payload) for each in reports if isinstance(each, CodewordReport)
               and each.payload == data[each.offset:each.offset + len(each.payload)])


@functools.cache
def bits_per_symbol(setting: Setting) -> float:
    """Of payload, in an endless stream: what one more whole burst adds."""
    scheme = scheme_of(setting.profile)
    size = scheme.burst_length * (scheme.code.k // 8 - _OVERHEAD_BYTES)
    one, two = (len(signal_of(setting, bytes(bursts * size + 1))) for bursts in (1, 2))
    return 8 * size * PERIOD / (two - one)


@functools.cache
def needed_esn0_db(setting: Setting, seeds: range = range(1, 2)) -> float:
    """The lowest, in steps of 0.25 dB, at which 99 % of each seed's file arrives. It comes down
    from above, since a reception that fails takes far longer than one that holds."""
    speed = bits_per_symbol(setting)
    data = numpy.random.default_rng(seeds[0]).bytes(round(TRIAL_BITS * speed / setting.bits / 8))
    samples = signal_of(setting, data)

    def holds(level: float, seed: int) -> bool:
        modem, noise = receiver_for([setting.profile]), energy_of(setting) * 10 ** (-level / 10)
        heard = with_noise(samples, noise, numpy.random.default_rng([seed, 1]))
        return good_bytes(modem.feed(heard) + modem.feed(None), data) >= 0.99 * len(data)

    level: float = round(10 * math.log10(2 ** speed - 1)) + LARGEST_GAP_DB
    while not all(holds(level, seed) for seed in seeds):
        if (level := level + LARGEST_GAP_DB) > 60:
            raise ValueError(f"{setting.profile} in {setting.symbols} does not arrive at any level")
    for step in (1, 0.25):
        while all(holds(level - step, seed) for seed in seeds):
            level -= step
    return level
