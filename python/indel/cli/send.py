"""gr_indel send: any file to a modem's signal."""

import argparse
import contextlib
import io
import math
from typing import Any, Generator, Iterable, Iterator, Optional

import numpy
from gnuradio import blocks, filter

from .. import dc_transmitter, psk_modulator, streaming
from ..analysis.margin import net_rate
from ..indel_python import _PACKET_MAX_BYTES, PILOT, _constellation
from ..plain import encode_packet, frames_of
from ..recordings import sigmf, signal
from ..recordings.raw import Samples
from ..recordings.source import Source
from . import options, sound_card, tuning
from .display import say
from .files import Output, chunks_of, open_input, size_of, stream_identity

HASTE = 1.001  # of a live signal, so that a card or radio whose clock is fast does not run dry
IDLE_TRIM = 320  # symbols of a stream's idle frame, whose place the lead-out takes
LINE_PAUSE = 0.5  # seconds of silence, which push a line through buffers and receivers


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "send", help="turn a file into sound, or into a radio's samples",
        epilog=f"Up to {_PACKET_MAX_BYTES} bytes go as a packet, and more with the radio profile. "
               "The default signal fits a voice channel of 300 to 3000 Hz. "
               "Example: gr_indel send notes.txt notes.wav")
    options.add_files(parser, "any file", "the signal's file, audio: for the sound card")
    tuning.add_options(parser, "by OUT's extension; wav for -", "qpsk")
    options.add_header_version(parser)
    group = parser.add_argument_group("send what comes, without waiting for the input's end")
    manner = group.add_mutually_exclusive_group()
    manner.add_argument("--lines", action="store_true", help="each line by itself")
    manner.add_argument("--live", action="store_true",
                        help="as one signal that never pauses, in real time; the profile is live")
    parser.set_defaults(run=run)


def format_from(arguments: argparse.Namespace) -> str:
    if sound_card.is_named(arguments.output):
        return "s16"
    name = arguments.format or signal.format_of(arguments.output)
    if not name and "." in arguments.output.rpartition("/")[2]:
        raise ValueError(f"{arguments.output} does not end in a signal's format: end it in, or "
                         f"give --format, one of {', '.join(signal.NAMES)}")
    return name or "wav"


