# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel send: any file to a modem's signal."""

import argparse
import contextlib
import io
import itertools
import math
import secrets
import select
from typing import Any, Generator, Iterable, Iterator, Optional

import numpy

from ..analysis.margin import net_rate
from ..indel_python import (_LONGEST_LEADER, _MAX_FILE_IN_MESSAGES, _PACKET_MAX_BYTES,
                            _SIGNAL_VERSION, _constellation, _modem_transmitter)
from ..recordings import formats, signal
from ..recordings.raw import Samples
from ..recordings.source import Source
from . import options, parts, playing, sound_card, tuning
from .display import say
from .files import blamed_on, chunks_of, mapped, name_of, open_input, size_of, stream_identity
from .keying import Keying, add_keying

MESSAGE_RATE, STRONG_RATE = 0.4, 0.24
BLOCK = 1 << 15  # samples
OVERSPEED = 1.001  # of a live signal, so that a card or radio whose clock is fast does not run dry
LOWEST_LEVEL, LOWEST_LEVEL_OF_8_BITS = -60, -24  # dB
LINE_PAUSE = 0.5  # seconds of silence, which push a line through buffers and receivers

Signal = Generator[Samples, None, None]


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "send", help="turn a file into sound, or into a radio's samples",
        epilog=f"Up to {_MAX_FILE_IN_MESSAGES:,} bytes go as messages, and more with the radio "
               "profile. The default signal fits a voice channel of 300 to 3000 Hz. "
               "Example: gr_indel send notes.txt notes.wav")
    options.add_files(parser, "the file to send",
                      "the signal: a file such as NAME.wav, audio: for the sound card")
    tuning.add_options(parser, "by OUT's extension; wav for -", "qpsk")
    options.add_scheme(parser)
    options.add_strong(parser, ". They also need less signal. A file that is too large for "
                               "messages is sent with the profile radio-1-4")
    add_keying(parser)
    options.add_header_version(parser)
    parser.add_argument("--signal-version", type=options.whole_number(2, _SIGNAL_VERSION),
                        metavar="N", default=_SIGNAL_VERSION,
                        help="the format of the signal. Give 2 for an older receiver, which does "
                             "not know the symbols that let it join a stream late (default "
                             f"{_SIGNAL_VERSION})")
    parser.add_argument("--leader", type=float, default=0, metavar="SECONDS",
                        help="send so many seconds of signal before each transmission, so that a "
                             "radio's VOX or squelch has time to open")
    parser.add_argument("--level", type=float, default=0, metavar="DB",
                        help="the output's level, from 0 down. At 0 the peaks are 0.9 of full "
                             "scale. A radio that takes 12 of the 16 bits, such as a bladeRF, "
                             "needs -24")
    group = parser.add_argument_group("in place of the whole input, once it has ended")
    manner = group.add_mutually_exclusive_group()
    manner.add_argument("--lines", action="store_true",
                        help="send each line of the input as soon as it comes")
    manner.add_argument("--only", type=parts.selection, metavar="ID:RANGES",
                        help="send only these ranges of bytes, which receive prints when they "
                             "are missing")
    manner.add_argument("--live", action="store_true",
                        help="send the input as it comes, in real time and with no pause, with "
                             "the profile live")
    parser.set_defaults(run=run)


