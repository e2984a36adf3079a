"""docs/format.md, followed line by line, in plain Python."""

import zlib

import numpy

BASE = 0x696E64656C000000
MASK = 2**64 - 1


class Generator:
    def __init__(self, seed):
        self.state = seed

    def draw(self):
        z = self.state = (self.state + 0x9E3779B97F4A7C15) & MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        return z ^ z >> 31

    def below(self, bound):
        return (self.draw() >> 32) * bound >> 32

    def shuffle(self, items):
        items = list(items)
        for i in range(len(items) - 1, 0, -1):
            other = self.below(i + 1)
            items[i], items[other] = items[other], items[i]
        return items


def unpack(data):
    return numpy.unpackbits(numpy.frombuffer(data, numpy.uint8))


def sequence(seed, n):
    generator = Generator(seed)
    return unpack(b"".join(generator.draw().to_bytes(8, "big") for _ in range(0, n, 64)))[:n]


def envelope(k, payload, offset, number, flags, version=1):
    body = (bytes([version]) + (flags << 20 | len(payload)).to_bytes(3, "big")
            + offset.to_bytes(6, "big") + number.to_bytes(4, "big") + payload)
    body = body.ljust(k // 8 - 4, b"\0")
    return unpack(body + zlib.crc32(body).to_bytes(4, "big"))


def envelopes(k, data):
    capacity = k // 8 - 18
    return [envelope(k, data[offset:offset + capacity], offset, offset // capacity,
                     flags=int(offset + capacity > len(data)))
            for offset in range(0, len(data) + 1, capacity)]


def interleaver(n, delays, meant):
    """`meant` has a profile's delay for each block column."""
    order = Generator(BASE).shuffle(range(n))
    if meant:
        bits = sorted(order, key=lambda bit: meant[bit * len(meant) // n])
        for j, bit in zip(sorted(range(n), key=lambda j: delays[j % len(delays)]), bits):
            order[j] = bit
    return order


def burst(words, delays, meant=None):
    n, count = len(words[0]), len(words)
    order = interleaver(n, delays, meant)
    wire = {}
    for c in range(-max(delays), count + max(delays)):
        wire[c] = sequence(BASE + 128 + c if c < count else BASE + 1 + c - count, n)
        if 0 <= c < count:
            wire[c] ^= words[c][order]
    return [wire[f - delays[j % len(delays)]][j]
            for f in range(count + max(delays)) for j in range(n)]


def stream(words, delays, burst_length):
    return numpy.concatenate([burst(words[first:first + burst_length], delays)
                              for first in range(0, len(words), burst_length)])


def frame(word, number, spacing, positions=1):
    places = [i + i // spacing * 2 if spacing else i for i in range(len(word))]
    bits = sequence(BASE + 128 + number, places[-1] + 1)
    for j in range(spacing, len(bits), spacing + 2) if spacing else []:
        bits[j:j + 2] = 0, 1
    generator = Generator(BASE)
    bits[sum(map(generator.shuffle, numpy.reshape(places, (positions, -1))), [])] ^= word
    return bits
