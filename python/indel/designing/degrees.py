# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the degrees of each delay's bits, by linear programming on density evolution."""

import dataclasses
from typing import Any, Sequence

import numpy
from numpy.typing import NDArray

from ..indel_python import PILOT, _draw_chart
from .channel import Channel

Shares = NDArray[numpy.float64]  # of the bits, by degree - 1 and then by delay
STEP = 0.002  # the fall in entropy that every iteration should bring
TAIL = 0.03  # below this entropy, the fall may shrink with it
STABILITY = 0.85  # how much of the stability bound to use; the rest keeps error floors away
WEAK_BITS = 0.95  # bits of degree 2 for each check


def check_shares(mean: float) -> dict[int, float]:
    """The edges at checks of the two nearest degrees."""
    low = int(mean)
    return {low: low * (low + 1 - mean) / mean, low + 1: (low + 1) * (mean - low) / mean}


@dataclasses.dataclass
class DegreeSearch:
    channel: Channel
    delays: Sequence[int]
    min_degree: int
    max_degree: int
    bits: int
    seed: int
    threads: int
    progress: Any

    @property
    def usual_degree(self) -> int:
        return max(3, self.min_degree)

    def start(self, code_rate: float, check_degree: float) -> Shares:
        """The usual degree, and enough of the largest to fill the checks."""
        mean = check_degree * (1 - code_rate)
        room = max(1, self.max_degree - self.usual_degree)
        strong = numpy.clip((mean - self.usual_degree) / room, 0, 1)
        by_degree = numpy.zeros(self.max_degree)
        by_degree[self.usual_degree - 1] += 1 - strong
        by_degree[-1] += strong
        coded = [delay for delay in self.delays if delay != PILOT]
        shares = numpy.bincount(coded) / len(coded)
        return numpy.outer(by_degree, shares).astype(numpy.float64)

    def chart(self, shares: Shares, checks: dict[int, float], p_id: float,
              delays: Sequence[int]) -> Any:
        order = [(degree + 1, shares[degree, delay]) for delay in range(shares.shape[1])
                 for degree in range(self.max_degree) if shares[degree, delay] > 1e-9]
        inquiry = self.channel.inquiry(p_id, delays, self.bits, self.seed, self.threads,
                                       self.progress)
        return _draw_chart(inquiry, order, checks, self.max_degree)

    def improve(self, shares: Shares, p_id: float, code_rate: float,
                check_degree: float) -> tuple[Shares, float]:
        """Gives better shares, and by how much their slowest iteration beats STEP."""
        from scipy.optimize import linprog

        count = shares.shape[1]
        checks = check_shares(check_degree)
        forward, *backward = self.channel.directions(p_id, self.delays)
        levels, following, bhattacharyya = self.chart(shares, checks, *forward)
        for direction in backward:  # its delays are in the other order
            more_levels, more, _ = self.chart(shares[:, ::-1], checks, *direction)
            levels = numpy.concatenate([levels, more_levels])
            following = numpy.concatenate([following, more[..., ::-1]])

        degrees = numpy.repeat(numpy.arange(1, self.max_degree + 1), count)
        edges = degrees / (check_degree * (1 - code_rate))
        weak = degrees == 2
        onward = sum((degree - 1) * share for degree, share in checks.items())
        scale = numpy.minimum(1, levels / TAIL)[:, None]
        # With few checks, doubtful bits of degree 2 join those of degree 3 into light codewords.
        stability = STABILITY * min(1, 2 * (1 - code_rate))
        result = linprog(  # the last variable is the smallest fall
            [0] * len(degrees) + [-1],
            A_ub=[*numpy.hstack([following.reshape(len(levels), -1) * edges, scale]) / scale,
                  [*(weak * edges * numpy.tile(bhattacharyya, self.max_degree) * onward), 0],
                  [*weak, 0]],
            b_ub=[*levels / scale[:, 0], stability, WEAK_BITS * (1 - code_rate)],
            A_eq=[[*row, 0] for row in [edges, *numpy.tile(numpy.eye(count), self.max_degree)]],
            b_eq=[1, *shares.sum(axis=0)],
            bounds=[(0, None if degree >= self.min_degree else 0) for degree in degrees]
            + [(None, None)])
        if not result.success:
            return shares, -1
        return numpy.maximum(result.x[:-1], 0).reshape(shares.shape), result.x[-1] - STEP

    def settle(self, shares: Shares, p_id: float, code_rate: float, check_degree: float,
               rounds: int) -> tuple[Shares, float]:
        """A chart holds only near the code that it was drawn for, so the steps are damped."""
        for _ in range(rounds):
            better, spare = self.improve(shares, p_id, code_rate, check_degree)
            shares = 0.7 * better + 0.3 * shares
        return shares, spare
