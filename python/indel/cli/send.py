"""gr_indel send: any file to a modem's signal."""

import argparse
import contextlib
import io
import math
from typing import Any, Iterable, Iterator, Optional

from gnuradio import blocks, filter

from .. import psk_modulator, streaming
from ..analysis.margin import net_rate
from ..indel_python import _PACKET_MAX_BYTES
from ..plain import encode_packet, frames_of
from ..recordings import sigmf, signal
from ..recordings.raw import Samples
from ..recordings.source import Source
from . import options, sound_card, tuning
from .display import say
from .files import Output, chunks_of, open_input, size_of, stream_identity


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "send", help="turn a file into sound, or into a radio's samples",
        epilog=f"Up to {_PACKET_MAX_BYTES} bytes go as a packet, and more with the radio profile. "
               "The default signal fits a voice channel of 300 to 3000 Hz. "
               "Example: gr_indel send notes.txt notes.wav")
    options.add_files(parser, "any file", "the signal's file, audio: for the sound card")
    tuning.add_options(parser, "by OUT's extension; wav for -", "qpsk")
    options.add_header_version(parser)
    parser.set_defaults(run=run)


def format_from(arguments: argparse.Namespace) -> str:
    if sound_card.is_named(arguments.output):
        return "s16"
    name = arguments.format or signal.format_of(arguments.output)
    if not name and "." in arguments.output.rpartition("/")[2]:
        raise ValueError(f"{arguments.output} does not end in a signal's format: end it in, or "
                         f"give --format, one of {', '.join(signal.NAMES)}")
    return name or "wav"


def bits_of(arguments: argparse.Namespace, source: Source,
            identity: Optional[int]) -> tuple[str, float, Iterable[Samples]]:
    """What they are, and their net rate."""
    chosen = options.given(arguments, options.SCHEME_PARTS)
    if not chosen and len(source.peek(_PACKET_MAX_BYTES + 1)) <= _PACKET_MAX_BYTES:
        return "as a packet", 1, [encode_packet(source.ahead)]
    arguments.profile = "radio" if arguments.profile is None else arguments.profile
    scheme = options.scheme_from(arguments)
    frames = frames_of(source.rest(), scheme, arguments.header_version, identity)
    return f"with {scheme.code.name}", net_rate(scheme), frames


def modulator_for(place: tuning.Tuning, symbols: str, is_complex: bool) -> list[Any]:
    period = place.samples_per_symbol
    whole = int(period) if period.is_integer() else max(4, math.ceil(period))
    return [psk_modulator(symbols, whole),
            *([filter.mmse_resampler_cc(0, whole / period)] if whole != period else []),
            place.mixer(1), *([] if is_complex else [blocks.complex_to_real()])]


def save(samples: Iterable[Samples], path: str, name: str, sample_rate: int) -> None:
    pair = sigmf.pair_to_write(path) if name == "sigmf" else None
    with Output(pair[0] if pair else path) as output:
        for data in signal.write(samples, "cf32" if pair else name, sample_rate):
            output.write(data)
        if pair:
            with Output(pair[1]) as meta:
                meta.write(sigmf.metadata(signal.RAW["cf32"], sample_rate))


def run(arguments: argparse.Namespace) -> int:
    name, symbols = format_from(arguments), arguments.symbols or "qpsk"
    rate = tuning.SAMPLE_RATE if arguments.sample_rate is None else round(arguments.sample_rate)
    if sound_card.is_named(arguments.output):
        rate = sound_card.rate_for("sink", arguments.output, arguments.sample_rate)
    place = tuning.tuning_from(arguments, rate, signal.is_complex(name))
    size = count = 0

    def counted_bytes(file: io.FileIO) -> Iterator[bytes]:
        nonlocal size
        for chunk in chunks_of(file, 1 << 9):
            size += len(chunk)
            yield chunk

    def counted_samples(arrays: Iterable[Samples]) -> Iterator[Samples]:
        nonlocal count
        for array in arrays:
            count += len(array)
            yield array

    with open_input(arguments.input) as file:
        manner, share, bits = bits_of(arguments, Source(counted_bytes(file)),
                                      stream_identity(file))
        signal.check_length((size_of(file) or 0) * (4 if symbols == "qpsk" else 8) / share
                            * place.samples_per_symbol, name)
        chain = modulator_for(place, symbols, signal.is_complex(name))
        with contextlib.closing(streaming.through(bits, *chain)) as samples:
            if sound_card.is_named(arguments.output):
                sound_card.play(counted_samples(samples), arguments.output, rate)
            else:
                save(counted_samples(samples), arguments.output, name, rate)
    say(f"sent {size:,} bytes {manner}, in {count / rate:,.1f} s of {symbols.upper()} at "
        f"{place.baud:,.0f} baud: {8 * size * rate / count:,.0f} bit/s")
    return 0
