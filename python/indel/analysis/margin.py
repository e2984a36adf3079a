"""How near the edge a link is, and which profile it would bear."""

import math
from typing import Mapping, Optional

import numpy
from numpy.typing import NDArray

from ..indel_python import _OVERHEAD_BYTES, PILOT, dc_scheme
from .workers import Row

DEVIATIONS = 3  # that a codeword's information may fall below the mean


def net_rate(scheme: dc_scheme) -> float:
    frames = scheme.burst_length + max(scheme.delays)
    payload = scheme.code.k - 8 * _OVERHEAD_BYTES
    return float(payload * scheme.burst_length / (frames * scheme.frame_length))


def shares_of(scheme: dc_scheme) -> tuple[NDArray[numpy.float64], NDArray[numpy.float64]]:
    """For each delay: its share of the code's bits, and the share of pilots that they lie among."""
    counts = numpy.bincount([delay for delay in scheme.delays if delay != PILOT])
    return counts / counts.sum(), 1 - counts.cumsum() / len(scheme.delays)


def span_of(scheme: dc_scheme) -> float:
    """The channel bits that a codeword in effect averages over."""
    return float(scheme.frame_length / (shares_of(scheme)[0] ** 2).sum())


class Margin:
    """Sums up the reports of one scheme's codewords."""

    def __init__(self, scheme: dc_scheme) -> None:
        self.scheme = scheme
        self.count = 0
        self.sum = self.squares = 0.0
        self.by_delay = numpy.zeros(max(scheme.delays) + 1)

    def add(self, report: Row) -> None:
        if len(report["information"]):
            self.count += 1
            self.sum += report["information_rate"]
            self.squares += report["information_rate"] ** 2
            self.by_delay += 0 if report["backward"] else report["information"]

    @property
    def information_rate(self) -> float:
        return self.sum / self.count

    def curve_for(self, scheme: dc_scheme) -> float:
        """A bit's information depends on the share of pilots around it. Below the shares that were
        seen, the loss grows as the pilots grow rarer."""
        weights, pilots = shares_of(self.scheme)
        seen = (weights > 0) & (pilots > 1e-9)
        shares, known = pilots[seen][::-1], self.by_delay[seen][::-1]
        weights, pilots = shares_of(scheme)
        loss = max(0, known[len(known) // 2:].mean() - known[0])
        rarer = known[0] - loss * (shares[0] / numpy.maximum(pilots, 1e-9) - 1)
        values = numpy.where(pilots < shares[0], rarer, numpy.interp(pilots, shares, known))
        return float(weights @ (numpy.maximum(values, 0) * (pilots > 1e-9)))

    def holds(self, scheme: dc_scheme) -> bool:
        if not self.by_delay.any():
            return False
        mean = self.information_rate * self.curve_for(scheme) / self.curve_for(self.scheme)
        variance = max(0, self.squares / self.count - self.information_rate ** 2)
        deviation = math.sqrt(variance * span_of(self.scheme) / span_of(scheme))
        return bool(mean - DEVIATIONS * deviation > scheme.needed_information)

    def fastest(self, profiles: Mapping[str, dc_scheme]) -> Optional[str]:
        holding = [name for name in profiles if self.holds(profiles[name])]
        return max(holding, key=lambda name: net_rate(profiles[name])) if holding else None
