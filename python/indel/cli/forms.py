"""The three forms of a channel file, and telling them apart. None has a header."""

import enum
from typing import Any, Iterable, Iterator, Optional

import numpy
from numpy.typing import NDArray

from .display import say

Samples = NDArray[Any]  # uint8 bits, or float32 LLRs

SAMPLE_BYTES = 4096  # enough to tell the form by
CLEAN_LLR = 8.0


class Form(enum.Enum):
    BITS = "one bit a byte"
    PACKED = "packed bits"
    SOFT = "float32 LLRs"


MEND = {Form.BITS: "give neither --packed nor --soft", Form.PACKED: "give --packed",
        Form.SOFT: "give --soft"}


def to_bytes(samples: Samples, form: Form) -> bytes:
    """Packing pads with zeros, so only the last samples may be short of whole bytes."""
    if form is Form.PACKED:
        return numpy.packbits(samples).tobytes()
    if form is Form.SOFT and samples.dtype == numpy.uint8:
        return ((2.0 * samples - 1) * CLEAN_LLR).astype("<f4").tobytes()
    return samples.tobytes()


def write_all(blocks: Iterable[Samples], form: Form) -> Iterator[bytes]:
    rest: Samples = numpy.zeros(0, numpy.uint8)
    for samples in blocks:
        if form is Form.PACKED:
            samples = numpy.concatenate([rest, samples])
            samples, rest = numpy.split(samples, [len(samples) // 8 * 8])
        yield to_bytes(samples, form)
    yield to_bytes(rest, form)


def possible_forms(data: bytes) -> list[Form]:
    """The likeliest comes first. Silence and other constant patterns could be anything."""
    octets = numpy.frombuffer(data, numpy.uint8)
    words = numpy.frombuffer(data[:len(data) // 4 * 4], "<u4")
    exponents = (words >> 23) & 0xFF
    telling = (exponents > 0) & (exponents < 255)  # not zero, infinite or NaN
    varied = len(octets) >= 256 and len(numpy.unique(words)) > 1
    if not (octets > 1).any():
        return [Form.BITS] if varied else list(Form)
    # A float of a usable size has one of few exponents, where random bytes have any.
    usable = (exponents > 127 - 40) & (exponents < 127 + 40)
    if usable.sum() < 0.7 * telling.sum():
        return [Form.PACKED] if varied else [Form.PACKED, Form.SOFT]
    return [Form.SOFT] if varied and telling.sum() >= 64 else [Form.SOFT, Form.PACKED]


class Reader:
    """Turns a file's chunks into samples. It checks the form until that is beyond doubt."""

    def __init__(self, name: str, forms: list[Form], forgiving: bool) -> None:
        """The first of `forms` is the one asked for. If `forgiving`, bytes that are not bits are
        taken as damage once the form is known."""
        self.name = name
        self.forms = forms
        self.form: Optional[Form] = None
        self.forgiving = forgiving
        self.damaged = False

    def read(self, chunks: Iterable[bytes]) -> Iterator[Samples]:
        data = b""
        for chunk in chunks:
            data += chunk
            while self.form is None and len(data) >= SAMPLE_BYTES:
                yield self.convert(data[:SAMPLE_BYTES])
                data = data[SAMPLE_BYTES:]
            if self.form is not None:
                whole = len(data) // 4 * 4
                yield self.convert(data[:whole])
                data = data[whole:]
        yield self.convert(data)

    def check(self, data: bytes) -> Form:
        if len(data) >= 256 and set(b"01") <= set(data) <= set(b"01, \t\r\n"):
            raise ValueError(f"{self.name} is text, and a channel file holds the bytes 0 and 1: "
                             "convert it with  tr -cd 01 | tr 01 '\\0\\1'")
        possible = possible_forms(data)
        matching = [form for form in self.forms if form in possible]
        if not matching:
            raise ValueError(f"{self.name} does not hold {self.forms[0].value}. If it is a channel "
                             f"file, it looks like {possible[0].value}: {MEND[possible[0]]}")
        if len(possible) == 1:
            self.form = matching[0]
        return matching[0]

    def convert(self, data: bytes) -> Samples:
        form = self.form or self.check(data)
        octets = numpy.frombuffer(data, numpy.uint8)
        if form is Form.PACKED:
            return numpy.unpackbits(octets)
        if form is Form.SOFT:
            if len(data) % 4:
                say(f"{self.name} is truncated in the middle of a float")
            return numpy.frombuffer(data[:len(data) // 4 * 4], "<f4")
        if (octets > 1).any() and not self.damaged:
            problem = f"{self.name} begins with one bit a byte, and then has other values"
            if not self.forgiving:
                raise ValueError(f"{problem}: it is damaged, or two files were joined")
            say(f"{problem}, which are taken as damage")
            self.damaged = True
        return octets & 1
