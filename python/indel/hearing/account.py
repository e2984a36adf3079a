"""The account of what was heard. The output, the messages and the exit status follow from it."""

import bisect
import collections
import math
import zlib
from typing import Callable, Iterator, Optional, Sequence

from ..analysis.workers import Row
from ..indel_python import _MAX_MISSING
from .listeners import BROKEN_OFF, Listener, PacketListener, StreamListener
from .transmission import Transmission

MOST_NAMED = 20  # lost packets
RECENT = 1024  # transmissions that another listener may yet hear too
MOST_WAITING = 1 << 26  # bytes that wait for an earlier stream to end


def zeros(count: int) -> Iterator[bytes]:
    return (bytes(min(count - done, 1 << 20)) for done in range(0, count, 1 << 20))


class Account:
    """Writes the transmissions one after another, in the order that they began, each once however
    many listeners hear it. A `patient` one waits to the end for a stream that broke off. Otherwise
    what follows such a stream is written at once, as a live output needs. `watch` is shown each
    report, and whether it brings bytes that no other listener has."""

    def __init__(self, write: Callable[[bytes], object], patient: bool = True,
                 watch: Optional[Callable[[Listener, Row, bool], object]] = None) -> None:
        self.write, self.patient, self.watch = write, patient, watch
        self.queue: list[Transmission] = []  # that are not all written, in order
        self.begun: Optional[Transmission] = None  # the first of those, once it has its place
        self.last: Optional[Transmission] = None  # that has begun and is not lost
        self.recent: collections.deque[Transmission] = collections.deque(maxlen=RECENT)
        self.flawed: list[Transmission] = []
        self.following: dict[Listener, Transmission] = {}  # the stream that each is in
        self.input_flaws: list[str] = []
        self.size = self.zeros = self.waiting = 0  # bytes
        self.packets = self.streams = 0  # of which something arrived

    def add(self, listener: Listener, report: Row) -> None:
        current = self.following.get(listener)
        is_news = False
        if report["good"]:
            is_news = self.add_good(listener, report, current)
        elif current:
            current.problem = report["problem"]
        else:
            self.add_loss(listener, report)
        if self.watch:
            self.watch(listener, report, is_news)

    def enter(self, transmission: Transmission) -> None:
        starts = [each.start for each in self.queue[-RECENT:]]
        place = len(self.queue) - len(starts) + bisect.bisect(starts, transmission.start)
        self.queue.insert(max(place, self.begun is not None), transmission)
        self.recent.append(transmission)

    def add_loss(self, listener: Listener, report: Row) -> None:
        loss = Transmission(listener, report)
        if not any(each.explains(loss) for each in self.recent):
            self.enter(loss)
            if not loss.is_packet:
                self.following[listener] = loss

    def add_good(self, listener: Listener, report: Row, current: Optional[Transmission]) -> bool:
        if current and not current.lost and not current.is_over and self.continues(
                current, listener, report):
            transmission = current
        else:
            transmission = self.transmission_for(listener, report)
            if current and current.lost and report["offset"] > 0:
                self.strike_out(current)  # those were its first codewords
        is_news = transmission.add(listener, report)
        self.waiting += len(report["payload"])
        if transmission is not current or report["last"]:
            for loss in [each for each in self.recent if each.lost and transmission.explains(each)]:
                self.strike_out(loss)
        self.following[listener] = transmission
        if report.get("last", True):
            del self.following[listener]
        return is_news

    @staticmethod
    def continues(stream: Transmission, listener: Listener, report: Row) -> bool:
        identity = stream.identity if isinstance(stream.identity, int) else None
        return bool(report["identity"] == identity and report["offset"] >= stream.reach[listener])

    def transmission_for(self, listener: Listener, report: Row) -> Transmission:
        for each in self.recent:
            if each.is_heard_again(listener, report):
                return each
        new = Transmission(listener, report)
        if not new.is_packet:  # one channel carries one stream at a time
            for other, stream in list(self.following.items()):
                if (other.reading.channel == listener.reading.channel and not stream.lost
                        and stream.start < new.start):
                    del self.following[other]
        self.enter(new)
        return new

    def strike_out(self, loss: Transmission) -> None:
        for entries in (self.queue, self.recent, self.flawed):
            if loss in entries:
                entries.remove(loss)
        if self.following.get(loss.listener) is loss:
            del self.following[loss.listener]

    def forget_all_but(self, listeners: Sequence[Listener]) -> None:
        """The others read the input wrongly, and have heard only losses."""
        for loss in [*self.queue, *self.flawed]:
            if loss.listener not in listeners:
                self.strike_out(loss)

    def finish(self) -> None:
        self.following.clear()
        self.write_up_to([])

    def write_up_to(self, listeners: Sequence[Listener]) -> None:
        """Writes all that these listeners can add nothing to."""
        horizon = min((each.horizon(self.patient) for each in listeners), default=math.inf)
        while self.queue and (self.begun or self.queue[0].start <= horizon):
            first = self.queue[0]
            if not self.begun:
                first.at = self.size
            if not first.lost and not self.write_out(first, horizon):
                return
            first.is_over, self.begun = True, None
            self.queue.pop(0)
            if first.lost or any(first.problems(True)):
                self.flawed.append(first)

    def write_out(self, first: Transmission, horizon: float) -> bool:
        """Returns whether it is done with."""
        if not self.begun:
            self.begun = self.last = first
            self.packets += first.is_packet
            self.streams += not first.is_packet
        for offset in sorted(first.waiting):
            if offset > first.written and first.waiting[offset].position > horizon:
                return False
            self.write_piece(first, offset, first.waiting.pop(offset).payload)
        if len(self.queue) == 1:
            self.waiting = 0
        return first.size is not None or self.is_given_up(first, horizon)

    def write_piece(self, first: Transmission, offset: int, payload: bytes) -> None:
        missing = offset - first.written
        if missing < 0:
            return
        if self.zeros + missing > _MAX_MISSING:
            first.left_out.append(range(first.written, offset))
        elif missing:
            first.holes.append(range(self.size, self.size + missing))
            self.zeros += missing
            self.size += missing
            for data in zeros(missing):
                self.write(data)
        self.size += len(payload)
        first.written = offset + len(payload)
        first.crc = zlib.crc32(payload, first.crc)
        self.write(payload)

    def is_given_up(self, stream: Transmission, horizon: float) -> bool:
        """A stream that has only paused keeps its place before what was sent in the pause."""
        later = next((each for each in self.queue[1:] if not each.lost), None)
        if horizon < math.inf and (not later or later.start > horizon):
            return False
        listeners = [each for each, its in self.following.items() if its is stream]
        broken = stream.problem or all(isinstance(each, StreamListener) and each.lock == BROKEN_OFF
                                       for each in listeners)
        return not listeners or self.waiting > MOST_WAITING or bool(broken) and not self.patient

    @property
    def lost(self) -> list[range]:
        """The output's bytes that are zeros in place of what was sent."""
        return [hole for each in self.flawed for hole in each.holes]

    def losses_of(self, kind: type) -> list[Transmission]:
        return [each for each in self.flawed if each.lost and isinstance(each.listener, kind)]

    def problems(self) -> Iterator[str]:
        """There are none only if all that was seen has arrived, and all the input was read."""
        for each in self.flawed:
            if not each.lost:
                yield from each.problems(each is self.last)
        for each in self.losses_of(StreamListener):
            yield f"a further stream is lost, which belongs before byte {each.at}; {each.problem}"
        if packets := self.losses_of(PacketListener):
            places = ", ".join(str(each.at) for each in packets[:MOST_NAMED])
            more = " and later" if len(packets) > MOST_NAMED else ""
            yield f"lost {len(packets)} of the packets; they belong before byte {places}{more}"
        yield from self.input_flaws

    def failure(self) -> Optional[str]:
        """If nothing arrived, and something was seen: what that was."""
        if streams := self.losses_of(StreamListener):
            return f"a burst, but it is truncated or every codeword is lost; {streams[0].problem}"
        if packets := self.losses_of(PacketListener):
            return f"packets, but all {len(packets)} are cut short or too damaged"
        return None
