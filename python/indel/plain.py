"""Bytes to channel bits and back, each in one call and with no flowgraph."""

import operator
import os
from typing import Any, Iterable, Iterator, Optional, Union

import numpy
from numpy.typing import ArrayLike, NDArray

from .assembly import Assembler
from .indel_python import (_DEFAULT_EFFORT, _DEFAULT_RETRIES, _encode_packet, _packet_finder,
                           _receiver, _transmitter, dc_scheme)

MODULATIONS = ("bpsk", "qpsk")

Bits = NDArray[numpy.uint8]
Data = Union[bytes, bytearray, memoryview]
Profile = Union[dc_scheme, str, "os.PathLike[str]"]


class DecodeError(ValueError):
    """Not all of a stream arrived. `data` has what did, with zeros in the `lost` ranges."""

    def __init__(self, message: str, data: bytes = b"", lost: Iterable[range] = ()) -> None:
        super().__init__(message)
        self.data, self.lost = data, list(lost)


def bytes_of(data: Data) -> bytes:
    try:
        return memoryview(data).tobytes()
    except TypeError:
        mend = ": give text as text.encode()" * isinstance(data, str)
        raise TypeError(f"data must be bytes, not {type(data).__name__}{mend}") from None


def scheme_of(profile: Profile) -> dc_scheme:
    return profile if isinstance(profile, dc_scheme) else dc_scheme.profile(profile)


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


def modulations_of(samples: NDArray[Any], symbols: Optional[str]) -> Iterable[Optional[str]]:
    if samples.dtype.kind == "c":
        return MODULATIONS if symbols is None else [symbols]
    if symbols is not None:
        raise ValueError("symbols is for complex samples: leave it out for bits and floats")
    return [None]


def frames_of(chunks: Iterable[bytes], scheme: dc_scheme) -> Iterator[Bits]:
    transmitter = _transmitter(scheme)

    def drain() -> Iterator[Bits]:
        while (frame := transmitter.read()) is not None:
            yield frame

    for chunk in chunks:
        while chunk:
            chunk = chunk[transmitter.write(chunk):]
            yield from drain()
    transmitter.finish()
    yield from drain()


def encode(data: Data, profile: Profile = "default") -> Bits:
    """A whole stream, one bit to a byte. The profile is a name, a file or a dc_scheme."""
    whole, step = bytes_of(data), 1 << 15
    chunks = (whole[start:start + step] for start in range(0, len(whole), step))
    return numpy.concatenate(list(frames_of(chunks, scheme_of(profile))))


def decode(samples: ArrayLike, profile: Optional[Profile] = None, *,
           symbols: Optional[str] = None) -> bytes:
    """The reverse, from bits, floats or complex symbols. It finds any built-in profile by itself,
    and whether symbols are 'bpsk' or 'qpsk'. If anything is lost, it raises DecodeError."""
    values = samples_of(samples)
    scheme = None if profile is None else scheme_of(profile)
    failure = "no burst was found: the samples may be cut short, or need the profile to be named"
    for modulation in modulations_of(values, symbols):
        receiver = _receiver(scheme, None, retries=_DEFAULT_RETRIES, backward=True,
                             symbols=modulation or "bpsk")
        reports = receiver.feed(values) + receiver.feed(None)
        parts: list[bytes] = []
        assembler = Assembler(parts.append)
        for report in reports:
            if report["good"]:
                assembler.add(report)
        problems = list(assembler.problems())
        if reports and not reports[-1]["good"] and assembler.ended:
            failure = f"a whole stream is lost; {reports[-1]['problem']}"
            problems.append(failure)
        if parts and problems:
            raise DecodeError("; ".join(problems), b"".join(parts), assembler.losses.ranges)
        if parts:
            return b"".join(parts)
    raise DecodeError(failure)


def encode_packet(data: Data, *, fast: bool = False) -> Bits:
    """A packet of up to 1,500 bytes, one bit to a byte. `fast` is rate 3/4, for good links."""
    bits: Bits = _encode_packet(bytes_of(data), fast)
    return bits


def decode_packets(samples: ArrayLike, *, symbols: Optional[str] = None,
                   effort: int = _DEFAULT_EFFORT) -> list[bytes]:
    """The packets that arrive whole, from bits, floats or complex symbols. It finds out whether
    symbols are 'bpsk' or 'qpsk'."""
    values = samples_of(samples)
    finders = (_packet_finder(values.dtype.kind == "f", modulation, effort)
               for modulation in modulations_of(values, symbols))
    reports = [report for finder in finders for report in finder.feed(values) + finder.feed(None)]
    reports.sort(key=operator.itemgetter("position"))
    return [report["payload"] for report in reports if report["good"]]
