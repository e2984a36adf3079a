# SPDX-License-Identifier: GPL-3.0-or-later
"""The messages of docs/format.md, in plain Python."""

import zlib

import numpy

import matrices
from wire_format import BASE, PILOT, Generator, burst, sequence, unpack

LIFTS = [z for z in range(8, 2017) if len(f"{z:b}".rstrip("0")) <= 6 and not 76 < z < 84]


def information_columns(lift, strong):
    if strong:
        return min(8 + lift // 16, 12)
    return 13 + lift // 8 if lift <= 76 else 20


def solve(checks, known, k):
    """The word that begins with these k bits, or None if the parity bits are dependent. A check is
    a number, with a bit for each of the word's."""
    pivots = {}
    for check in checks:
        while check >> k and check.bit_length() in pivots:
            check ^= pivots[check.bit_length()]
        if not check >> k:
            return None
        pivots[check.bit_length()] = check
    word = sum(int(bit) << i for i, bit in enumerate(known))
    for length in sorted(pivots):
        word |= bin(pivots[length] & word).count("1") % 2 << length - 1
    return numpy.array([word >> i & 1 for i in range(k + len(checks))], numpy.uint8)


def codeword(bits, lift, strong):
    columns = information_columns(lift, strong)
    rows = (32 if strong else 40) - columns
    degrees = [5 if lift < 32 or strong else 8] * 3 + [3] * (columns - 3) + [2] * (rows - 1) + [3]
    row_degrees = [sum(degrees) // rows + (row < sum(degrees) % rows) for row in range(rows)]
    generator = Generator(1)
    while True:
        if graph := matrices.draw_staircase(generator, degrees, row_degrees):
            checks = [sum(1 << column * lift + (z + shift) % lift for column, shift in row.items())
                      for row in matrices.with_shifts(graph, lift, generator.draw())
                      for z in range(lift)]
            if (word := solve(checks, bits, columns * lift)) is not None:
                return word


def message(data, part=None, version=None, check=0, size=None, strong=False):
    """A part is its identity, check, offset, size, and the counts before and after it. `check` is
    xored into the CRC, and `version` and `size` take the place of the true ones."""
    contents = bytes([(version or 2 + strong) << 4 | bool(part)])
    contents += (size or len(data)).to_bytes(2, "big")
    for field, width in zip(part or (), (4, 4, 5, 5, 1, 1)):
        contents += field.to_bytes(width, "big")
    lift = next(z for z in LIFTS
                if information_columns(z, strong) * z // 8 >= len(contents + data) + 4)
    k = information_columns(lift, strong) * lift
    contents = (contents + data).ljust(k // 8 - 4, b"\0")
    sealed = contents + (zlib.crc32(contents) ^ check).to_bytes(4, "big")
    markers = (0, 1, 6, 7) if strong else (0, 1)
    delays = [PILOT if j in markers else 0 for j in range(12)]
    bits = numpy.array([0] * 144 + burst([codeword(unpack(sealed), lift, strong)], delays, k=k),
                       numpy.uint8)
    common = sequence(BASE - 3, len(bits))
    own = sequence(BASE - 2**(17 if strong else 16) - lift, len(bits))
    for j in range(len(bits)):
        if j < 96:
            bits[j] = common[j]
        elif j < 144:
            bits[j] = common[j] if j % 12 < 2 else own[j]
        elif j % 12 in markers:
            bits[j] = own[j] if j % 48 < 2 else common[j]
    return numpy.append(bits[:96 * strong], bits)
