"""Error rates by simulation. The counts do not depend on how the bursts are shared out."""

import functools
import os
from typing import Iterable, Iterator, Optional, Union

from ..indel_python import dc_scheme, ids_model, ldpc_code
from ..progress import progress_bar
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


def ber(model: ids_model, scheme: Union[dc_scheme, str] = "dc", *, code: Optional[ldpc_code] = None,
        marker_spacing: int = PAPER_MARKER_SPACING, codewords: int = 480,
        errors: Optional[int] = None, max_iterations: Optional[int] = None, retries: int = 0,
        backward: bool = False, blind: bool = False, seed: int = 1, threads: Optional[int] = None,
        results: Optional["os.PathLike[str] | str"] = None) -> Row:
    """Simulates `codewords`, or fewer if `errors` of them fail first, under a dc_scheme or under
    'marker', 'iterative' or 'once'. It resumes from the `results` file, and adds to it."""
    dc: Optional[dc_scheme]
    if isinstance(scheme, dc_scheme):
        if code:
            raise ValueError("a dc_scheme has its own code: leave out the argument code")
        name, code, dc = "dc", scheme.code, scheme
    else:
        name, code = scheme, code or ldpc_code(usual_code(scheme, marker_spacing))
        dc = dc_scheme(code) if scheme == "dc" else None
    experiment = Experiment(model, name, code, dc, marker_spacing, max_iterations, retries,
                            backward, blind, seed=seed)
    return sweep([(experiment, codewords, errors)], Workers(threads), Journal(results), "ber")[0]
