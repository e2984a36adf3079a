"""Shares the bursts of one simulated point among threads."""

import collections
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from .. import dc_scheme, ids_model
from ..indel_python import _simulation
from .display import Row, progress_bar

FIELDS = ("codewords", "codeword_errors", "bit_errors", "iterations", "detections", "frames",
          "receiver_seconds")


def simulate(scheme: dc_scheme, model: ids_model, codewords: int, seed: int, threads: int,
             label: str, **receiver: Any) -> Row:
    """The counts do not depend on the number of threads."""
    length = scheme.burst_length
    bursts = -(-codewords // length)
    threads = min(threads, bursts)
    totals: collections.Counter[str] = collections.Counter()
    lock = threading.Lock()
    stop = threading.Event()

    def work(first: int) -> None:
        simulation = _simulation(scheme, model, **receiver)
        for burst in range(first, bursts, threads):
            simulation.start(seed, burst, min(length, codewords - burst * length))
            while tally := simulation.step():
                if stop.is_set():
                    return
                with lock:
                    totals.update({field: getattr(tally, field) for field in FIELDS})
                    progress.update(tally.codewords)

    with progress_bar(codewords, " codewords", label) as progress:
        with ThreadPoolExecutor(threads) as pool:
            try:
                list(pool.map(work, range(threads)))
            finally:
                stop.set()
    return describe(scheme, model, seed, totals)


def describe(scheme: dc_scheme, model: ids_model, seed: int, totals: Row) -> Row:
    code = scheme.code
    bits = totals["codewords"] * code.k
    return {
        **{name: getattr(model, name) for name in ("p_id", "p_ins", "p_del", "p_sub", "max_drift")},
        "scheme": "dc",
        "n": code.n,
        "k": code.k,
        "t_max": max(scheme.delays),
        "delays": scheme.delays,
        "burst_length": scheme.burst_length,
        "seed": seed,
        **{name: totals[name] for name in ("codewords", "codeword_errors", "bit_errors")},
        "ber": totals["bit_errors"] / bits,
        "iterations_per_codeword": totals["iterations"] / totals["codewords"],
        "detections_per_codeword": totals["detections"] / totals["codewords"],
        "net_rate": bits / (totals["frames"] * code.n),
        "info_mbps": 1e-6 * bits / totals["receiver_seconds"],
    }
