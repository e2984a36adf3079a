# SPDX-License-Identifier: GPL-3.0-or-later
"""Computes the rows behind each of the paper's figures and tables."""

import dataclasses
import functools
from typing import Any, Callable, Optional

from ..analysis.asymptotic import limit, rate, threshold
from ..analysis.experiment import Experiment
from ..analysis.journal import Journal
from ..analysis.sweep import AnyExperiment, sweep
from ..analysis.workers import Row, Workers, named_code
from ..indel_python import dc_scheme, ids_model
from . import published


@dataclasses.dataclass
class Effort:
    bits: int
    precision: float
    stride: int  # between the points of a curve, in steps of 0.001 or 0.01
    stops: dict[str, tuple[int, int]]  # by scheme: the most codewords, and enough failures


# A DC failure takes the rest of its burst with it, so it takes more of them to tell a rate.
FULL = Effort(4_000_000, 0.002, 1,
              {"dc": (4800, 1000), "marker": (9600, 100), "iterative": (960, 50)})
QUICK = Effort(1_000_000, 0.008, 2, {"dc": (480, 480), "marker": (128, 16), "iterative": (32, 8)})

CURVES: list[Row] = [*({"scheme": "dc", "delays": range(t_max + 1)} for t_max in (31, 15, 7, 3)),
                     *({"scheme": "marker", "marker_spacing": d} for d in (10, 20))]
# Scheme, code and T_max, in the order in which the paper's curves lie.
RIVALS = [("marker", "marker-10", None), ("dc", "biawgn", 3), ("dc", "biawgn", 7),
          ("dc", "biawgn", 15), ("iterative", "sc", None), ("iterative", "id", None)]


@dataclasses.dataclass
class Study:
    effort: Effort
    seed: int
    workers: Workers
    journal: Journal

    def question(self, function: Callable[..., Row], *arguments: Any,
                 **options: Any) -> Callable[..., Row]:
        usual: Row = {"bits": self.effort.bits, "seed": self.seed}
        if function is not rate:
            usual["precision"] = self.effort.precision
        return functools.partial(function, *arguments, **{**usual, **options})

    def threshold_of(self, scheme: str, code: str, t_max: Optional[int],
                     **options: Any) -> Callable[..., Row]:
        return self.question(threshold, named_code(code), scheme, delays=range((t_max or 0) + 1),
                             **options)

    def experiment(self, scheme: str, code: str, t_max: Optional[int], p_id: float) -> Experiment:
        dc = None if t_max is None else dc_scheme(named_code(code), range(t_max + 1))
        return Experiment(ids_model(p_id), scheme, named_code(code), dc, seed=self.seed)

    def simulate(self, experiment: AnyExperiment, codewords: int, errors: int) -> Row:
        return sweep([(experiment, codewords, errors)], self.workers, self.journal, "ber")[0]

    def rates(self) -> list[Row]:
        return self.workers.ask([
            self.question(rate, ids_model(p_id / 1000), **curve)
            for curve in [*CURVES, {"scheme": "once"}]
            for p_id in (5, *range(10, 151, 10 * self.effort.stride))], "rates")

    def limits(self) -> list[Row]:
        return self.workers.ask([
            self.question(limit, p_sub=p_sub / 100, **curve)
            for curve in [{"scheme": "iterative"}, *CURVES]
            for p_sub in range(0, 11, self.effort.stride)], "limits")

    def sir_limits(self) -> list[Row]:
        return self.workers.ask([
            self.question(limit, 0.5, "iterative", p_sub=p_sub, bits=8 * self.effort.bits,
                          precision=0.001) for p_sub in published.P_SUBS], "SIR limits")

    def thresholds(self) -> list[Row]:
        return self.workers.ask([
            self.threshold_of(scheme, code, t_max, p_sub=p_sub)
            for scheme, t_max in published.THRESHOLDS for code in published.CODES
            for p_sub in published.P_SUBS], "thresholds")

    def relaxed_thresholds(self) -> list[Row]:
        """The cells that depend on when density evolution is stopped, under other rules."""
        return self.workers.ask([
            *(self.threshold_of("iterative", "sc", None, p_sub=p_sub, max_iterations=500)
              for p_sub in published.P_SUBS),
            *(self.threshold_of(scheme, "id", t_max, target_ber=target)
              for scheme, t_max in published.THRESHOLDS if scheme != "once"
              for target in (1e-5, 1e-4))], "stop rules")

    def error_rates(self) -> list[Row]:
        """Each curve goes down from its threshold until a point has no errors."""
        precision, bits = max(0.01, self.effort.precision), min(QUICK.bits, self.effort.bits)
        found = self.workers.ask([self.threshold_of(*rival, precision=precision, bits=bits)
                                  for rival in RIVALS], "waterfalls")
        stride = self.effort.stride
        steps = {rival: stride * (int(1000 * row["p_id"] / stride) + 1)
                 for rival, row in zip(RIVALS, found)}
        curves: dict[Any, list[Row]] = {rival: [] for rival in RIVALS}
        while steps:
            rows = sweep([(self.experiment(*rival, step / 1000), *self.effort.stops[rival[0]])
                          for rival, step in steps.items()], self.workers, self.journal, "ber")
            for rival, row in zip(list(steps), rows):
                curves[rival].insert(0, row)
                steps[rival] -= stride
                if row["bit_errors"] == 0 or steps[rival] <= 0:
                    del steps[rival]
        return sum(curves.values(), [])

    def detections(self) -> list[Row]:
        codewords = min(240, self.effort.stops["iterative"][0])
        return sweep([
            (self.experiment(scheme, code, 15 if scheme == "dc" else None, p_id), codewords, None)
            for p_id in published.DETECTION_P_IDS for scheme, code in published.DETECTIONS
        ], self.workers, self.journal, "detections")
