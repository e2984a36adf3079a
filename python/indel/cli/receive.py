"""gr_indel receive: a modem's signal back to the file."""

import argparse
import contextlib
import os
import tempfile
from typing import Any, Generator, Iterator

import numpy
from gnuradio import blocks
from tqdm import tqdm

from .. import psk_demodulator, streaming
from ..hearing.listeners import Reading
from ..hearing.search import Offers, Search
from ..plain import MODULATIONS
from ..recordings import sigmf, signal
from ..recordings.source import Recording, Source
from . import options, sound_card, tuning
from .display import say
from .files import chunks_of, name_of, open_input
from .reception import NothingFound, receive_file

CHANNELS = {"left channel": blocks.complex_to_real, "right channel": blocks.complex_to_imag}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "receive", help="turn sound, or a radio's samples, back into the file",
        epilog="It finds the transmissions, their modulation and their profile by itself. Lost "
               "bytes are written as zeros. Ctrl-C keeps what was decoded. "
               "Example: gr_indel receive notes.wav copy.txt")
    options.add_files(parser, "the signal's file, audio: for the sound card",
                      "the file that was sent")
    tuning.add_options(parser, "by its header, or its extension", "found out")
    options.add_receiver(parser, recovering=True, threads=True)
    parser.set_defaults(run=run)


class Demodulators:
    """One for each modulation. Stereo is tried as either channel, and as I and Q."""

    def __init__(self, name: str, recording: Recording, arguments: argparse.Namespace) -> None:
        self.name, self.arguments = name, arguments
        self.rate = arguments.sample_rate or recording.sample_rate or tuning.SAMPLE_RATE
        self.flaws = recording.flaws
        self.chains: dict[Reading, list[Any]] = {}
        kind = recording.meaning.partition(",")[0]
        if kind == "SigMF" and not (arguments.sample_rate or recording.sample_rate):
            say(f"{name} has no core:sample_rate, so {self.rate:,} is assumed: give --sample-rate")
        if not recording.is_complex:
            self.add(kind, False, blocks.float_to_complex)
        elif kind == "SigMF" or kind in signal.RAW:
            self.add(kind, True)
        else:
            with contextlib.suppress(ValueError):  # it may fit only as I and Q
                for side, channel in CHANNELS.items():
                    self.add(f"{kind}, {side}", False, channel, blocks.float_to_complex)
            self.add(f"{kind}, I and Q", True)
        self.steps: Generator[Offers, None, None] = streaming.streamed(recording.blocks,
                                                                       self.chains)

    def add(self, meaning: str, is_complex: bool, *converters: Any) -> None:
        place = tuning.tuning_from(self.arguments, self.rate, is_complex)
        for symbols in [self.arguments.symbols] if self.arguments.symbols else MODULATIONS:
            self.chains[Reading(meaning, symbols, channel=meaning)] = [
                *(make() for make in converters), place.mixer(-1),
                psk_demodulator(symbols, place.samples_per_symbol)]

    def offers(self, search: Search) -> Iterator[Offers]:
        """Each reading hears something at every step, for the sake of its threads."""
        nothing = dict.fromkeys(self.chains, numpy.zeros(0, numpy.complex64))
        return ({**nothing, **step} for step in self.steps)

    def silence(self, search: Search) -> Exception:
        return NothingFound(
            f"no transmission was found in {self.name}, at {self.rate:,.0f} samples a second and "
            f"{self.arguments.baud:,.0f} baud. It may be too weak or cut short, or need the "
            "options that send was given (--baud, --carrier, --sample-rate, --profile)")


@contextlib.contextmanager
def open_recording(arguments: argparse.Namespace,
                   progress: tqdm) -> Iterator[tuple[str, Recording]]:
    path = arguments.input
    if sound_card.is_named(path):
        rate = sound_card.rate_for("source", path, arguments.sample_rate)
        yield path, sound_card.record(path, rate, progress)
        return
    pair = None if arguments.format in signal.RAW else sigmf.pair_of(path)
    with open_input(pair[0] if pair else path) as file:
        source = Source(chunks_of(file, 1 << 16, progress))
        try:
            if pair:
                with open(pair[1], "rb") as meta:
                    recording = sigmf.read_data(source.rest(), meta)
            else:
                recording = signal.read(source, arguments.format or signal.format_of(path))
        except ValueError as error:
            raise ValueError(f"{name_of(file)}: {error}") from None
        yield name_of(file), recording


@contextlib.contextmanager
def a_home() -> Iterator[None]:
    """GNU Radio's FFT fails without a home folder in which to keep its plans."""
    if os.access(os.environ.get("HOME", "/"), os.W_OK):
        yield
        return
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HOME"] = folder
        yield


def run(arguments: argparse.Namespace) -> int:
    @contextlib.contextmanager
    def open_demodulators(progress: tqdm) -> Iterator[Demodulators]:
        with open_recording(arguments, progress) as (name, recording):
            demodulators = Demodulators(name, recording, arguments)
            with contextlib.closing(demodulators.steps):
                yield demodulators

    with a_home():
        return receive_file(arguments, open_demodulators)
