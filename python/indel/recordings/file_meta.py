# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: segments of samples, each described by a header.

A header is a PMT dictionary. It stands before its segment, or with the others in a file of the same
name and .hdr. File Meta Source is no use here, since it cannot read a pipe."""

import os
from typing import Iterator, NamedTuple, Optional

import pmt

from . import raw
from .source import Recording, Source, measured

SUFFIX = ".hdr"
# As gnuradio.blocks has them, which is slow to import: METADATA_HEADER_SIZE, and GR_FILE_BYTE on.
HEADER_SIZE = 149
VALUE_TYPES = {0: "i1", 1: "<i2", 2: "<i4", 5: "<f4", 6: "<f8"}
KEYS = ("strt", "bytes", "rx_rate", "type", "cplx")


class Segment(NamedTuple):
    form: raw.Format
    sample_rate: float
    size: int  # in bytes; the last has 0 if its flowgraph never closed the file


def matches(head: bytes) -> bool:
    """By a dictionary's first byte, and its keys as PMT writes them."""
    head = head[:HEADER_SIZE]
    return head[:1] in (b"\x07", b"\x09") and all(pmt.serialize_str(pmt.intern(key)) in head
                                                  for key in KEYS)


def headers_beside(path: str) -> Optional[Source]:
    """If they are detached. Other programs have files of that name too."""
    if not os.path.isfile(path + SUFFIX):
        return None
    file = open(path + SUFFIX, "rb")
    headers = Source(iter(lambda: file.read(1 << 16), b""))
    return headers if matches(headers.peek(HEADER_SIZE)) else None


def read_header(source: Source) -> Optional[Segment]:
    """None at the end."""
    head = source.read(HEADER_SIZE)
    if not head:
        return None
    try:
        fields = pmt.to_python(pmt.deserialize_str(head)) if matches(head) else {}
        start, size, rate, kind, is_complex = (fields[key] for key in KEYS)
        form = raw.Format("file meta", "File Meta Sink's samples", VALUE_TYPES[kind], 1, 0,
                          bool(is_complex))
        if not (len(head) <= start and size >= 0 and 0 < rate < 1e12):
            raise ValueError
    except (KeyError, TypeError, ValueError, RuntimeError, MemoryError):
        raise ValueError("a header of File Meta Sink's in it is damaged or cut short") from None
    source.skip(start - len(head))  # the user's extra dictionary
    return Segment(form, rate, size)


def read(source: Source, detached: Optional[Source] = None) -> Recording:
    headers, flaws = detached or source, list[str]()
    first = read_header(headers)
    assert first  # since it matched
    form, sample_rate = first.form, first.sample_rate

    def chunks(segment: Optional[Segment]) -> Iterator[bytes]:
        try:
            while segment:
                if (segment.form, segment.sample_rate) != (form, sample_rate):
                    raise ValueError("the sample rate or the type changes in it: save each part "
                                     "alone")
                if not segment.size and not matches(headers.peek(HEADER_SIZE)):
                    yield from source.rest()
                    return
                yield from measured(source.next_chunks(segment.size), segment.size, flaws)
                segment = read_header(headers)
        except ValueError as error:
            flaws.append(f"it was not read to its end: {error}")

    return Recording(form.meaning, raw.read_all(chunks(first), form), form.is_complex, sample_rate,
                     flaws, is_iq=True, full_scale=form.full_scale)
