# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a channel file, and says so if it is in another format than the one that was named."""

import contextlib
import io
import itertools
from typing import Iterator, Optional

import numpy
from tqdm import tqdm

from ..recordings import formats, raw, sigmf
from ..recordings.raw import Samples
from ..recordings.source import Recording, Source
from .files import chunks_of, name_of, open_input

FLAGS = {"bits": "neither --packed nor --soft", "packed": "--packed", "float32": "--soft"}


def wrong_format(name: str, named: str, likely: str) -> ValueError:
    fix = f"{FLAGS[likely]}, or " if likely in FLAGS else ""
    return ValueError(f"{name} does not hold {formats.meaning_of(named)}. If it is a channel file, "
                      f"it looks like {formats.meaning_of(likely)}: give {fix}--format {likely}")


class ChannelFile:
    """One with a header has a `recording`. Any other has only its `chunks`."""

    def __init__(self, file: io.FileIO, named: Optional[str], meta: Optional[str],
                 progress: Optional[tqdm]) -> None:
        self.name = name_of(file)
        self.recording: Optional[Recording] = None
        source = Source(chunks_of(file, 1 << 16, progress))
        found = "sigmf" if meta else formats.headed_format(source)
        if named and named != (found or named):
            raise wrong_format(self.name, named, str(found))
        try:
            if meta:
                with open(meta, "rb") as fields:
                    self.recording = sigmf.read_data(source.rest(), fields)
            elif not found and b'"core:datatype"' in source.ahead:
                raise ValueError(f"this is only SigMF's metadata: name its {sigmf.DATA} file")
            elif found:
                self.recording = formats.read_headed(source, found)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        self.chunks = source.rest()


@contextlib.contextmanager
def open_channel_file(path: str, named: Optional[str],
                      progress: Optional[tqdm] = None) -> Iterator[ChannelFile]:
    pair = None if named in raw.FORMATS else sigmf.pair_of(path)
    with open_input(pair[0] if pair else path) as file:
        yield ChannelFile(file, named, pair[1] if pair else None, progress)


def alike(name: str, other: str) -> bool:
    """Whether statistics could take one for the other."""
    sizes = {raw.FORMATS[each].value_bytes for each in (name, other)}
    return name == other or len(sizes) == 1 and "bits" not in (name, other)


def input_format(file: ChannelFile, named: str) -> tuple[raw.Format, bytes]:
    """Reads on until the bytes tell, and gives those too."""
    guesser, head = raw.Guesser(), bytearray()
    for chunk in file.chunks:
        head += chunk
        guesser.add(chunk)
        if guesser.told or len(head) > 1 << 26:
            break
    guesses = list(guesser.told) or raw.guess(guesser.waiting)
    if formats.is_soft(named) and "bits" in guesses:
        named = "bits"
    if named not in raw.FORMATS or guesses and not any(alike(named, each) for each in guesses):
        raise wrong_format(file.name, named, (guesses or ["bits"])[0])
    return raw.FORMATS[named], bytes(head)


def bits_of(file: ChannelFile, named: str) -> Iterator[Samples]:
    if file.recording:
        yield from (numpy.greater(block.real, 0).view(numpy.uint8)
                    for block in file.recording.blocks)
        if file.recording.flaws:
            raise ValueError(f"{file.name}: {file.recording.flaws[0]}")
        return
    form, head = input_format(file, named)
    for data in raw.in_whole_values(itertools.chain([head], file.chunks), form.value_bytes):
        if form.name == "bits" and not raw.is_bits(numpy.frombuffer(data, numpy.uint8)):
            raise ValueError(f"{file.name} has other values than bits: it is damaged, or two files "
                             "were joined, or it needs --packed, --soft or --format")
        yield numpy.greater(raw.read(data, form).real, 0).view(numpy.uint8)
