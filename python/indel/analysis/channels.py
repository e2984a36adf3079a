# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels for a simulation, other than the independent events that the receiver assumes."""

import dataclasses
import functools
import inspect
import os
import zlib
from typing import Any, Callable, Optional, Union

import numpy
from numpy.typing import ArrayLike

from ..indel_python import _trace, ids_model
from .workers import Row

RATES = ("p_ins", "p_del", "p_sub")
ChannelFunction = Callable[..., ArrayLike]
Path = Union["os.PathLike[str]", str]


@dataclasses.dataclass(frozen=True)
class GilbertElliott:
    good: ids_model
    bad: ids_model
    p_enter: float
    p_leave: float

    def __post_init__(self) -> None:
        if not (0 <= self.p_enter <= 1 and 0 < self.p_leave <= 1):
            raise ValueError("a bad state needs p_enter from 0 to 1, and p_leave above 0 and up "
                             "to 1: it is 1 over the state's mean length in bits")

    def mean(self) -> ids_model:
        share = self.p_enter / (self.p_enter + self.p_leave)
        rates = {name: (1 - share) * getattr(self.good, name) + share * getattr(self.bad, name)
                 for name in RATES}
        return ids_model(max_drift=self.good.max_drift, **rates)

    def describe(self) -> Row:
        return {**{f"bad_{name}": getattr(self.bad, name) for name in ("p_id", *RATES)},
                "p_enter": self.p_enter, "p_leave": self.p_leave}

    def attach(self, simulation: Any, seed: int, burst: int) -> None:
        simulation.set_bad_state(self.good, self.bad, self.p_enter, self.p_leave)


@functools.lru_cache(maxsize=1)
def read_trace(path: str, modified: int) -> tuple[Any, int]:
    """With a digest of the file."""
    events, digest = _trace(path), 0
    with open(path, "rb") as file:
        while chunk := file.read(1 << 20):
            digest = zlib.crc32(chunk, digest)
    return events, digest


@dataclasses.dataclass(frozen=True)
class Trace:
    path: str
    usual_threads = None

    def read(self) -> tuple[Any, int]:
        return read_trace(self.path, os.stat(self.path).st_mtime_ns)

    def mean(self, max_drift: Optional[int]) -> ids_model:
        counts = self.read()[0].counts()
        p_ins, p_del, p_sub = (min(0.5, counts[name] / counts["bits"])
                               for name in ("insertions", "deletions", "substitutions"))
        return ids_model(p_ins=p_ins, p_del=p_del, p_sub=p_sub, max_drift=max_drift)

    def describe(self) -> Row:
        return {"trace": self.path, "trace_crc": self.read()[1]}

    def attach(self, simulation: Any, seed: int, burst: int) -> None:
        simulation.set_trace(self.read()[0])


@dataclasses.dataclass(frozen=True)
class Function:
    """It takes a frame's bits and, if it needs a second argument, a NumPy generator. It
    returns bits, or floats with positive meaning 1."""
    call: ChannelFunction
    usual_threads = 1  # since it may have a state

    def describe(self) -> Row:
        named = getattr(self.call, "func", self.call)
        return {"channel": getattr(named, "__name__", type(named).__name__)}

    def attach(self, simulation: Any, seed: int, burst: int) -> None:
        try:
            inspect.signature(self.call).bind(None)
            more = []
        except TypeError:
            more = [numpy.random.default_rng([seed, burst])]
        except ValueError:  # it has no signature to read
            more = []
        simulation.set_function(lambda bits: self.call(bits, *more))


OwnChannel = Union[Trace, Function]
Channel = Union[GilbertElliott, OwnChannel]


def own_channel_of(model: Union[ids_model, ChannelFunction, None], trace: Optional[Path],
                   function: Optional[ChannelFunction]
                   ) -> tuple[Optional[ids_model], Optional[OwnChannel]]:
    """A function may stand in the model's place."""
    if callable(model) and function is None:
        model, function = None, model
    if model is not None and not isinstance(model, ids_model):
        raise TypeError(f"model must be an ids_model or a channel's function, not {model!r}")
    if trace is not None and function is not None:
        raise ValueError("give only one of trace and channel")
    if function is not None and not callable(function):
        raise TypeError("channel must be a function, from a frame's bits to those that arrive")
    return model, (Function(function) if function else
                   None if trace is None else Trace(os.fspath(trace)))