def trimmed(frames: Iterator[Samples], bits: int) -> Iterator[Samples]:
    """The last frame loses so many bits, but no more than half."""
    last = next(frames)
    for frame in frames:
        yield last
        last = frame
    yield last[:max(len(last) - bits, len(last) // 2)]


def bits_of(arguments: argparse.Namespace, source: Source,
            identity: Optional[int]) -> tuple[str, float, Iterable[Samples]]:
    """What they are, and their net rate."""
    chosen = options.given(arguments, options.SCHEME_PARTS)
    if not chosen and len(source.peek(_PACKET_MAX_BYTES + 1)) <= _PACKET_MAX_BYTES:
        return "as a packet", 1, [encode_packet(source.ahead)]
    arguments.profile = "radio" if arguments.profile is None else arguments.profile
    scheme = options.scheme_from(arguments)
    frames = frames_of(source.rest(), scheme, arguments.header_version, identity)
    if PILOT in scheme.delays:
        frames = trimmed(frames, IDLE_TRIM * _constellation(arguments.symbols or "qpsk").bits)
    return f"with {scheme.code.name}", net_rate(scheme), frames


def modulator_for(place: tuning.Tuning, symbols: str, is_complex: bool) -> list[Any]:
    period = place.samples_per_symbol
    whole = int(period) if period.is_integer() else max(4, math.ceil(period))
    return [psk_modulator(symbols, whole),
            *([filter.mmse_resampler_cc(0, whole / period)] if whole != period else []),
            place.mixer(), *([] if is_complex else [blocks.complex_to_real()])]


def lines_of(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A line that is too long for a packet is cut."""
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
        self.manner = ""
        self.size = self.count = 0  # bytes and samples so far

    def chunks(self, file: io.FileIO) -> Iterator[bytes]:
        for chunk in chunks_of(file, 1 << 9):
            self.size += len(chunk)
            yield chunk

    def modulated(self, arrays: Iterable[Samples], before: Iterable[Any] = (),
                  after: Iterable[Any] = ()) -> Generator[Samples, None, None]:
        modulator = modulator_for(self.place, self.symbols, signal.is_complex(self.name))
        with contextlib.closing(streaming.through(arrays, *before, *modulator, *after)) as steps:
            for samples in steps:
                self.count += len(samples)
                yield samples

    def whole(self, file: io.FileIO) -> Generator[Samples, None, None]:
        self.manner, share, bits = bits_of(self.arguments, Source(self.chunks(file)),
                                           stream_identity(file))
        symbols = 8 * (size_of(file) or 0) / share / _constellation(self.symbols).bits
        signal.check_length(symbols * self.place.samples_per_symbol, self.name)
        return self.modulated(bits)

    def lines(self, file: io.FileIO) -> Generator[Samples, None, None]:
        self.manner = "in lines"
        for line in lines_of(self.chunks(file)):
            yield from self.modulated([encode_packet(line)])
            pause = int(LINE_PAUSE * self.place.sample_rate)
            self.count += pause
            yield numpy.zeros(pause, "complex64" if signal.is_complex(self.name) else "float32")

    def live(self, file: io.FileIO) -> Generator[Samples, None, None]:
        if self.arguments.profile is None:
            self.arguments.profile = "live"
        scheme = options.scheme_from(self.arguments)
        self.manner = f"with {scheme.code.name}"
        transmitter = dc_transmitter(scheme, header_version=self.arguments.header_version,
                                     continuous=True)
        clock = blocks.throttle(8 if signal.is_complex(self.name) else 4,
                                HASTE * self.place.sample_rate)
        clock.set_max_noutput_items(math.ceil(self.place.sample_rate / 50))
        arrays = (numpy.frombuffer(chunk, numpy.uint8) for chunk in self.chunks(file))
        return self.modulated(arrays, [transmitter], [clock])


def save(samples: Iterable[Samples], path: str, name: str, sample_rate: int,
         at_once: bool) -> None:
    pair = sigmf.pair_to_write(path) if name == "sigmf" else None
    with Output(pair[0] if pair else path) as output:
        write = signal.write_at_once if at_once and not output.is_file else signal.write
        for data in write(samples, "cf32" if pair else name, sample_rate):
            output.write(data)
        if pair:
            with Output(pair[1]) as meta:
                meta.write(sigmf.metadata(signal.RAW["cf32"], sample_rate))


def run(arguments: argparse.Namespace) -> int:
    name = format_from(arguments)
    if arguments.lines and (flags := options.given(arguments, options.SCHEME_PARTS)):
        raise ValueError(f"each line goes as a packet: leave out {flags[0]}, or give --live")
    rate = tuning.SAMPLE_RATE if arguments.sample_rate is None else round(arguments.sample_rate)
    if sound_card.is_named(arguments.output):
        rate = sound_card.rate_for("sink", arguments.output, arguments.sample_rate)
    sender = Sender(arguments, name, tuning.tuning_from(arguments, rate, signal.is_complex(name)))
    send = sender.live if arguments.live else sender.lines if arguments.lines else sender.whole
    with open_input(arguments.input) as file, contextlib.closing(send(file)) as samples:
        if sound_card.is_named(arguments.output):
            sound_card.play(samples, arguments.output, rate)
        else:
            save(samples, arguments.output, name, rate, arguments.live or arguments.lines)
    say(f"sent {sender.size:,} bytes {sender.manner}, in {sender.count / rate:,.1f} s of "
        f"{sender.symbols.upper()} at {sender.place.baud:,.0f} baud: "
        f"{8 * sender.size * rate / max(1, sender.count):,.0f} bit/s")
    return 0
