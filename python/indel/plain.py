# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes to channel bits and back, each in one call and with no flowgraph."""

import functools
import io
import os
from typing import Any, Iterable, Iterator, Optional, Union

import numpy
from numpy.typing import ArrayLike, NDArray

from .indel_python import (_DEFAULT_EFFORT, _DEFAULT_RETRIES, _HEADER_VERSION, _PROFILES,
                           _constellation, _encode_message, _encode_packet, _identity_of,
                           _receiver, _transmitter, dc_scheme)
from .reception.log import ReceptionLog
from .reception.receivers import InputFormat
from .reception.repair import FileStore
from .reception.search import SampleBlock, Search

MODULATIONS = ("bpsk", "qpsk")  # that are tried if none is named
CONSTELLATIONS = (*MODULATIONS, "8psk", "16qam", "64qam")
PIECE = 1 << 16  # samples that are received at a time

Bits = NDArray[numpy.uint8]
Data = Union[bytes, bytearray, memoryview]
Profile = Union[dc_scheme, str, "os.PathLike[str]"]


class DecodeError(ValueError):
    """Not all that was seen arrived, and the `message` says why. `data` has what did, with zeros
    in the `lost` ranges of bytes."""

    def __init__(self, message: str, data: bytes = b"", lost: Iterable[range] = ()) -> None:
        super().__init__(message)
        self.data, self.lost = data, list(lost)


def name_with(bits: int) -> str:
    """Of the named constellation that has so many in a symbol."""
    for name in CONSTELLATIONS:
        if _constellation(name).bits == bits:
            return name
    raise ValueError(f"a symbol must have 1, 2, 3, 4 or 6 bits, not {bits}")


def bytes_of(data: Data) -> bytes:
    try:
        return memoryview(data).tobytes()
    except TypeError:
        fix = ": give text as text.encode()" if isinstance(data, str) else ""
        raise TypeError(f"data must be bytes, not {type(data).__name__}{fix}") from None


@functools.cache
def built_in_profile(name: str) -> dc_scheme:
    return dc_scheme.profile(name)


def scheme_of(profile: Profile) -> dc_scheme:
    if isinstance(profile, dc_scheme):
        return profile
    return built_in_profile(str(profile)) if profile in _PROFILES else dc_scheme.profile(profile)


def samples_of(values: ArrayLike) -> NDArray[Any]:
    samples = numpy.asarray(memoryview(values) if isinstance(values, bytes) else values)
    if samples.ndim != 1 or samples.dtype.kind not in "buifc":
        raise ValueError("samples must be a one-dimensional array of bits, floats or symbols")
    if samples.dtype.kind in "fc":
        return samples
    if samples.size and not 0 <= samples.min() <= samples.max() <= 1:
        raise ValueError("whole numbers are taken as bits, and must be 0 or 1: put packed bytes "
                         "through numpy.unpackbits, and give soft values as floats")
    return samples.astype(numpy.uint8, copy=False)


def sample_blocks_of(samples: NDArray[Any], symbols: Any) -> Iterator[SampleBlock]:
    if samples.dtype.kind != "c" and symbols is not None:
        raise ValueError("symbols is for complex samples: leave it out for bits and floats")
    guessing = samples.dtype.kind == "c" and symbols is None
    if symbols is not None and not isinstance(symbols, str):
        symbols = _constellation(symbols)
    formats = [InputFormat("samples", each) for each in (MODULATIONS if guessing else [symbols])]
    return (dict.fromkeys(formats, samples[start:start + PIECE])
            for start in range(0, max(1, len(samples)), PIECE))


def identity_of(chunks: Iterable[bytes]) -> int:
    """Of a stream that is known beforehand."""
    return int(_identity_of(chunks))


