# SPDX-License-Identifier: GPL-3.0-or-later
"""The input of receive and tnc: a recording, and the ways that its samples may hold a signal."""

import argparse
import contextlib
from typing import Any, Callable, Iterator, NamedTuple, Optional

import numpy
from tqdm import tqdm

from .. import dc_scheme
from ..indel_python import _WIDEST_SEARCH, _constellation, _modem
from ..reception.log import ReceptionLog
from ..reception.modem import ModemSearch, findings_of
from ..reception.receivers import InputFormat
from ..reception.search import SampleBlock, Search
from ..recordings import file_meta, formats, sigmf, signal
from ..recordings.raw import Samples
from ..recordings.source import Recording, Source
from . import diagnosis, options, sound_card, tuning
from .commentary import ModemCommentary, describe_lost_buffers
from .display import say
from .files import chunks_of, is_regular, name_of, open_input
from .meter import Meter
from .receiving import NothingFound, model_from

CHANNELS = {"left channel": numpy.real, "right channel": numpy.imag}


class View(NamedTuple):
    """One way to take a recording's samples."""
    convert: Callable[[Samples], Samples]
    place: tuning.Tuning
    is_complex: bool


class Signal:
    """Stereo is tried as either channel, and as I and Q. Swapping those would also move a carrier
    to the other side of 0."""

    def __init__(self, name: str, recording: Recording, arguments: argparse.Namespace,
                 progress: tqdm, baud: Optional[float] = None) -> None:
        self.name, self.arguments, self.recording = name, arguments, recording
        self.baud = baud or tuning.baud_from(arguments)
        self.meter = Meter(progress, recording.full_scale, is_live=not is_regular(arguments.input))
        self.rate = arguments.sample_rate or recording.sample_rate or tuning.SAMPLE_RATE
        self.flaws = recording.flaws
        self.views: dict[InputFormat, View] = {}
        kind = recording.meaning.partition(",")[0]
        if kind == "SigMF" and not (arguments.sample_rate or recording.sample_rate):
            say(f"{name} has no core:sample_rate, so {self.rate:,} is assumed: give --sample-rate")
        if not recording.is_complex:
            self.add(kind, False)
        elif recording.is_iq:
            self.add(kind, True)
        else:
            with contextlib.suppress(ValueError):  # it may fit only as I and Q
                for side, channel in CHANNELS.items():
                    self.add(f"{kind}, {side}", False, channel)
            self.add(f"{kind}, I and Q", True)
        if not 0 <= arguments.search <= _WIDEST_SEARCH * self.baud:
            raise ValueError(f"--search must be from 0 to {_WIDEST_SEARCH} times the baud: move "
                             "--carrier nearer")
        self.surveys = {input_format: diagnosis.Survey(view.place, view.is_complex)
                        for input_format, view in self.views.items() if not input_format.family}

    def add(self, meaning: str, is_complex: bool,
            convert: Callable[[Samples], Samples] = numpy.asarray) -> None:
        place = tuning.tuning_from(self.arguments, self.rate, is_complex, self.baud)
        self.views[InputFormat(meaning, channel=meaning)] = View(convert, place, is_complex)
        if is_complex and abs(place.carrier) > tuning.SEARCH * place.baud / 4:
            swapped = InputFormat(meaning, family="swapped", channel=f"{meaning}, swapped")
            self.views[swapped] = View(numpy.conj, place, True)

    def modem_for(self, input_format: InputFormat, schemes: list[dc_scheme],
                  **settings: Any) -> Any:
        place, symbols = self.views[input_format].place, self.arguments.symbols
        return _modem(schemes, **settings, samples_per_symbol=place.samples_per_symbol,
                      carrier=place.carrier / place.sample_rate,
                      search=self.arguments.search / place.baud, roll_off=self.arguments.roll_off,
                      bits=_constellation(symbols).bits if symbols else 0)

    def receiver_settings(self) -> dict[str, Any]:
        return {"model": model_from(self.arguments), "threads": self.arguments.threads,
                **options.receiver_from(self.arguments)}

    def search_for(self, log: ReceptionLog, schemes: list[dc_scheme]) -> Search:
        return ModemSearch(log, schemes, lambda input_format: self.modem_for(
            input_format, schemes, **self.receiver_settings()))

    def commentary_for(self, schemes: list[dc_scheme], progress: tqdm) -> ModemCommentary:
        return ModemCommentary(self.name, schemes, progress, self.baud, self.rate,
                               tuning.flags_for(self.arguments, self.baud))

    def sample_blocks(self, search: Search) -> Iterator[SampleBlock]:
        for samples in self.recording.blocks:
            block = {each: view.convert(samples) for each, view in self.views.items()
                     if search.wants(each.family)}
            if not search.found:
                for input_format, survey in self.surveys.items():
                    survey.add(block[input_format])
            yield block
            self.meter.show(samples, any(each.core.is_locked() for each in search.receivers))

    def failure(self, search: Search) -> Exception:
        baud, seen = self.baud, search.log.failure()
        first = (f"{self.name} has {seen}" if seen else
                 f"no transmission was found in {self.name}, at {self.rate:,.0f} samples a second "
                 f"and {baud:,.0f} baud")
        if (found := findings_of(search)).dropout_symbols:
            cause = describe_lost_buffers(found.dropout_symbols, self.rate / baud)
            return NothingFound(f"{first}. In it, {cause}")
        if any(found):
            return NothingFound(f"{first}. {diagnosis.of_the_modem(found, baud)}")
        if seen:
            return NothingFound(first)
        survey = max(self.surveys.values(),
                     key=lambda each: (not each.is_complex, not each.is_silent(), each.deviation))
        reach = max(self.arguments.search, tuning.SEARCH * baud)
        return NothingFound(f"{first}. {diagnosis.of_the_spectrum(survey, reach)}")


@contextlib.contextmanager
def open_recording(arguments: argparse.Namespace,
                   progress: tqdm) -> Iterator[tuple[str, Recording]]:
    path = arguments.input
    if sound_card.is_named(path):
        rate = sound_card.rate_for("source", path, arguments.sample_rate)
        with sound_card.recording(path, rate, progress) as recording:
            yield path, recording
        return
    pair = None if arguments.format in signal.RAW else sigmf.pair_of(path)
    with open_input(pair[0] if pair else path) as file:
        source = Source(chunks_of(file, 1 << 18, progress))
        try:
            if pair:
                with open(pair[1], "rb") as meta:
                    recording = sigmf.read_data(source.rest(), meta)
            elif headers := None if arguments.format else file_meta.headers_beside(path):
                recording = file_meta.read(source, headers)
            else:
                recording = signal.read(source, arguments.format or formats.of_signal_at(path))
        except ValueError as error:
            raise ValueError(f"{name_of(file)}: {error}") from None
        yield name_of(file), recording
