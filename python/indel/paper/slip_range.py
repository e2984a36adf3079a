# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole range of slips: what each of our codes bears when its receiver is told nothing, beside
the information rate, a marker code and the published codes."""

import dataclasses
from typing import Iterator

from ..analysis.asymptotic import rate
from ..analysis.experiment import Experiment
from ..analysis.margin import net_rate
from ..analysis.packets import PacketExperiment
from ..analysis.workers import Row
from ..indel_python import _DEFAULT_RETRIES, _PROFILES, dc_scheme, ids_model
from . import published
from .comparison import Entrant, find_limits
from .study import Study

AXES = {"p_id": 0.5, "p_del": 0.0}  # and the share of insertions on each
LEVELS = (0.003, 0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.35)
MARKER_SPACINGS = (2, 4, 6, 10, 14, 30)
MESSAGES = ((450, False), (123, True))  # bytes, and whether it is strong
MESSAGE_STEP, MOST_LOST = 0.005, 0.01


def model_on(axis: str, level: float) -> ids_model:
    return ids_model(p_ins=level * AXES[axis], p_del=level * (1 - AXES[axis]), max_drift=None)


def curves(study: Study, axis: str) -> Iterator[Row]:
    """Bits whose neighbours are all that is known are a marker code's. So its rate is that of the
    delay 0 among pairs of the delay 1, at the best spacing."""
    levels = LEVELS[::study.effort.stride]
    rows = study.workers.ask([
        study.question(rate, model_on(axis, level), delays=[1, 1, *[0] * spacing], bits=1)
        for level in levels for spacing in MARKER_SPACINGS], "rates")
    for index, level in enumerate(levels):
        here = rows[index * len(MARKER_SPACINGS):][:len(MARKER_SPACINGS)]
        yield {"kind": "SIR", "level": level, "net_rate": here[0]["sir"]}
        yield {"kind": "marker", "level": level, "net_rate": max(
            row["subchannel_rates"][0] * spacing / (spacing + 2)
            for row, spacing in zip(here, MARKER_SPACINGS))}


def profiles(study: Study, axis: str, sir: list[Row], bursts: int) -> Iterator[Row]:
    entrants = []
    for name in _PROFILES:
        scheme = dc_scheme.profile(name)
        beyond = min((row["level"] for row in sir if row["net_rate"] < net_rate(scheme)),
                     default=0.4)
        experiment = Experiment(ids_model(0), "dc", scheme.code, scheme, blind=True,
                                retries=_DEFAULT_RETRIES, seed=study.seed)
        entrant = Entrant(name, experiment, sir_limit=beyond, insertion_share=AXES[axis])
        entrants.append(dataclasses.replace(entrant, high=int(beyond / entrant.step)))
    for entrant, row in zip(entrants, find_limits(study, entrants, bursts)):
        assert entrant.experiment.dc
        yield {"kind": "profile", "name": entrant.profile, "level": row["p_id"],
               "net_rate": net_rate(entrant.experiment.dc), "codewords": row["codewords"],
               "length": entrant.experiment.dc.frame_length * (row["t_max"] + 1)}


def messages(study: Study, axis: str, count: int) -> Iterator[Row]:
    """Each at the last step before more than a hundredth are lost."""
    for size, strong in MESSAGES:
        def losses(steps: int) -> Row:
            experiment = PacketExperiment(model_on(axis, steps * MESSAGE_STEP), size,
                                          seed=study.seed, scheme="message", strong=strong)
            return study.simulate(experiment, count, int(MOST_LOST * count) + 1)

        steps = 10
        while (row := losses(steps + 1))["fer"] <= MOST_LOST:
            steps += 1
        yield {"kind": "message", "name": f"{'strong ' * strong}message", "bytes": size,
               "level": steps * MESSAGE_STEP, "net_rate": row["net_rate"], "codewords": count,
               "length": row["channel_bits"]}


def compare(study: Study, bursts: int, message_count: int) -> list[Row]:
    rows = []
    for axis in AXES:
        found = list(curves(study, axis))
        found += profiles(study, axis, [row for row in found if row["kind"] == "SIR"], bursts)
        found += messages(study, axis, message_count)
        found += [{"kind": "published", **code._asdict()}
                  for code in published.CODES_FOR_SLIPS[axis]]
        rows += [{"axis": axis, **row} for row in found]
    return rows