def frames_of(chunks: Iterable[bytes], scheme: dc_scheme, header_version: int,
              identity: Optional[int]) -> Iterator[Bits]:
    transmitter = _transmitter(scheme, header_version, identity)

    def drain() -> Iterator[Bits]:
        while (frame := transmitter.read()) is not None:
            yield frame

    for chunk in chunks:
        while chunk:
            chunk = chunk[transmitter.write(chunk):]
            yield from drain()
    transmitter.finish()
    yield from drain()


def encode(data: Data, profile: Profile = "default",
           header_version: int = _HEADER_VERSION) -> Bits:
    """Returns the channel bits of a whole stream, one to a byte.

    Args:
        data: Bytes, or anything else with a buffer.
        profile: A profile's name or file, or a dc_scheme.
        header_version: 2, or 1 for a receiver that knows no other.

    A bad argument raises ValueError.
    """
    whole, step = bytes_of(data), 1 << 15
    chunks = (whole[start:start + step] for start in range(0, len(whole), step))
    frames = frames_of(chunks, scheme_of(profile), header_version, identity_of([whole]))
    return numpy.concatenate(list(frames))


def decode(samples: ArrayLike, profile: Optional[Profile] = None, symbols: Any = None) -> bytes:
    """Decodes bits, floats or complex symbols: it returns the bytes of all the streams and packets
    in them, one after another. A repeat fills the holes of an incomplete stream.

    Args:
        samples: A one-dimensional array. Whole numbers are bits, floats are soft values with
            positive meaning 1, and complex numbers are symbols.
        profile: As for encode, or None to find any built-in one.
        symbols: What complex samples are. None finds 'bpsk' and 'qpsk'. Others must be given:
            '8psk', '16qam', '64qam', a GNU Radio constellation or a list of points.

    If anything is lost, it raises DecodeError.
    """
    blocks = sample_blocks_of(samples_of(samples), symbols)
    schemes = list(map(built_in_profile, _PROFILES)) if profile is None else [scheme_of(profile)]
    output = io.BytesIO()
    log = ReceptionLog(output.write)
    search = Search(log, schemes, lambda modulation: _receiver(
        schemes, None, retries=_DEFAULT_RETRIES, backward=True, symbols=modulation))
    search.run(blocks)
    log.finish()
    log.repair(FileStore(output))
    if not search.found:
        seen = log.failure()
        raise DecodeError(f"the samples have {seen}" if seen else "no burst was found: the samples "
                          "may be cut short, or need the profile to be named")
    if problems := list(log.problems()):
        raise DecodeError("; ".join(problems), output.getvalue(), log.lost)
    return output.getvalue()


def encode_packet(data: Data, fast: bool = False) -> Bits:
    """Returns the channel bits of a packet, one to a byte.

    Args:
        data: Up to 1,500 bytes. More raises ValueError.
        fast: Whether the code has the rate 3/4, for good links, and not 0.48.
    """
    bits: Bits = _encode_packet(bytes_of(data), fast)
    return bits


def encode_message(data: Data, strong: bool = False) -> Bits:
    """Returns the channel bits of a message, one to a byte. It bears more slips than a packet, and
    also fades and jumps.

    Args:
        data: Up to 5,000 bytes, or 2,500 if it is strong. More raises ValueError.
        strong: Whether it takes about twice the bits, to bear twice the slips. The receiver tells
            that by itself.
    """
    bits: Bits = _encode_message(bytes_of(data), None, strong)
    return bits


def decode_packets(samples: ArrayLike, symbols: Any = None,
                   effort: int = _DEFAULT_EFFORT) -> list[bytes]:
    """Returns the packets and messages in some samples that arrive whole.

    Args:
        samples: As for decode.
        symbols: As for decode.
        effort: The paths that the search may extend in one packet: 1 to 2**24.

    A bad argument raises ValueError.
    """
    packets: list[bytes] = []
    log = ReceptionLog(packets.append)
    Search(log, [], None, effort).run(sample_blocks_of(samples_of(samples), symbols))
    log.finish()
    return packets
