# SPDX-License-Identifier: GPL-3.0-or-later
"""The design for a channel that can only be measured: a trace or a function. It has no p_id to
turn up, so the code's rate comes down until a trial loses nothing."""

import math

from ..analysis.asymptotic import BITS
from ..analysis.experiment import Experiment
from ..analysis.workers import Progress, Row
from ..indel_python import _DEFAULT_RETRIES, dc_scheme
from .channel import Delays, coded_share
from .designer import Designer, load

DEVIATIONS = 3  # that a codeword's information may fall below the mean
GAP_SHARE = 0.045  # of sqrt(r (1 - r)): what an endless code needs beyond its rate r
STEP_DOWN = 0.93  # of the rate, after a trial that loses codewords
TRIALS = 4
TRIAL_BURSTS, BURST_CODEWORDS = 12, 10  # many short ones, since each must also be found


class MeasuredDesigner(Designer):
    def safe_rate(self, delays: Delays, bits: int) -> float:
        """The information in a bit of an unlucky codeword, less the code's gap."""
        row = self.channel.rates(0, delays, bits, self.shape.seed, self.workers.threads)
        mean = row["rate"] / coded_share(delays)
        deviation = row["rate_error"] * math.sqrt(max(bits, 1 << 19) / self.shape.length)
        spread = math.sqrt(max(0, mean * (1 - mean)))
        by_length = spread * 4 / math.sqrt(self.shape.length)
        return float(mean - GAP_SHARE * spread - max(DEVIATIONS * deviation, by_length))

    def rate_for(self, delays: Delays, bits: int) -> float:
        safe = min(self.safe_rate(delays, bits), self.shape.highest_rate)
        if self.code_rate and self.code_rate > safe:
            raise ValueError(f"this channel cannot carry a rate of {self.code_rate}: lower it to "
                             f"{max(0, safe):.3f}, or leave it out")
        return self.code_rate or safe

    def try_out(self, scheme: dc_scheme, p_id: float, progress: Progress) -> Row:
        trial = Experiment(self.channel.model(0), "dc", scheme.code, scheme, blind=True,
                           retries=_DEFAULT_RETRIES, seed=self.shape.seed, channel=self.channel.own)
        bursts = [trial.run(burst, min(BURST_CODEWORDS, scheme.burst_length), lambda _: progress(1))
                  for burst in range(TRIAL_BURSTS)]
        return {key: sum(each[key] for each in bursts) for key in ("codeword_errors", "iterations")}

    def run(self) -> tuple[str, Row]:
        self.shape.rows_for(self.rate_for(self.guesses()[0], BITS))
        delays = self.find_delays(0)
        code_rate = self.code_rate or self.rate_for(delays, BITS)
        for _ in range(1 if self.code_rate else TRIALS):
            rows = self.shape.rows_for(code_rate)
            shares = self.choose_mean_degree(self.degree_search(delays, rows), 0, rows)[1]
            failures, text = self.best_matrix(shares, rows, delays, 0)
            if not failures:
                return text, {**self.describe(load(text)), **self.channel.options,
                              "seed": self.shape.seed}
            code_rate *= STEP_DOWN
        raise ValueError(f"a code of rate {1 - rows / self.shape.columns:.3f} still lost codewords "
                         "on this channel: give a lower --code-rate, or a longer --length")
