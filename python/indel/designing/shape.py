# SPDX-License-Identifier: GPL-3.0-or-later
"""What a design may be like, and how long it is searched for."""

import dataclasses
from typing import NamedTuple, Optional

from . import profile_file

PILOT_SPACINGS = (8, 16, 32, 64, 128)
LOWEST_RATE = 0.08
FEWEST_ROWS = 8


class Range(NamedTuple):
    low: int
    high: int
    meaning: str


RANGES = {"t_max": Range(1, 63, "the largest delay"),
          "period": Range(2, 1024, "the most delays in the repeating pattern"),
          "length": Range(1024, 1 << 20, "bits in a codeword"),
          "min_degree": Range(2, 4, "the fewest checks on one bit; 4 lowers an error floor"),
          "max_degree": Range(4, 64, "the most checks on one bit"),
          "burst_length": Range(1, 10**6, "codewords in a burst"),
          "effort": Range(1, 1000, "how long to search")}


@dataclasses.dataclass(frozen=True)
class Shape:
    t_max: int = 15
    period: int = 64
    pilots: Optional[int] = None  # one bit in so many is a standing pilot
    length: int = 65536
    min_degree: int = 2
    max_degree: int = 20
    burst_length: int = 240
    effort: int = 4
    seed: int = 1

    def __post_init__(self) -> None:
        for name, (low, high, _) in RANGES.items():
            if not low <= getattr(self, name) <= high:
                raise ValueError(f"{name} must be from {low} to {high}, not {getattr(self, name)}")
        if self.pilots not in (None, *PILOT_SPACINGS):
            raise ValueError(f"pilots must be one of {PILOT_SPACINGS}, or None")
        if self.period <= self.t_max:
            raise ValueError("--period must be more than --t-max, so that every delay has a place")
        if self.max_degree <= self.min_degree:
            raise ValueError("--max-degree must be more than --min-degree")
        if self.pilots and self.t_max > 2 * self.pilots - 3:
            raise ValueError("--t-max must be below twice --pilots, less 2")
        if self.pilots and self.burst_length > 2000:
            raise ValueError("with --pilots, --burst-length must be 2000 at most")
        profile_file.count_columns(self.length)

    @property
    def columns(self) -> int:
        """Of blocks."""
        return profile_file.count_columns(self.length)

    @property
    def highest_rate(self) -> float:
        return 1 - FEWEST_ROWS / self.columns

    def rows_for(self, code_rate: float) -> int:
        """Of blocks. It refuses a rate that cannot be designed."""
        highest = self.highest_rate
        if not LOWEST_RATE <= code_rate <= highest + 0.5 / self.columns:
            raise ValueError(f"a code_rate of {code_rate:.3f} is outside what can be designed at "
                             f"this length, {LOWEST_RATE} to {highest:.3f}: change the rate or the "
                             "channel")
        return round(self.columns * (1 - code_rate))
