# SPDX-License-Identifier: GPL-3.0-or-later
"""The sound card, as the file "audio:", or "audio:DEVICE".

Every command imports this, so what only a card needs is imported when one is used."""

import contextlib
import ctypes
import itertools
from typing import Any, Generator, Iterable, Iterator, Optional

import numpy
from gnuradio import gr
from tqdm import tqdm

from ..recordings.raw import Samples
from ..recordings.source import Recording
from . import signals, tuning

PREFIX = "audio:"
SILENCE = 0.5  # seconds: for the card to wake, and for its buffer, which is not played out


def is_named(path: str) -> bool:
    return path.startswith(PREFIX)


def nearest_alsa_rate(kind: str, device: str, wanted: int) -> Optional[int]:
    """GNU Radio takes that rate in place of the wanted one, and does not say so to its caller."""
    settings = gr.prefs()
    if settings.get_string("audio", "audio_module", "auto") not in ("auto", "alsa"):
        return None
    try:
        alsa = ctypes.CDLL("libasound.so.2")
    except OSError:
        return None
    key = "default_output_device" if kind == "sink" else "default_input_device"
    name = device or settings.get_string("audio_alsa", key, "default")
    card, limits, rate = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_uint(wanted)
    is_capture, does_not_block = kind == "source", 1
    if alsa.snd_pcm_open(ctypes.byref(card), name.encode(), is_capture, does_not_block) < 0:
        return None
    known = (alsa.snd_pcm_hw_params_malloc(ctypes.byref(limits)) >= 0
             and alsa.snd_pcm_hw_params_any(card, limits) >= 0
             and alsa.snd_pcm_hw_params_set_rate_near(card, limits, ctypes.byref(rate), None) >= 0)
    alsa.snd_pcm_hw_params_free(limits)
    alsa.snd_pcm_close(card)
    return rate.value if known else None


def rate_for(kind: str, path: str, given: Optional[float]) -> int:
    """The given rate, which the card must have, or else its nearest to the usual one."""
    wanted = tuning.SAMPLE_RATE if given is None else max(1, round(given))
    rate = nearest_alsa_rate(kind, path[len(PREFIX):], wanted) or wanted
    if given is not None and rate != wanted:
        raise ValueError(f"the sound card {path} does not have {wanted} samples a second: give "
                         f"--sample-rate {rate}, or leave that out")
    return rate


def open_card(kind: str, path: str, sample_rate: int) -> Any:
    from gnuradio import audio

    try:
        return getattr(audio, kind)(sample_rate, path[len(PREFIX):], True)
    except RuntimeError:
        raise ValueError(f"the sound card {path} cannot be opened: name one that aplay -L or "
                         f"arecord -L lists, as {PREFIX}NAME") from None


def play(sound: Iterable[Samples], path: str, sample_rate: int, lead: float = SILENCE) -> None:
    """After so many seconds of silence. It returns once the sound has been played."""
    from gnuradio import blocks

    from .. import streaming

    silence = numpy.zeros(int(SILENCE * sample_rate), numpy.float32)
    card = open_card("sink", path, sample_rate)
    end: Optional[int] = None  # of the sound, among the samples, once it has all been made

    def padded() -> Iterator[Samples]:
        nonlocal end
        count = 0
        for samples in itertools.chain([silence[:int(lead * sample_rate)]], sound):
            count += len(samples)
            yield samples
        end = count
        yield silence

    for _ in streaming.through(padded(), blocks.copy(4), card):
        pass
    if end is None or card.nitems_read(0) < end:
        raise ValueError(f"the sound card {path} stopped after "
                         f"{card.nitems_read(0) / sample_rate:,.1f} s: was it unplugged?")


@contextlib.contextmanager
def recording(path: str, sample_rate: int, progress: tqdm) -> Iterator[Recording]:
    """Until a signal comes."""
    from gnuradio import blocks

    from .. import streaming

    chain = [open_card("source", path, sample_rate), blocks.copy(4)]
    flaws: list[str] = []

    def samples() -> Generator[Samples, None, None]:
        with contextlib.closing(streaming.through(None, *chain)) as steps:
            for arrived in itertools.takewhile(lambda _: not signals.caught, steps):
                progress.update(arrived.nbytes)
                yield arrived
        flaws.append("the sound card stopped: was it unplugged?")

    with contextlib.closing(samples()) as recorded:
        yield Recording("sound", recorded, False, sample_rate, flaws)
