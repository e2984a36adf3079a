# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates by simulation. The counts do not depend on how the bursts are shared out."""

import functools
from typing import Iterable, Iterator, Optional, Union

from ..indel_python import dc_scheme, ids_model, ldpc_code
from ..progress import progress_bar
from .channels import Channel, ChannelFunction, Function, GilbertElliott, Path, own_channel_of
from .experiment import Experiment
from .journal import Journal
from .packets import PacketExperiment
from .schemes import PAPER_MARKER_SPACING, usual_code
from .workers import Row, Task, Workers

AnyExperiment = Union[Experiment, PacketExperiment]


class Point:
    """It counts its bursts in order, up to the one that brings enough errors."""

    def __init__(self, experiment: AnyExperiment, codewords: int, errors: Optional[int],
                 journal: Journal) -> None:
        if codewords < 1 or errors is not None and errors < 1:
            raise ValueError("codewords and errors must be 1 or more")
        self.experiment, self.journal = experiment, journal
        self.identity = experiment.identity()
        self.codewords = codewords
        self.errors_left = codewords if errors is None else errors
        self.counted: list[Row] = []

    def size(self, burst: int) -> int:
        length = self.experiment.burst_length
        return min(length, self.codewords - burst * length) if self.errors_left > 0 else 0

    def find(self, burst: int) -> Optional[Row]:
        return self.journal.find(self.identity, burst, self.size(burst))

    def count(self) -> None:
        while counts := self.find(len(self.counted)):
            self.counted.append(counts)
            self.errors_left -= counts["codeword_errors"]


def sweep(goals: Iterable[tuple[AnyExperiment, int, Optional[int]]], workers: Workers,
          journal: Journal, label: str) -> list[Row]:
    """Each experiment comes with the most codewords to send, and the failures that are enough."""
    points = [Point(*goal, journal) for goal in goals]

    def tasks() -> Iterator[Task]:
        for point in points:
            point.count()
            burst, started = len(point.counted), 0
            while (size := point.size(burst)) > 0:
                if not point.find(burst):
                    started += size
                    yield Task((point, burst), size,
                               functools.partial(point.experiment.run, burst, size))
                burst += 1
            bar.total -= point.codewords - started

    with progress_bar(sum(point.codewords for point in points), " codewords", label) as bar:
        for (point, burst), counts in workers.run(tasks(), bar):
            journal.add(point.identity, burst, counts)
            point.count()
    return [point.experiment.summarize(point.counted) for point in points]


def channel_of(model: ids_model, bad: Optional[ids_model], p_enter: float, p_leave: float,
               trace: Optional[Path],
               function: Optional[ChannelFunction]) -> Optional[Channel]:
    if sum(each is not None for each in (bad, trace, function)) > 1:
        raise ValueError("give only one of bad, trace and channel")
    if bad is not None:
        return GilbertElliott(model, bad, p_enter, p_leave)
    if p_enter or p_leave:
        raise ValueError("p_enter and p_leave need a bad state's rates")
    return own_channel_of(model, trace, function)[1]


def ber(model: Union[ids_model, ChannelFunction], scheme: Union[dc_scheme, str] = "dc", *,
        code: Optional[ldpc_code] = None,
        marker_spacing: int = PAPER_MARKER_SPACING, codewords: int = 480,
        errors: Optional[int] = None, max_iterations: Optional[int] = None, retries: int = 0,
        backward: bool = False, blind: bool = False, seed: int = 1, threads: Optional[int] = None,
        results: Optional[Path] = None, bad: Optional[ids_model] = None, p_enter: float = 0,
        p_leave: float = 0, trace: Optional[Path] = None,
        channel: Optional[ChannelFunction] = None) -> Row:
    """Simulates a link, and returns a dictionary of its parameters and error rates.

    Args:
        model: An ids_model. With a trace or a channel, it is only what the receiver assumes. A
            function in its place is a channel, with a blind receiver.
        scheme: A dc_scheme, or 'dc', 'marker', 'iterative' or 'once'.
        code: An ldpc_code, for a scheme that is given by name.
        marker_spacing: For 'marker': the code bits between two markers.
        codewords: So many are simulated.
        errors: It stops early once so many have failed.
        max_iterations, retries, backward: As in a dc_receiver.
        blind: Whether the receiver gets no tags and no model.
        seed: The same seed gives the same result.
        threads: None takes every core. The result is the same.
        results: The path of a file that it resumes from, and adds to.
        bad, p_enter, p_leave, trace: As in an ids_channel.
        channel: A function that takes a frame's bits, and returns those that arrive. If it needs
            a second argument, that is a NumPy generator. For 'dc' it may return floats, with
            positive meaning 1. Unless the receiver is blind, they must be true LLRs.

    A bad argument raises ValueError.
    """
    if callable(model):
        if channel is not None or not isinstance(scheme, dc_scheme) and scheme != "dc":
            raise ValueError("give the model that the receiver assumes, and the function as "
                             "channel")
        channel, model, blind = model, ids_model(max_drift=None), True
    if channel is not None and results is not None:
        raise ValueError("a results file cannot tell one function from another: leave it out")
    if channel is not None and threads is None:
        threads = Function.usual_threads
    dc: Optional[dc_scheme]
    if isinstance(scheme, dc_scheme):
        if code:
            raise ValueError("a dc_scheme has its own code: leave out the argument code")
        name, code, dc = "dc", scheme.code, scheme
    else:
        name, code = scheme, code or ldpc_code(usual_code(scheme, marker_spacing))
        dc = dc_scheme(code) if scheme == "dc" else None
    experiment = Experiment(model, name, code, dc, marker_spacing, max_iterations, retries,
                            backward, blind, seed=seed,
                            channel=channel_of(model, bad, p_enter, p_leave, trace, channel))
    return sweep([(experiment, codewords, errors)], Workers(threads), Journal(results), "ber")[0]
