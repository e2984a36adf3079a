"""The sync word scheme as two blocks, which the modem_demo.grc of release 035d603 imports. A frame
has its number and a CRC, so that lost bytes come out as zeros in their places."""

from typing import Any

import numpy
from gnuradio import gr

from ..recordings.raw import Samples
from . import sync_word
from .convolutional import with_crc

NUMBER_BYTES = CRC_BYTES = 4


class _Converter(gr.basic_block):
    """Takes input only when all that it has made is out."""

    def __init__(self, name: str, dtype: type) -> None:
        super().__init__(name, [dtype], [numpy.uint8])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.codec = sync_word.Codec()
        self.size = self.codec.code.k // 8 - NUMBER_BYTES - CRC_BYTES
        self.taken: Samples = numpy.zeros(0, dtype)
        self.made = b""
        self.number = 0  # of the next frame
        self.whitening = numpy.random.default_rng(1).integers(2, size=self.codec.code.k,
                                                              dtype=numpy.uint8)

    def convert(self) -> bytes:
        raise NotImplementedError

    def forecast(self, *_: int) -> list[int]:
        return [0 if self.made else 1]

    def general_work(self, inputs: Any, outputs: Any) -> int:
        if not self.made:
            self.taken = numpy.append(self.taken, inputs[0])
            self.consume_each(len(inputs[0]))
            self.made = self.convert()
        count = min(len(self.made), len(outputs[0]))
        outputs[0][:count] = numpy.frombuffer(self.made, numpy.uint8, count)
        self.made = self.made[count:]
        return count


class Framer(_Converter):
    """Bytes in, channel bits out."""

    def __init__(self) -> None:
        super().__init__("Sync Word Framer", numpy.uint8)

    def convert(self) -> bytes:
        frames = []
        while len(self.taken) >= self.size:
            payload, self.taken = numpy.split(self.taken, [self.size])
            data = with_crc(self.number.to_bytes(NUMBER_BYTES, "big") + payload.tobytes())
            bits = numpy.unpackbits(numpy.frombuffer(data, numpy.uint8))
            frames.append(self.codec.encode(bits ^ self.whitening))
            self.number += 1
        return b"".join(frame.tobytes() for frame in frames)


class Deframer(_Converter):
    """QPSK symbols in, bytes out."""

    def __init__(self) -> None:
        super().__init__("Sync Word Deframer", numpy.complex64)

    def convert(self) -> bytes:
        length = (len(sync_word.WORD) + self.codec.code.n) // 2
        if len(self.taken) < 8 * length:
            return b""
        found = [numpy.packbits(bits ^ self.whitening).tobytes()
                 for bits in self.codec.decode(self.taken, "qpsk")]
        self.taken = self.taken[-length:]
        made = b""
        for data in sorted(each for each in found if each == with_crc(each[:-CRC_BYTES])):
            if (missing := int.from_bytes(data[:NUMBER_BYTES], "big") - self.number) >= 0:
                made += bytes(missing * self.size) + data[NUMBER_BYTES:-CRC_BYTES]
                self.number += missing + 1
        return made
