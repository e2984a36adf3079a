# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel that a design is for, at any p_id."""

import dataclasses
from typing import Any, Optional, Sequence

from ..analysis.asymptotic import inquire, proportions
from ..analysis.channels import OwnChannel
from ..analysis.workers import Progress, Row, ignore
from ..indel_python import PILOT, ids_model

Delays = tuple[int, ...]
BACKWARD_SHARE = 0.6  # for a bare stream, unless another is given


def reversed_delays(delays: Sequence[int]) -> Delays:
    """Decoding backward is decoding these forward."""
    return tuple(delay if delay == PILOT else max(delays) - delay for delay in reversed(delays))


def coded_share(delays: Sequence[int]) -> float:
    return 1 - list(delays).count(PILOT) / len(delays)


@dataclasses.dataclass
class Channel:
    p_sub: float = 0
    insertion_share: float = 0.5
    max_drift: Optional[int] = None
    extras: Row = dataclasses.field(default_factory=dict)  # noise and faults
    backward_share: Optional[float] = None  # of p_id, up to which it must decode backward too
    own: Optional[OwnChannel] = None  # in place of all the above

    def __post_init__(self) -> None:
        flags = [f"--{name.replace('_', '-')}" for name in (
            *self.extras, *["backward_share"] * (self.backward_share is not None))]
        if self.own and flags:
            raise ValueError(f"a trace or a function has all the events: leave out {flags[0]}")
        if not self.is_bare and flags:
            raise ValueError(f"{flags[0]} is for a bare stream: give --max-drift none")
        if not (0 <= (self.backward_share or 0) <= 1
                and 0.001 <= self.extras.get("sigma", 1) <= 1000):
            raise ValueError("--backward-share must be from 0 to 1, and --sigma from 0.001 to 1000")
        if self.backward_share is None:
            self.backward_share = BACKWARD_SHARE if self.is_bare and not self.own else 0

    @property
    def is_bare(self) -> bool:
        return self.max_drift is None

    @property
    def options(self) -> Row:
        """For a limit or a threshold, and for a row of results."""
        if self.own:
            return self.own.describe()
        return {"p_sub": self.p_sub, "insertion_share": self.insertion_share,
                "max_drift": self.max_drift, **self.extras}

    @property
    def flags(self) -> Row:
        """Of the command that designs for it. That cannot name a function."""
        if self.own:
            return {"trace": self.options.get("trace")}
        return {**self.options, **({"backward_share": self.backward_share} if self.is_bare else {})}

    def model(self, p_id: float) -> ids_model:
        if self.own:
            return ids_model(max_drift=None)
        shape = proportions(self.options)
        scale = p_id / shape.p_id
        return ids_model(p_ins=scale * shape.p_ins, p_del=scale * shape.p_del,
                         p_sub=self.p_sub, max_drift=self.max_drift)

    def directions(self, p_id: float, delays: Sequence[int]) -> list[tuple[float, Delays]]:
        share = self.backward_share or 0
        return [(p_id, tuple(delays)), *[(p_id * share, reversed_delays(delays))] * (share > 0)]

    def inquiry(self, p_id: float, delays: Sequence[int], bits: int, seed: int, threads: int,
                progress: Progress) -> Any:
        row = {"scheme": "dc", "delays": delays, "marker_spacing": 0, "bits": bits, "seed": seed}
        return inquire(self.model(p_id), {**row, **self.extras}, threads, progress, self.own)

    def rates(self, p_id: float, delays: Sequence[int], bits: int, seed: int, threads: int,
              progress: Progress = ignore) -> Row:
        found: Row = self.inquiry(p_id, delays, bits, seed, threads, progress).rates()
        return found

    def carried(self, p_id: float, delays: Sequence[int], seed: int,
                progress: Progress = ignore) -> float:
        """The information in a code bit, in the worse direction."""
        rates = [self.rates(p, each, 1, seed, 1, progress)["rate"]
                 for p, each in self.directions(p_id, delays)]
        return float(min(rates)) / coded_share(delays)
