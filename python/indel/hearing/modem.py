"""The search of a modem's signal. One receiver in the core hears all that a reading holds."""

import math
from typing import Any, Callable, Optional, Sequence

from ..analysis.workers import Row
from ..indel_python import _constellation, dc_scheme
from ..recordings.raw import Samples
from .account import Account
from .listeners import PacketListener, Reading, StreamListener
from .search import Search


class ModemPackets(PacketListener):
    """It stands for a modem's packets in the account."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading, None)
        self.reports: list[Row] = []

    def advance(self, limit: float) -> list[Row]:
        self.backlog.clear()
        return self.finish()

    def finish(self) -> list[Row]:
        reports, self.reports = self.reports, []
        return reports

    def spare(self, start: float, end: float) -> None:
        """The modem does that itself."""

    def horizon(self, waits: bool) -> float:
        return math.inf


class ModemListener(StreamListener):
    def __init__(self, reading: Reading, modem: Any, schemes: Sequence[dc_scheme]) -> None:
        super().__init__(reading, modem, schemes)
        self.packets = ModemPackets(reading)

    def bits_in(self, report: Row) -> int:
        return int(report["symbol_bits"])

    def feed(self, samples: Optional[Samples]) -> list[Row]:
        reports = self.receiver.feed(samples)
        for report in (each for each in reports if "scheme" not in each):
            self.packets.place(report, 0, _constellation(report["symbols"]).bits)
            self.packets.reports.append(report)
        return self.placed([each for each in reports if "scheme" in each])

    def claim(self) -> float:
        return math.inf


class ModemSearch(Search):
    def __init__(self, account: Account, schemes: Sequence[dc_scheme],
                 make_modem: Callable[[Reading], Any]) -> None:
        super().__init__(account, schemes, None)
        self.make_modem = make_modem

    def add_reading(self, reading: Reading, samples: Samples) -> None:
        listener = ModemListener(reading, self.make_modem(reading), self.schemes)
        self.readings.append(reading)
        self.listeners = [listener, *self.listeners, listener.packets]


def findings_of(search: Search) -> Row:
    """Of the modem that got furthest."""
    rows = [each.receiver.findings() for each in search.listeners
            if isinstance(each, ModemListener)]
    return max(rows, key=lambda row: (len(row), row.get("snr_db", 0)), default={})
