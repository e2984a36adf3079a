"""How much of a file a profile gets over a link, told only the kind of input."""

import time
from typing import Iterable

import numpy
from numpy.random import Generator

from ..analysis.workers import Row
from ..indel_python import _DEFAULT_RETRIES, _receiver, dc_scheme
from ..plain import encode
from . import sync_word
from .modems import Link

RIVAL = "sync word"


def deliver(link: Link, scheme: dc_scheme, size: int, random: Generator) -> Row:
    data = random.bytes(size)
    samples = link(encode(data, scheme), random)
    receiver = _receiver(scheme, None, retries=_DEFAULT_RETRIES, backward=True,
                         symbols=link.symbols)
    start = time.thread_time()
    good = [report for part in (samples, None) for report in receiver.feed(part) if report["good"]]
    seconds = time.thread_time() - start
    payloads = {report["offset"]: report["payload"] for report in good}
    if len(payloads) < len(good) or not all(data.startswith(payload, offset)
                                            for offset, payload in payloads.items()):
        raise RuntimeError("the receiver gave a wrong byte: please report this")
    arrived = sum(map(len, payloads.values()))
    return {"delivered": arrived / size, "info_mbps": 8e-6 * arrived / seconds}


def compare(link: Link, schemes: dict[str, dc_scheme], size: int,
            seeds: Iterable[int]) -> list[Row]:
    """A row for each scheme and for the rival. Each seed is another file, noise and fading."""
    runs: dict[str, list[Row]] = {name: [] for name in (*schemes, RIVAL)}
    for seed in seeds:
        for name, scheme in schemes.items():
            runs[name].append(deliver(link, scheme, size, numpy.random.default_rng(seed)))
        share = sync_word.delivered_share(link, size, numpy.random.default_rng(seed))
        runs[RIVAL].append({"delivered": share})
    return [{"scheme": name, "trials": len(rows),
             **{key: float(numpy.mean([row[key] for row in rows])) for key in rows[0]},
             "worst": min(row["delivered"] for row in rows)} for name, rows in runs.items()]
