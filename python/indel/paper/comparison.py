# SPDX-License-Identifier: GPL-3.0-or-later
"""The built-in profiles beside the paper's schemes, each at the highest p_id with no loss."""

import dataclasses
import math
from typing import Optional, Sequence

from ..analysis import plots
from ..analysis.asymptotic import limit, rate
from ..analysis.experiment import Experiment
from ..analysis.margin import net_rate
from ..analysis.sweep import sweep
from ..analysis.workers import Row
from ..indel_python import _DEFAULT_RETRIES, _PROFILES, dc_scheme, ids_model
from .report import scheme_name, table
from .study import RIVALS, Study

FLOOR_SHARE = 0.85  # of the highest clean p_id
FLOOR_CODEWORDS = 200  # for each burst of the search
LEAST_CODEWORDS = 8  # the same, for a scheme in which each codeword is a trial of its own
LOWEST_DRAWN_RATE = 0.4  # the lower ones are in the plots of the whole range
PAPERS = [rival for rival in RIVALS if rival[1] != "sc"]  # which has no clean point near its limit


@dataclasses.dataclass
class Entrant:
    """Its p_id is a whole number of steps, and lies from `low` to `high`."""

    profile: Optional[str]
    experiment: Experiment
    sir_limit: float = 0
    low: int = 1
    high: int = 1
    insertion_share: float = 0.5

    @property
    def step(self) -> float:
        return 0.001 if self.sir_limit > 0.05 else 0.0005 if self.sir_limit > 0.02 else 0.0002

    @property
    def length(self) -> int:
        return max(LEAST_CODEWORDS, self.experiment.burst_length)

    def at(self, steps: int) -> Experiment:
        bound = None if self.experiment.blind else 8
        p_id, share = round(steps * self.step, 4), self.insertion_share
        model = ids_model(p_ins=share * p_id, p_del=(1 - share) * p_id, max_drift=bound)
        return dataclasses.replace(self.experiment, model=model)


def entrants_of(study: Study, profiles: Sequence[str],
                rivals: Sequence[tuple[str, str, Optional[int]]]) -> list[Entrant]:
    entrants = [Entrant(None, study.experiment(*rival, 0)) for rival in rivals]
    for name in profiles:
        scheme = dc_scheme.profile(name)
        entrants += [Entrant(name, Experiment(ids_model(0), "dc", scheme.code, scheme, blind=blind,
                                              retries=_DEFAULT_RETRIES, seed=study.seed))
                     for blind in (False, True)]
    rates = [net_rate(each.experiment.dc)
             if each.profile and each.experiment.dc else 0.5 for each in entrants]
    found = study.workers.ask([study.question(limit, code_rate, "iterative")
                               for code_rate in sorted(set(rates))], "SIR limits")
    limits = {row["code_rate"]: row["p_id"] for row in found}
    for each, code_rate in zip(entrants, rates):
        each.sir_limit = limits[code_rate]
        each.high = int(each.sir_limit / each.step)
    return entrants


def find_limits(study: Study, entrants: list[Entrant], bursts: int) -> list[Row]:
    """It bisects on one burst, and from there steps down until so many arrive whole.

    Only a few codewords would flatter a scheme, since their frames are mostly filler."""
    while open_ones := [each for each in entrants if each.low < each.high]:
        middles = [(each.low + each.high + 1) // 2 for each in open_ones]
        rows = sweep([(each.at(middle), min(240, max(60, each.length)), None)
                      for each, middle in zip(open_ones, middles)],
                     study.workers, study.journal, "bisecting")
        for each, middle, row in zip(open_ones, middles, rows):
            if row["codeword_errors"]:
                each.high = middle - 1
            else:
                each.low = middle
    while True:  # the journal has the points that are already clean
        rows = sweep([(each.at(each.low), bursts * each.length, 1) for each in entrants],
                     study.workers, study.journal, "confirming")
        lossy = [each for each, row in zip(entrants, rows) if row["codeword_errors"] and each.low]
        if not lossy:
            return rows
        for each in lossy:
            each.low -= 1


def compare(study: Study, bursts: int, profiles: Sequence[str] = _PROFILES,
            rivals: Sequence[tuple[str, str, Optional[int]]] = PAPERS) -> list[Row]:
    entrants = entrants_of(study, profiles, rivals)
    return [complete(study, each, row, bursts)
            for each, row in zip(entrants, find_limits(study, entrants, bursts))]


def complete(study: Study, entrant: Entrant, row: Row, bursts: int) -> Row:
    scheme = entrant.experiment.dc
    net = net_rate(scheme) if scheme and entrant.profile else row["net_rate"]
    floor: Row = {}
    if entrant.profile and not row["blind"]:
        (floor,) = sweep([(entrant.at(math.ceil(FLOOR_SHARE * entrant.low)),
                           FLOOR_CODEWORDS * bursts, None)],
                         study.workers, study.journal, f"floor of {entrant.profile}")
    return {"profile": entrant.profile, **row, "net_rate": net, "sir_limit": entrant.sir_limit,
            "latency": scheme and scheme.frame_length * (row["t_max"] + 1),
            **{f"floor_{key}": floor.get(key) for key in ("p_id", "codewords", "codeword_errors")}}


def table_of(rows: list[Row]) -> str:
    ours = [row for row in rows if row["profile"]]
    return table(
        ["Profile", "Net rate", "Latency, kbit", "Clean `p_id`", "Blind", "Loss there",
         "SIR limit (share reached)", "Mbit/s", "Blind", f"Lost of {ours[0]['floor_codewords']:,}"],
        ([f"`{row['profile']}`", f"{row['net_rate']:.3f}",
          f"{row['latency'] / 1000:,.0f}", f"{row['p_id']:g}", f"{blind['p_id']:g}",
          f"0 to {blind['fer_high']:.0%}",
          f"{row['sir_limit']:.4f} ({row['p_id'] / row['sir_limit']:.0%})",
          f"{row['info_mbps']:.1f}", f"{blind['info_mbps']:.1f}",
          f"{row['floor_codeword_errors']} at {row['floor_p_id']:g}"]
         for row, blind in zip(ours[::2], ours[1::2])))


def draw(study: Study, rows: list[Row], path: str) -> None:
    sir = study.workers.ask([study.question(rate, ids_model(p_id / 1000), "iterative")
                             for p_id in (1, 3, 6, *range(10, 111, 10))], "SIR")
    named = [(row["profile"] or scheme_name(row), row) for row in rows
             if row["net_rate"] > LOWEST_DRAWN_RATE]
    plots.draw_comparison(path, sir, named)
