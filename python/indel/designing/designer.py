# SPDX-License-Identifier: GPL-3.0-or-later
"""The steps of a design for a model of a channel, in order."""

import dataclasses
import functools
import math
import tempfile
from pathlib import Path
from typing import Optional

from ..analysis.asymptotic import limit, threshold
from ..analysis.experiment import Experiment
from ..analysis.workers import Progress, Row, Task, Workers, ignore
from ..indel_python import _design_code, dc_scheme
from ..progress import progress_bar
from . import profile_file
from .channel import Channel, Delays, coded_share
from .degrees import DegreeSearch, Shares
from .delays import first_guesses, search_delays
from .shape import Shape

BIT_DEGREES = (3.1, 3.5, 3.9, 4.3)  # the means that are tried, if the usual degree is 3
ROOT_STEPS = 7
BITS = 2_000_000
MATRICES = 2
SWAPS = 15000  # of edges, for each unit of effort
TRIAL_CODEWORDS = 64
GAP = 0.01  # bits, between the channel's information and the first rate that is tried
LEAST_P_ID = 1e-4


@dataclasses.dataclass
class Designer:
    """It takes the channel's p_id or the code's rate, and makes the other as high as it can."""

    p_id: Optional[float]
    code_rate: Optional[float]
    channel: Channel
    shape: Shape
    workers: Workers

    def guesses(self) -> list[Delays]:
        return list(first_guesses(self.shape.t_max, self.shape.period, self.shape.pilots))

    def limit_of(self, code_rate: float, delays: Delays) -> float:
        return float(limit(code_rate * coded_share(delays), delays=delays, **self.channel.options,
                           bits=1, precision=0.01, seed=self.shape.seed)["p_id"])

    def usable_share(self, p_id: float) -> float:
        """A finite code falls short of its threshold by some standard deviations of its slips."""
        return 1 / (1 + 3.8 / math.sqrt(self.shape.length * p_id))

    def first_p_id(self) -> float:
        """Near the threshold that the design will have. This refuses what cannot be done, before
        any search."""
        seed = self.shape.seed
        if self.p_id is not None:
            p_id = self.p_id / math.pow(self.usable_share(self.p_id), 1.3)
            self.shape.rows_for(max(self.channel.carried(p_id, each, seed)
                                    for each in self.guesses()[:2]) - GAP)
            return p_id
        assert self.code_rate is not None
        self.shape.rows_for(self.code_rate)
        found = (self.limit_of(self.code_rate, self.guesses()[0]) if self.channel.is_bare
                 else 0.9 * float(limit(self.code_rate, "iterative", **self.channel.options, bits=1,
                                        precision=0.01, seed=seed)["p_id"]))
        if found < LEAST_P_ID:
            raise ValueError(f"this channel cannot carry a rate of {self.code_rate}: lower it")
        if not any(self.channel.carried(LEAST_P_ID, each, seed) > with_room(self.code_rate)
                   for each in self.guesses()):
            raise ValueError(f"these delays cannot carry a rate of {self.code_rate}: raise --t-max "
                             "or --period, or lower the rate")
        return found

    def find_delays(self, p_id: float) -> Delays:
        return search_delays(self.channel, p_id, self.guesses(), 5 * self.shape.effort,
                             self.shape.seed, self.workers)

    def degree_search(self, delays: Delays, rows: int) -> DegreeSearch:
        shape = self.shape
        most = min(shape.max_degree, max(4, shape.min_degree + 1, rows // 3))
        return DegreeSearch(self.channel, delays, shape.min_degree, most, BITS, shape.seed,
                            self.workers.threads, ignore)

    def settle(self, search: DegreeSearch, shares: Optional[Shares], mean: float, p_id: float,
               rows: int, rounds: int) -> tuple[Shares, float]:
        """For bits of this mean degree."""
        arguments = 1 - rows / self.shape.columns, mean * self.shape.columns / rows
        if arguments[1] > 250:
            return search.start(*arguments), -1
        return search.settle(search.start(*arguments) if shares is None else shares, p_id,
                             *arguments, rounds)

    def choose_mean_degree(self, search: DegreeSearch, p_id: float,
                           rows: int) -> tuple[float, Shares, float]:
        """Also gives its shares, and what those have to spare."""
        tried = {}
        with progress_bar(len(BIT_DEGREES), None, "mean degree") as bar:
            for mean in (each + (search.usual_degree - 3) for each in BIT_DEGREES):
                tried[mean] = self.settle(search, None, mean, p_id, rows, 4)
                bar.update()
        mean = max(tried, key=lambda each: tried[each][1])
        return (mean, *tried[mean])

    def find_degrees(self, delays: Delays, p_id: float) -> tuple[Shares, int, float]:
        """Gives the shares, the number of block rows, and the p_id that they are for."""
        rows = self.shape.rows_for(
            self.code_rate or self.channel.carried(p_id, delays, self.shape.seed) - GAP)
        search = self.degree_search(delays, rows)
        if self.code_rate:
            p_id = max(LEAST_P_ID, self.limit_of(with_room(self.code_rate), delays))
        mean, shares, spare = self.choose_mean_degree(search, p_id, rows)
        step = 0.04
        with progress_bar(ROOT_STEPS, None, "degrees") as bar:
            for _ in range(ROOT_STEPS):  # it strides until it has crossed the edge, then halves
                if self.code_rate:
                    p_id *= 1 + math.copysign(step, spare)
                else:
                    stride = step * min(rows, 2 * (self.shape.columns - rows))
                    rows -= int(math.copysign(max(round(stride), spare < 0), spare))
                before, (shares, spare) = spare, self.settle(search, shares, mean, p_id, rows, 2)
                step /= 2 if step < 0.04 or before * spare <= 0 else 1
                bar.update()
        return self.settle(search, shares, mean, p_id, rows, 2)[0], rows, p_id

    def try_out(self, scheme: dc_scheme, p_id: float, progress: Progress) -> Row:
        faults = {name: value for name, value in self.channel.extras.items() if name != "sigma"}
        trial = Experiment(self.channel.model(p_id * self.usable_share(p_id)), "dc", scheme.code,
                           scheme, retries=2, blind=self.channel.is_bare, faults=faults,
                           seed=self.shape.seed)
        return trial.run(0, min(TRIAL_CODEWORDS, scheme.burst_length), lambda done: progress(1))

    def make_matrix(self, columns: list[profile_file.Column], rows: int, delays: Delays,
                    p_id: float, seed: int, progress: Progress) -> tuple[int, int, str]:
        """Gives the failures and the iterations in a trial, and the profile."""
        lift = self.shape.length // len(columns)
        inquiry = self.channel.inquiry(p_id, delays, BITS, seed % 2**64, 1, progress)
        lines = _design_code(inquiry, columns, rows, lift, SWAPS * self.shape.effort)
        text = profile_file.text_of(lines, rows, lift, delays, self.shape.burst_length)
        counts = self.try_out(load(text), p_id, progress)
        return counts["codeword_errors"], counts["iterations"], text

    def best_matrix(self, shares: Shares, rows: int, delays: Delays,
                    p_id: float) -> tuple[int, str]:
        """Gives its failures in a trial, and its profile."""
        columns = profile_file.round_to_columns(shares, self.shape.columns)
        tasks = [Task(i, 100, functools.partial(self.make_matrix, columns, rows, delays, p_id,
                                                self.shape.seed + i)) for i in range(MATRICES)]
        with progress_bar(100 * len(tasks), None, "matrices") as bar:
            failures, _, text = min(result for _, result in self.workers.run(tasks, bar))
        return failures, text

    def describe(self, scheme: dc_scheme) -> Row:
        code = scheme.code
        return {"n": code.n, "k": code.k, "code_rate": code.k / code.n, "t_max": self.shape.t_max,
                "delays": scheme.delays, "burst_length": scheme.burst_length}

    def run(self) -> tuple[str, Row]:
        """Gives the profile, and what it is expected to do."""
        p_id = self.first_p_id()
        delays = self.find_delays(p_id)
        shares, rows, p_id = self.find_degrees(delays, p_id)
        text = self.best_matrix(shares, rows, delays, p_id)[1]
        scheme = load(text)
        p_id = float(threshold(scheme.code, delays=delays, **self.channel.options,
                               seed=self.shape.seed, threads=self.workers.threads)["p_id"])
        if p_id == 0:
            raise ValueError("no code was found for this channel: lower the rate, or raise --t-max")
        return text, {**self.describe(scheme), **self.channel.options, "seed": self.shape.seed,
                      "threshold": p_id, "usable_p_id": p_id * self.usable_share(p_id)}


def with_room(code_rate: float) -> float:
    """Where the search starts, the channel must carry a little more than the code's rate."""
    return code_rate + 0.05 * math.pow(min(code_rate, 1 - code_rate), 0.7) / 2


def load(text: str) -> dc_scheme:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "designed.profile")
        path.write_text(text)
        return dc_scheme.profile(path)
