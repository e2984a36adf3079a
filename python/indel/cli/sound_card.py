"""The sound card, as the file "audio:", or "audio:DEVICE"."""

import contextlib
import itertools
from typing import Any, Generator, Iterable

import numpy
from gnuradio import blocks
from tqdm import tqdm

from .. import streaming
from ..recordings.raw import Samples
from . import signals

PREFIX = "audio:"
SILENCE = 0.5  # seconds: for the card to wake, and for its buffer, which is not played out


def is_named(path: str) -> bool:
    return path.startswith(PREFIX)


def open_card(kind: str, path: str, sample_rate: int) -> Any:
    from gnuradio import audio

    try:
        return getattr(audio, kind)(sample_rate, path[len(PREFIX):], True)
    except RuntimeError:
        raise ValueError(f"the sound card {path} cannot be opened: name one that aplay -L or "
                         f"arecord -L lists, as {PREFIX}NAME") from None


def play(sound: Iterable[Samples], path: str, sample_rate: int) -> None:
    silence = [numpy.zeros(int(SILENCE * sample_rate), numpy.float32)]
    for _ in streaming.through(itertools.chain(silence, sound, silence), blocks.copy(4),
                               open_card("sink", path, sample_rate)):
        pass


def record(path: str, sample_rate: int, progress: tqdm) -> Generator[Samples, None, None]:
    """Until a signal comes."""
    chain = {0: [open_card("source", path, sample_rate), blocks.copy(4)]}

    def samples() -> Generator[Samples, None, None]:
        with contextlib.closing(streaming.streamed(None, chain)) as steps:
            for arrived in itertools.takewhile(lambda _: not signals.caught, steps):
                progress.update(sum(each.nbytes for each in arrived.values()))
                yield from arrived.values()

    return samples()
