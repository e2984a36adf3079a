# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel tnc: a half-duplex KISS TNC."""

import argparse
import contextlib
import threading
import time
from typing import Any, Iterator, Optional

import numpy

from ..indel_python import _HEADER_VERSION, _SIGNAL_VERSION, _constellation, _modem_transmitter
from ..plain import built_in_profile
from ..progress import terminal_bar
from ..recordings import formats
from ..recordings.raw import Samples
from ..station import kiss
from ..station.access import TURN, Access
from ..station.rigctld import KeyingError
from ..station.server import Server
from ..station.tnc import Tnc
from . import options, playing, signals, sound_card, tuning
from .display import say
from .hearing import Signal, open_recording
from .keying import Keying, add_keying

RETRY = 2  # seconds after keying has failed
KISS_OPTIONS = {"txdelay": kiss.TXDELAY, "persistence": kiss.PERSISTENCE,
                "slot_time": kiss.SLOT_TIME, "txtail": kiss.TXTAIL, "full_duplex": kiss.FULL_DUPLEX}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "tnc", help="be a KISS TNC, for programs such as Reticulum and AX.25 stacks",
        epilog="Each frame goes as one message. It waits while the channel is busy. It runs until "
               "IN ends, or until Ctrl-C. Example: gr_indel tnc --ptt rigctld:localhost:4532")
    for name, shown, side in (("input", "IN", "hears"), ("output", "OUT", "sends")):
        options.add_optional_file(parser, name, metavar=shown, default=sound_card.PREFIX,
                                  help=f"optional: the signal that it {side}, as a file, a pipe "
                                       f"or - (default {sound_card.PREFIX}, the sound card)")
    group = parser.add_argument_group("KISS (a client's commands change the last five)")
    group.add_argument("--kiss-port", type=options.whole_number(0, 65535), default=8001,
                       metavar="N", help="the TCP port that clients connect to (default 8001)")
    group.add_argument("--kiss-host", default="127.0.0.1", metavar="ADDRESS",
                       help="the address to listen on. Whoever can reach it can use the "
                            "transmitter (default 127.0.0.1)")
    for flag, meaning in (
            ("txdelay", "the time from keying the radio to the first frame, in units of 10 ms "
                        "(default 20)"),
            ("persistence", "send in a clear slot with the chance (N + 1) / 256 (default: 63 "
                            "once the channel has been busy, and otherwise send at once)"),
            ("slot-time", "the length of a slot, in units of 10 ms (default 10)"),
            ("txtail", "the time from the last frame to releasing the key, in units of 10 ms "
                       "(default 0)")):
        group.add_argument(f"--{flag}", type=options.whole_number(0, 255), metavar="N",
                           help=meaning)
    group.add_argument("--full-duplex", action="store_const", const=1,
                       help="send without waiting for a clear channel")
    add_keying(parser)
    tuning.add_options(parser, "by a header or an extension; wav for -", "qpsk")
    tuning.add_search(parser)
    parser.set_defaults(run=run)