def lines_of(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A line that is too long is cut."""
    rest = b""
    for chunk in chunks:
        rest += chunk
        while end := rest.find(b"\n", 0, _PACKET_MAX_BYTES) + 1 or (
                _PACKET_MAX_BYTES if len(rest) >= _PACKET_MAX_BYTES else 0):
            yield rest[:end]
            rest = rest[end:]
    if rest:
        yield rest


class Sender:
    """Each of its ways of sending gives the signal's samples."""

    def __init__(self, arguments: argparse.Namespace, name: str, place: tuning.Tuning) -> None:
        self.arguments, self.name, self.place = arguments, name, place
        self.symbols = arguments.symbols or "qpsk"
        self.symbol_bits: int = _constellation(self.symbols).bits
        self.manner = ""
        self.rate = STRONG_RATE if arguments.strong else MESSAGE_RATE  # payload over channel bits
        self.is_old = arguments.header_version == 1  # a receiver that needs that knows no messages
        if not 0 <= arguments.leader * place.baud <= _LONGEST_LEADER:
            raise ValueError(f"--leader must be from 0 to {_LONGEST_LEADER / place.baud:,.0f} "
                             "seconds")
        lowest = LOWEST_LEVEL_OF_8_BITS if name in ("cs8", "cu8") else LOWEST_LEVEL
        if not lowest <= arguments.level <= 0:
            raise ValueError(f"--level must be from {lowest} to 0 dB in {name}: more would clip, "
                             "and less would leave too few bits")
        self.gain = numpy.float32(10 ** (arguments.level / 20))
        self.size = self.count = self.bursts = 0  # bytes, samples and bursts so far

    def chunks(self, file: io.FileIO) -> Iterator[bytes]:
        for chunk in chunks_of(file, 1 << 9):
            self.size += len(chunk)
            yield chunk

    def transmitter(self, profile: Optional[str] = None) -> Any:
        """With a profile, it is for a stream, and the options may name another."""
        arguments, place, scheme = self.arguments, self.place, None
        if profile:
            arguments.profile = profile if arguments.profile is None else arguments.profile
            scheme = options.scheme_from(arguments)
            self.manner, self.rate = f"with {scheme.code.name}", net_rate(scheme)
        return _modem_transmitter(
            scheme, samples_per_symbol=place.samples_per_symbol,
            carrier=place.carrier / place.sample_rate, symbol_bits=self.symbol_bits,
            leader=round(arguments.leader * place.baud), header_version=arguments.header_version,
            signal_version=arguments.signal_version, roll_off=arguments.roll_off,
            strong=arguments.strong)

    def samples(self, transmitter: Any, block: int = BLOCK) -> Signal:
        """All that it has."""
        while True:
            samples, begins_burst = transmitter.read(block)
            if not len(samples):
                return
            self.count += len(samples)
            self.bursts += begins_burst
            yield self.gain * (samples if formats.is_complex(self.name) else samples.real)

    def messages(self, transmitter: Any) -> Signal:
        yield from self.samples(transmitter)
        kind = "packet" if self.is_old else "strong " * self.arguments.strong + "message"
        self.manner = f"as {self.bursts:,} {kind}s" if self.bursts > 1 else f"as a {kind}"

    def stream(self, transmitter: Any, chunks: Iterable[bytes]) -> Signal:
        for chunk in chunks:
            while chunk:
                chunk = chunk[transmitter.write(chunk):]
                yield from self.samples(transmitter)
        transmitter.finish()
        yield from self.samples(transmitter)

    def check_length(self, size: int) -> None:
        symbols = 8 * size / self.rate / self.symbol_bits
        signal.check_length(symbols * self.place.samples_per_symbol, self.name)
        if self.arguments.ptt and (seconds := symbols / self.place.baud) > self.arguments.ptt_limit:
            raise ValueError(f"this takes about {seconds:,.0f} s to send, which is over the "
                             "--ptt-limit: raise that if the radio bears it, or send less")

    def transmissions(self, whole: Iterable[Samples]) -> Iterator[Iterator[Samples]]:
        """Each begins once it has samples, so that no key is held while the input is awaited. With
        a key, each line is one."""
        blocks = (block for samples in whole for block in numpy.split(
            samples, range(BLOCK // 8, len(samples), BLOCK // 8)))
        is_split = bool(self.arguments.lines and self.arguments.ptt)
        for first in blocks:
            rest = itertools.takewhile(len, blocks) if is_split else blocks
            yield itertools.chain([first], rest)

    def whole(self, file: io.FileIO) -> Signal:
        """A stream is written as it is read, since it may be endless."""
        identity, source = stream_identity(file), Source(self.chunks(file))
        most = _PACKET_MAX_BYTES if self.is_old else _MAX_FILE_IN_MESSAGES
        if options.given(self.arguments, options.SCHEME_PARTS) or len(source.peek(most + 1)) > most:
            transmitter = self.transmitter("radio-1-4" if self.arguments.strong else "radio")
            self.check_length(size_of(file) or 0)
            if identity is not None:
                transmitter.set_identity(identity)
            return self.stream(transmitter, source.rest())
        transmitter = self.transmitter()
        self.check_length(len(source.ahead))
        transmitter.send(source.ahead)
        return self.messages(transmitter)

    def only(self, file: io.FileIO) -> Signal:
        chosen = options.given(self.arguments, options.SCHEME_PARTS)
        k = options.scheme_from(self.arguments).code.k if chosen else None
        data = mapped(file)
        ranges = parts.ranges_in(data, name_of(file), self.arguments.only, k)
        self.size = sum(map(len, ranges))
        self.check_length(self.size)
        transmitter = self.transmitter()
        transmitter.send_ranges(data, self.arguments.only.identity, ranges)
        return self.messages(transmitter)

    def lines(self, file: io.FileIO) -> Signal:
        self.manner, transmitter = "in lines", self.transmitter()
        for line in lines_of(self.chunks(file)):
            transmitter.send_message(line)
            yield from self.samples(transmitter)
            pause = int(LINE_PAUSE * self.place.sample_rate)
            self.count += pause
            yield numpy.zeros(pause, "complex64" if formats.is_complex(self.name) else "float32")
            yield from [numpy.zeros(0)] * bool(self.arguments.ptt)  # which ends the transmission

    def live(self, file: io.FileIO) -> Signal:
        transmitter = self.transmitter("live")
        transmitter.set_identity(secrets.randbits(32))  # or all would begin alike, and be repeats
        return playing.in_real_time(self.continuous(transmitter, file),
                                    OVERSPEED * self.place.sample_rate)

    def continuous(self, transmitter: Any, file: io.FileIO) -> Signal:
        """Each codeword has what has come by the time that it is due, however little that is."""
        block, waiting = math.ceil(playing.BLOCK * self.place.sample_rate), b""
        while True:
            if not waiting and select.select([file], [], [], 0)[0]:
                with blamed_on(name_of(file)):
                    if not (waiting := file.read(BLOCK)):
                        break
                self.size += len(waiting)
            if taken := transmitter.write(waiting):
                waiting = waiting[taken:]
            else:
                transmitter.fill()
            yield from self.samples(transmitter, block)
        transmitter.finish()
        yield from self.samples(transmitter, block)


def play(whole: Iterable[Samples], sender: Sender, keying: Keying) -> None:
    """Into a pipe, a keyed signal goes in real time, so that the key is held while it plays."""
    arguments, rate = sender.arguments, round(sender.place.sample_rate)
    if sound_card.is_named(arguments.output):
        for transmission in sender.transmissions(whole):
            with keying.held():
                sound_card.play(keying.in_time(transmission), arguments.output, rate)
        return

    def keyed() -> Signal:
        for transmission in sender.transmissions(whole):
            with keying.held():
                yield from keying.in_time(playing.in_real_time(transmission, rate))

    with contextlib.closing(keyed()) as samples:
        playing.save(samples if arguments.ptt else whole, arguments.output, sender.name, rate,
                     arguments.live or arguments.lines or bool(arguments.ptt))


def run(arguments: argparse.Namespace) -> int:
    name = playing.format_for(arguments.output, arguments.format)
    if arguments.lines and (flags := options.given(arguments, options.SCHEME_PARTS)):
        raise ValueError(f"each line goes as a message: leave out {flags[0]}, or give --live")
    streams = options.given(arguments, options.SCHEME_PARTS) + ["--live"] * arguments.live
    if arguments.strong and streams and not arguments.only:
        raise ValueError(f"--strong is for messages, and {streams[0]} for a stream: leave out "
                         "--strong, and take the profile radio-1-4 or radio-1-8")
    rate = playing.rate_for(arguments.output, arguments.sample_rate)
    sender = Sender(arguments, name, tuning.tuning_from(arguments, rate, formats.is_complex(name)))
    send = (sender.live if arguments.live else sender.lines if arguments.lines
            else sender.only if arguments.only else sender.whole)
    with open_input(arguments.input) as file, contextlib.closing(send(file)) as samples, \
            contextlib.closing(Keying(arguments)) as keying:
        play(samples, sender, keying)
    say(f"sent {sender.size:,} bytes {sender.manner}, in {sender.count / rate:,.1f} s of "
        f"{sender.symbols.upper()} at {sender.place.baud:,.0f} baud: "
        f"{8 * sender.size * rate / max(1, sender.count):,.0f} bit/s")
    return 0
