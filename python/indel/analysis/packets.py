# SPDX-License-Identifier: GPL-3.0-or-later
"""One simulated point for packets or messages: noise between them, and a blind receiver."""

import dataclasses
import time
from typing import Any, Sequence

import numpy

from ..indel_python import (_DEFAULT_EFFORT, _MESSAGE_MAX_BYTES, _PACKET_MAX_BYTES,
                            _STRONG_MESSAGE_MAX_BYTES, _channel, _packet_finder, ids_model)
from ..plain import Bits, encode_message, encode_packet
from .experiment import COUNTS
from .intervals import interval
from .schemes import describe_model
from .workers import Progress, Row

LONGEST_GAP = 1000  # bits
USUAL_BYTES = 32
FORMATS = {"packet": _PACKET_MAX_BYTES, "message": _MESSAGE_MAX_BYTES}  # and the bytes they hold


def most_bytes(kind: str, strong: bool) -> int:
    return int(_STRONG_MESSAGE_MAX_BYTES if strong else FORMATS[kind])


@dataclasses.dataclass
class PacketExperiment:
    """It counts as an Experiment does, with a packet for a codeword. A wrong packet's bits are its
    bit errors, and a lost one has none."""

    model: ids_model
    size: int = USUAL_BYTES
    fast: bool = False
    effort: int = _DEFAULT_EFFORT
    seed: int = 1
    faults: Row = dataclasses.field(default_factory=dict)
    scheme: str = "packet"
    strong: bool = False
    burst_length = 200

    def __post_init__(self) -> None:
        if self.size > (most := most_bytes(self.scheme, self.strong)):
            raise ValueError(f"a {'strong ' * self.strong}{self.scheme} holds at most {most} "
                             "bytes: lower --bytes")
        self.length = len(self.encode(bytes(self.size)))
        self.parts(1)  # so that bad values show before any long work

    def encode(self, data: bytes) -> Bits:
        if self.scheme == "packet":
            return encode_packet(data, self.fast)
        return encode_message(data, self.strong)

    def parts(self, seed: int) -> tuple[Any, Any]:
        channel = _channel(ids_model(p_ins=self.model.p_ins, p_del=self.model.p_del,
                                     p_sub=self.model.p_sub, max_drift=None), seed)
        channel.set_faults(**self.faults)
        return channel, _packet_finder(effort=self.effort)

    def run(self, burst: int, codewords: int, progress: Progress) -> Row:
        random = numpy.random.default_rng([self.seed, burst])
        channel, finder = self.parts(int(random.integers(2**63)))
        sent = [random.bytes(self.size) for _ in range(codewords)]
        symbol = self.faults.get("symbol_bits", 1)
        reports, seconds = [], 0.0
        for index, data in enumerate([*sent, None]):
            samples = None
            if data is not None:
                gap = random.integers(2, size=random.integers(LONGEST_GAP) // symbol * symbol,
                                      dtype=numpy.uint8)
                samples = channel.transmit(numpy.append(gap, self.encode(data)))
            start = time.thread_time()
            reports += finder.feed(samples)
            seconds += time.thread_time() - start
            progress(index / codewords)
        arrived = [report.payload for report in reports if report.good]
        wrong = [data for data in arrived if data not in sent]
        return {**dict.fromkeys(COUNTS, 0), "codewords": codewords, "frames": codewords,
                "codeword_errors": codewords - len(arrived) + len(wrong),
                "bit_errors": sum(8 * max(1, len(data)) for data in wrong),
                "iterations": sum(report.effort for report in reports),
                "receiver_seconds": seconds}

    def identity(self) -> Row:
        return {**describe_model(self.model), "max_drift": None, "scheme": self.scheme,
                **self.faults, "bytes": self.size, "fast": self.fast, "effort": self.effort,
                "seed": self.seed, **({"strong": True} if self.strong else {})}

    def summarize(self, bursts: Sequence[Row]) -> Row:
        total = {name: sum(burst[name] for burst in bursts) for name in COUNTS}
        packets, lost = total["codewords"], total["codeword_errors"]
        low, high = interval(lost, lost, packets, packets)
        return {
            **self.identity(), "channel_bits": self.length,
            **{name: total[name] for name in ("codewords", "codeword_errors", "bit_errors")},
            "wrong_bits": total["bit_errors"],  # in packets that passed as good
            "fer": lost / packets, "fer_low": low, "fer_high": high,
            "effort_per_packet": total["iterations"] / packets,
            "packet_ms": 1e3 * total["receiver_seconds"] / packets,
            "net_rate": 8 * self.size / self.length,
            "info_mbps": 8e-6 * self.size * packets / total["receiver_seconds"],
        }