class Transmitter(threading.Thread):
    """An error ends it, interrupts the main thread, and is kept for that."""

    def __init__(self, arguments: argparse.Namespace, server: Server, access: Access,
                 keying: Keying) -> None:
        super().__init__(daemon=True)  # a pipe may block it for ever
        self.path, self.keying = arguments.output, keying
        self.format = playing.format_for(self.path, arguments.format)
        self.rate = playing.rate_for(self.path, arguments.sample_rate)
        place = tuning.tuning_from(arguments, self.rate, formats.is_complex(self.format))
        bits = _constellation(arguments.symbols or "qpsk").bits
        self.tnc = Tnc(server, access, place.baud, bits, lambda leader: _modem_transmitter(
            None, samples_per_symbol=place.samples_per_symbol, carrier=place.carrier / self.rate,
            symbol_bits=bits, leader=leader, header_version=_HEADER_VERSION,
            signal_version=_SIGNAL_VERSION, roll_off=arguments.roll_off))
        self.block = max(1, round(playing.BLOCK * self.rate))
        self.stopping = threading.Event()
        self.retry_at, self.complaint = 0.0, ""
        self.error: Optional[BaseException] = None
        if sound_card.is_named(self.path):
            sound_card.open_card("sink", self.path, self.rate)  # so that a fault shows at once

    def is_due(self) -> bool:
        return time.monotonic() >= self.retry_at and self.tnc.may_send()

    def as_sent(self, samples: Samples) -> Samples:
        return samples if formats.is_complex(self.format) else numpy.ascontiguousarray(samples.real)

    def transmission(self) -> Iterator[Samples]:
        signal = self.tnc.transmission(self.block, self.rate, min(TURN, self.keying.limit / 2))
        for samples in self.keying.in_time(signal):
            if self.stopping.is_set():
                return
            yield self.as_sent(samples)

    @contextlib.contextmanager
    def keying_may_fail(self) -> Iterator[None]:
        """Frames that have not been played then wait."""
        try:
            yield
            self.complaint = ""
        except KeyingError as error:
            if str(error) != self.complaint:
                say(f"gr_indel: {error}")
            self.retry_at, self.complaint = time.monotonic() + RETRY, str(error)
        finally:
            self.tnc.end_transmission()

    def continuous(self) -> Iterator[Samples]:
        """For a pipe or a file, with silence between the transmissions."""
        silence = self.as_sent(numpy.zeros(self.block, numpy.complex64))
        while not self.stopping.is_set():
            if self.is_due():
                with self.keying_may_fail(), self.keying.held():
                    yield from self.transmission()
            yield silence

    def play(self) -> None:
        """The card is open only during a transmission, so that no delay can build up."""
        while not self.stopping.wait(playing.BLOCK):
            if self.is_due():
                with self.keying_may_fail(), self.keying.held():
                    sound_card.play(self.transmission(), self.path, self.rate, lead=0)

    def run(self) -> None:
        try:
            if sound_card.is_named(self.path):
                self.play()
            else:
                playing.save(playing.in_real_time(self.continuous(), self.rate), self.path,
                             self.format, self.rate, at_once=True)
        except BaseException as error:
            self.error = error
            signals.interrupt()

    def stop(self) -> None:
        self.stopping.set()
        self.join(0.7)


def listen(arguments: argparse.Namespace, transmitter: Transmitter) -> list[str]:
    """Until the input ends. Returns its flaws."""
    with terminal_bar() as progress, \
            open_recording(arguments, progress) as (name, recording):
        signal = Signal(name, recording, arguments, progress)
        input_format, view = next(iter(signal.views.items()))
        modem = signal.modem_for(input_format, [built_in_profile("radio")])
        for samples in recording.blocks:
            transmitter.tnc.hear(modem, view.convert(samples))
            signal.meter.show(samples, modem.is_locked(), transmitter.tnc.is_busy)
        transmitter.tnc.hear(modem, None)
        return [] if signals.caught else [f"{name}: {flaw}" for flaw in recording.flaws]


def run(arguments: argparse.Namespace) -> int:
    access, flaws = Access(), list[str]()
    for name, command in KISS_OPTIONS.items():
        if (value := getattr(arguments, name)) is not None:
            access.obey(command, value)
    with contextlib.closing(Keying(arguments)) as keying, contextlib.closing(
            Server(arguments.kiss_host, arguments.kiss_port, access.obey, say)) as server:
        transmitter = Transmitter(arguments, server, access, keying)
        say(f"serving KISS on port {server.port} of {arguments.kiss_host}")
        transmitter.start()
        try:
            with signals.ending_the_input():
                flaws = listen(arguments, transmitter)
        except (ValueError, KeyboardInterrupt):  # a signal may end the input before it has begun
            if not signals.caught:
                raise
        finally:
            transmitter.stop()
        if transmitter.error:
            raise transmitter.error
        is_unsent = server.has_frames()
    for line in [*flaws, f"sent {transmitter.tnc.sent:,} frames, and heard "
                 f"{transmitter.tnc.heard:,}{'; more were waiting' * is_unsent}"]:
        say(line)
    return signals.status() if signals.caught else int(bool(flaws) or is_unsent)
