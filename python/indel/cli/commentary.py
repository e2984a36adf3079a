# SPDX-License-Identifier: GPL-3.0-or-later
"""What decode and receive tell of the link."""

import math
from typing import Optional

from tqdm import tqdm

from .. import dc_scheme
from ..analysis.margin import Margin
from ..indel_python import _constellation
from ..reception.copies import Copy
from ..reception.log import ReceptionLog
from ..reception.receivers import InputFormat, Receiver
from ..reception.reports import PACKET, Advice, CodewordReport, PacketReport, Report, Tuning
from .display import say
from .files import Output
from .parts import repair_command

TELLING_BYTES = 1000
ECHOES = 0.3  # the least delay spread that is told, in symbols
# In samples: powers of two, and those times 2.5 ms at 48 kHz or 10 ms at 44.1 kHz.
USUAL_BUFFERS = [*(1 << power for power in range(5, 15)),
                 *(size << power for size in (120, 441) for power in range(6))]


def listed(parts: list[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]


def slips_of(report: Report) -> list[str]:
    parts = [f"{name} {getattr(report, name):.3f}" for name in ("p_ins", "p_del", "p_sub")]
    if report.symbol_bits > 1:
        parts.append(f"{report.symbol_bits} bits to a symbol")
    return parts


def troubles_of(report: Report) -> list[str]:
    parts = [f"Es/N0 {report.snr_db:.1f} dB"] if math.isfinite(report.snr_db) else []
    counts = {"phase slips": report.phase_slips,
              "jumps": report.jumps if isinstance(report, CodewordReport) else 0}
    return parts + [f"{count:,} {name}" for name, count in counts.items() if count]


def tuning_of(report: Report) -> Tuning:
    assert report.tuning, "it is not from a modem"
    return report.tuning


def describe_margin(margin: Margin, fastest: Optional[str]) -> str:
    needed = margin.scheme.needed_information
    fall = f"it fell to {margin.worst:.2f}, and " if margin.worst < needed else ""
    advice = (f"the fastest profile that would hold is {fastest}" if fastest
              else "no profile would hold it with room to spare")
    return (f"the link's information rate is {margin.information_rate:.2f} bits for each bit "
            f"sent, and the profile {margin.scheme.code.name} needs {needed:.2f}; {fall}{advice}")


class Commentary:
    def __init__(self, name: str, schemes: list[dc_scheme], progress: tqdm) -> None:
        self.name, self.schemes, self.progress = name, schemes, progress
        self.margins: dict[tuple[Receiver, int], Margin] = {}
        self.scheme: Optional[int] = None  # of the latest stream
        self.latest: Report  # that brought new bytes
        self.announced: list[str] = []
        self.with_dropouts: Optional[Report] = None  # the latest such

    def watch(self, receiver: Receiver, report: Report, is_new: bool) -> None:
        if isinstance(report, CodewordReport):
            key = receiver, report.scheme
            if key not in self.margins:
                self.margins[key] = Margin(self.schemes[report.scheme])
            self.margins[key].add(report)
        if report.dropout_bits:
            self.with_dropouts = report
        if not is_new:
            return
        if (name := self.name_of(receiver.input_format, report)) not in self.announced:
            also = "also " if self.announced else ""
            say(f"{self.name} is {also}read as {name}")
            self.announced.append(name)
        self.latest = report
        if isinstance(report, CodewordReport):
            self.scheme = report.scheme
            needed = self.schemes[report.scheme].needed_information
            self.progress.set_postfix_str(
                f"link {report.information_rate:.2f}, needed {needed:.2f}", refresh=False)

    def name_of(self, input_format: InputFormat, report: Report) -> str:
        return str(input_format)

    def conditions(self) -> list[str]:
        return slips_of(self.latest) + troubles_of(self.latest)

    def dropouts(self) -> list[str]:
        return [self.describe_dropouts(self.with_dropouts)] if self.with_dropouts else []

    def describe_dropouts(self, report: Report) -> str:
        return f"blocks of {report.dropout_bits:.0f} bits are being lost"

    def repairs(self, incomplete: list[Copy], output: Output) -> list[str]:
        """How to get the rest of these."""
        return []

    def advice(self, has_ended: bool) -> list[str]:
        margin = self.margin()
        if margin and has_ended:
            margin.finish()
        return self.advice_for_stream(margin) if margin else self.advice_for_messages()

    def advice_for_messages(self) -> list[str]:
        return []

    def advice_for_stream(self, margin: Margin) -> list[str]:
        return [describe_margin(margin, margin.fastest())]

    def margin(self) -> Optional[Margin]:
        """As the receiver that got most of it saw the latest stream's link."""
        margins = [each for (_, scheme), each in self.margins.items() if scheme == self.scheme]
        return max(margins, key=lambda each: each.good) if margins else None

    def summary(self, log: ReceptionLog) -> str:
        packets = ""
        if not log.streams and isinstance(self.latest, PacketReport) and not self.latest.part:
            kind = "packet" if self.latest.format == PACKET else "message"
            packets = f" from {log.packets:,} {kind}{'s' if log.packets > 1 else ''}"
        return (f"decoded {log.size:,} bytes{packets}; the channel had "
                f"{listed(self.conditions())}")


def milliseconds(symbols: float, baud: float) -> str:
    return f"{1000 * symbols / baud:.3g} ms"


def describe_lost_buffers(symbols: float, samples_per_symbol: float) -> str:
    """Their length is measured in whole symbols, so a usual size that near is taken for it."""
    samples = symbols * samples_per_symbol
    usual = min(USUAL_BUFFERS, key=lambda size: abs(size - samples))
    is_usual = abs(usual - samples) < 0.6 * samples_per_symbol
    return (f"buffers of {usual if is_usual else f'about {samples:.0f}'} samples are being lost: "
            "give the program that records or plays larger buffers, or more of the processor")


class ModemCommentary(Commentary):
    def __init__(self, name: str, schemes: list[dc_scheme], progress: tqdm, baud: float,
                 sample_rate: float, signal_options: str) -> None:
        """The options are those that send was given too."""
        super().__init__(name, schemes, progress)
        self.baud, self.sample_rate, self.signal_options = baud, sample_rate, signal_options
        self.receiver: Receiver  # that had the latest report

    def watch(self, receiver: Receiver, report: Report, is_new: bool) -> None:
        super().watch(receiver, report, is_new)
        if is_new:
            self.receiver = receiver

    @property
    def symbols(self) -> str:
        return tuning_of(self.latest).symbols

    def name_of(self, input_format: InputFormat, report: Report) -> str:
        tuning = tuning_of(report)
        swapped = ", with I and Q swapped" if tuning.swapped != bool(input_format.family) else ""
        return f"{input_format.meaning}, in {tuning.symbols.upper()}{swapped}"

    def conditions(self) -> list[str]:
        report, tuning = self.latest, tuning_of(self.latest)
        parts = [] if report.equalisation else slips_of(report)
        parts += troubles_of(report)
        if report.equalisation and (spread := report.equalisation.delay_spread) > ECHOES:
            parts.append(f"a delay spread of {milliseconds(spread, self.baud)}")
        if report.dropout_bits:  # each one jolts the demodulator's loops, which then tell nothing
            return parts
        offset = round(tuning.carrier_offset * self.baud, 1) + 0
        parts.append(f"a carrier offset of {offset:+,.1f} Hz")
        if isinstance(report, CodewordReport) or len(report.payload) >= TELLING_BYTES:
            parts.append(f"a clock error of {round(tuning.clock_error * 1e6):+,} ppm")
        return parts

    def describe_dropouts(self, report: Report) -> str:
        symbols = report.dropout_bits / _constellation(tuning_of(report).symbols).bits
        return describe_lost_buffers(symbols, self.sample_rate / self.baud)

    def repairs(self, incomplete: list[Copy], output: Output) -> list[str]:
        lines = ["to send only what is missing: "
                 f"{repair_command(copy, self.symbols, self.signal_options)}"
                 for copy in incomplete]
        if lines and output.is_file:
            lines.append(f"then receive that, or a repeat of the whole file, into {output.name} "
                         "again")
        return lines

    def best(self, symbol_bits: int = 0) -> Optional[Advice]:
        """None if too little was heard."""
        advice: Optional[Advice] = self.receiver.core.advice(symbol_bits)
        return advice

    def advice_for_messages(self) -> list[str]:
        if not (best := self.best()):
            return []
        options = f"--symbols {best.symbols} --profile {best.profile}"
        return ["for the fastest setting that this channel would carry, send with "
                f"{options}{self.signal_options}"
                if best.holds else "this channel is too weak for any setting to be safe: send "
                                   f"with {options}, and if that fails, with a lower --baud"]

    def advice_for_stream(self, margin: Margin) -> list[str]:
        if not (alike := self.best(_constellation(self.symbols).bits)):
            return []
        return [describe_margin(margin, alike.profile if alike.holds else None),
                *self.advice_for_messages()]
