"""docs/format.md, followed line by line, in plain Python."""

import heapq
import zlib

import numpy

BASE = 0x696E64656C000000
MASK = 2**64 - 1
VARIABLES = {2: 0.24426, 3: 0.25907, 4: 0.01054, 5: 0.05510, 8: 0.01455, 10: 0.01275, 12: 0.40373}
CHECKS = {7: 0.25475, 8: 0.73438, 9: 0.01087}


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


def burst(words, delays):
    n, count = len(words[0]), len(words)
    order = Generator(BASE).shuffle(range(n))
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


def share(count, part, whole):
    return (2 * count * part + whole) // (2 * whole)


def node_degrees(weights, count):
    degrees, so_far = [], 0
    for degree in sorted(weights, reverse=True):
        so_far += weights[degree]
        degrees += [degree] * (share(count, so_far, sum(weights.values())) - len(degrees))
    return degrees


def size(columns):
    left, right = ({d: round(f * 1e9) // d for d, f in side.items()}
                   for side in (VARIABLES, CHECKS))
    column_degrees = node_degrees(left, columns)
    row_degrees = node_degrees(right, share(columns, sum(right.values()), sum(left.values())))
    missing = sum(column_degrees) - sum(row_degrees)
    for i in range(abs(missing)):
        row_degrees[-1 - i if missing > 0 else i] += 1 if missing > 0 else -1
    odd = max(c for c, degree in enumerate(column_degrees) if degree % 2)
    column_degrees.append(column_degrees.pop(odd))
    return column_degrees, row_degrees


def draw_graph(generator, column_degrees, row_degrees):
    columns, rows = len(column_degrees), len(row_degrees)
    free = [degree - (2 if row else 1) for row, degree in enumerate(generator.shuffle(row_degrees))]
    graph = {}
    for column in [*range(columns - 1, columns - rows - 1, -1), *range(columns - rows)]:
        step = column - (columns - rows)
        joined = graph[column] = [row for row in (step, step + 1) if step >= 0 and row < rows]
        while len(joined) < column_degrees[column]:
            places = [row for row in range(rows) if row not in joined for _ in range(free[row])]
            places = [row for row in places if row >= step] or places
            if not places:
                return None
            joined.append(places[generator.below(len(places))])
            free[joined[-1]] -= 1
    basis = []
    for column in range(columns - rows, columns):
        vector = sum(1 << row for row in graph[column])
        for other in basis:
            vector = min(vector, vector ^ other)
        basis.append(vector)
    return graph if all(basis) else None


def distances(by_column, by_row, degrees, lift, start):
    """From bit 0 of column `start` to each check (row, z)."""
    found, seen, heap = {}, set(), [(degrees[start] - 1, start, 0)]
    while heap:
        cost, column, bit = heapq.heappop(heap)
        if cost < 127 and (column, bit) not in seen:
            seen.add((column, bit))
            for row, shift in by_column[column].items():
                z = (bit - shift) % lift
                if (row, z) not in found:
                    found[row, z] = cost
                    for other, turn in by_row[row].items():
                        heapq.heappush(heap, (cost + degrees[other] - 1, other, (z + turn) % lift))
    return found


def matrix(n, lift, seed):
    """For each block row, its shift in each of its columns."""
    generator = Generator(seed)
    degrees, row_degrees = size(n // lift)
    while not (graph := draw_graph(generator, degrees, row_degrees)):
        pass
    generator = Generator(generator.draw())
    by_column, by_row = [{} for _ in degrees], [{} for _ in row_degrees]
    for column in sorted(graph, reverse=True):
        for row in sorted(graph[column]):
            start = generator.below(lift)
            far = distances(by_column, by_row, degrees, lift, column)
            closing = {(first + by_row[row][other] - second) % lift
                       for via, first in by_column[column].items()
                       for other, second in by_row[via].items() if other in by_row[row]}
            by_column[column][row] = by_row[row][column] = max(
                (s % lift for s in range(start, start + lift) if s % lift not in closing),
                key=lambda shift: far.get((row, -shift % lift), 127))
    return by_row
