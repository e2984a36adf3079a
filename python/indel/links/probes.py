# SPDX-License-Identifier: GPL-3.0-or-later
"""The fair rival: an ordinary link in the manner of HF modems, with a known probe before each block
of data, and one long LDPC codeword interleaved over many blocks.

It has the net rate of the `radio` profile, no more latency, and a longer code. Its receiver follows
slips, phase slips and jumps from probe to probe. All that it lacks is decoded bits as pilots.
"""

from typing import Any, NamedTuple, Union

import numpy
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray

from ..plain import built_in_profile
from ..recordings.raw import Samples
from .modems import Demodulated, Link

Floats = NDArray[Any]

PROBES = (3, 6, 16)  # their lengths in symbols, of which the best for each link is taken
PITCH = 12  # times as many symbols, from one probe to the next
GROUP = 192  # symbols of probes that are summed, to find a jump
RUN_UP = 48  # symbols of probes to each side of a group, when it is followed
NEAR, FAR = 6, 4096  # symbols to each side: of the usual search, and of that for a jump
P_JUMP, P_LOST = 1e-7, 1e-4  # for each symbol
RECOVERY = 0.25  # for each probe
LEVEL_WINDOWS = (33, 129, 513)  # symbols
CLICK = 1.5  # times the RMS level
SUREST = 0.9995  # soft bit


class Path(NamedTuple):
    """For each probe."""
    positions: NDArray[Any]  # in symbols
    rotations: NDArray[Any]
    beliefs: Floats  # that both are right


def bits_in(link: Union[Link, Demodulated]) -> int:
    """A symbol of its."""
    return len(link.points).bit_length() - 1


class Frames:
    """What both ends agree on."""

    def __init__(self, probe_bits: int, codewords: int) -> None:
        self.code = built_in_profile("default").code
        self.block, self.probe = PITCH * probe_bits, probe_bits
        self.data_bits = codewords * self.code.n
        count = -(-self.data_bits // (self.block - self.probe))
        fixed = numpy.random.default_rng(1)
        self.order = fixed.permutation(self.code.n)
        self.probes = fixed.integers(2, size=(count + 1, self.probe), dtype=numpy.uint8)

    def encode(self, words: Samples) -> Samples:
        data = numpy.array([self.code.encode(bits)[self.order] for bits in words])
        rows = numpy.resize(data, (len(self.probes), self.block - self.probe))
        return numpy.hstack([self.probes, rows]).ravel()

    def decode(self, llrs: Floats) -> list[Samples]:
        words = numpy.empty((self.data_bits // self.code.n, self.code.n), numpy.float32)
        words[:, self.order] = llrs.ravel()[:self.data_bits].reshape(words.shape)
        return [self.code.decode(word).bits for word in words]


class Receiver:
    """It is told the constellation, and the rotations that the carrier loop may be in. With no such
    loop, it is also told the carrier's frequency, and takes the phase from its probes."""

    def __init__(self, frames: Frames, samples: Samples, link: Union[Link, Demodulated]) -> None:
        self.frames, self.points = frames, link.points
        self.size, self.slip = bits_in(link), link.slip
        self.rotations = numpy.exp(2j * numpy.pi * numpy.arange(link.rotations) / link.rotations)
        self.pitch = frames.block // self.size
        self.p_slip = self.p_turn = 0.02  # from one probe to the next, until they are measured
        self.count = GROUP * self.size // frames.probe  # probes in a group
        self.signs = 2 * frames.probes.astype(numpy.float32) - 1
        labels = frames.probes.reshape(len(frames.probes), -1, self.size)
        self.sent = self.points[labels @ (1 << numpy.arange(self.size)[::-1])]
        centred = (samples - samples.mean()).astype(numpy.complex64)
        self.power = float(numpy.mean(abs(centred) ** 2))
        if numpy.isrealobj(samples):  # a discriminator's clicks are cut down
            limit = CLICK * self.power ** 0.5
            centred = centred.real.clip(-limit, limit).astype(numpy.complex64)
        if link.rotations == 1:
            cycles = link.carrier * numpy.arange(len(centred))
            centred *= numpy.exp(-2j * numpy.pi * cycles)
        self.samples = numpy.pad(centred, (FAR, 2 * FAR + len(samples) // 4))

    def level(self, window: int, noise: float) -> Floats:
        """Of each symbol, from its neighbours."""
        powers = abs(self.samples) ** 2
        around = (scipy.ndimage.uniform_filter1d(powers, window) * window - powers) / (window - 1)
        level: Floats = numpy.sqrt(numpy.maximum(around - noise, around / 10).clip(0))
        return level

    def soft_bits(self, level: Floats, noise: float) -> Floats:
        """For each rotation, symbol and bit."""
        if numpy.isrealobj(self.points) and not self.samples.imag.any():
            noise *= 2  # it is all on one axis
        labels = numpy.arange(len(self.points))[:, None] >> numpy.arange(self.size)[::-1] & 1
        soft = []
        for rotation in self.rotations:
            points = (self.points * rotation).astype(numpy.complex64)[:, None]
            fits = (2 * (self.samples * points.conj()).real - level * abs(points) ** 2) * level
            chances = numpy.exp((fits - fits.max(0)) / numpy.float32(noise))
            soft.append((chances / chances.sum(0)).T @ (2 * labels - 1).astype(numpy.float32))
        return numpy.array(soft) * SUREST

    def find_jumps(self) -> NDArray[Any]:
        """The offset of each group of probes, to within a few symbols."""
        powers = abs(self.samples) ** 2
        local = scipy.ndimage.uniform_filter1d(powers, 65).clip(0)
        even = self.samples / numpy.sqrt(local + self.power / 10)
        offsets, offset = [], FAR + FAR // 2
        for first in range(0, len(self.sent), self.count):
            probes = self.sent[first:first + self.count]
            pattern = numpy.pad(probes, ((0, 0), (0, self.pitch - probes.shape[1]))).ravel()
            for reach, least in ((NEAR * self.slip, 9), (FAR, 18)):
                start = max(0, first * self.pitch + offset - reach)
                received = even[start:start + len(pattern) + 2 * reach]
                fits = abs(scipy.signal.correlate(received, pattern, "valid")) ** 2 / probes.size
                if len(received) >= len(pattern) and fits.max() > least:
                    offset = start + int(fits.argmax()) - first * self.pitch
                    break
            offsets.append(offset)
        return numpy.array(offsets)

    def turn_back(self, coarse: NDArray[Any]) -> None:
        """By the phase of each group of probes."""
        numbers = numpy.arange(len(self.sent))
        starts = numbers * self.pitch + coarse[numbers // self.count]
        places = starts[:, None] + numpy.arange(self.sent.shape[1])
        received = self.samples.take(places, mode="clip")
        sums = scipy.ndimage.uniform_filter1d((received * self.sent.conj()).sum(1), self.count)
        phases = numpy.interp(numpy.arange(len(self.samples)), starts,
                              numpy.unwrap(numpy.angle(sums)))
        self.samples *= numpy.exp(-1j * phases)

    def follow(self, soft: Floats, coarse: NDArray[Any]) -> Path:
        """The forward-backward algorithm over each probe's offset and rotation, for all groups
        side by side. A group's offsets are those near its own, and near its two neighbours'."""
        centres = sliding_window_view(numpy.pad(coarse, 1, "edge"), 3)
        offsets = centres[..., None] + self.slip * numpy.arange(-NEAR, NEAR + 1)
        offsets = numpy.sort(offsets.reshape(len(coarse), -1))
        is_new = numpy.diff(offsets, prepend=-1)[:, None] != 0
        distances = (abs(offsets[:, None] - offsets[..., None]) / self.slip).clip(max=9)
        moves = (self.p_slip / 2) ** distances + P_JUMP * self.pitch

        run_up = RUN_UP * self.count // GROUP
        steps = numpy.arange(-run_up, self.count + run_up)
        numbers = steps[:, None] + self.count * numpy.arange(len(coarse))
        numbers = numbers.clip(0, len(self.sent) - 1)
        starts = (numbers[..., None] * self.pitch + offsets) * self.size
        bits = soft.reshape(len(soft), -1)
        fits = numpy.ones((len(soft), *starts.shape), numpy.float32)
        for bit in range(self.frames.probe):
            fits *= 1 + bits.take(starts + bit, 1, mode="clip") * self.signs[numbers, bit, None]
        fits = numpy.moveaxis(fits, 0, 2) * is_new  # by step, group, rotation and offset

        early, lost_before = self.filtered(fits, moves.astype(numpy.float32), is_new)
        late, lost_after = self.filtered(fits[::-1], moves.astype(numpy.float32), is_new)
        beliefs = (early * fits * late[::-1]).reshape(*numbers.shape, -1)
        astray = lost_before * lost_after[::-1] * RECOVERY / (P_LOST * self.pitch)
        astray /= len(soft) * is_new.sum((1, 2))
        rotations, at = numpy.divmod(beliefs.argmax(-1), offsets.shape[1])
        found = (numbers * self.pitch + numpy.take_along_axis(offsets, at.T, 1).T, rotations,
                 beliefs.max(-1) / (beliefs.sum(-1) + astray))
        return Path(*(each[run_up:-run_up].T.ravel()[:len(self.sent)] for each in found))

    def filtered(self, fits: Floats, moves: Floats, is_new: Floats) -> tuple[Floats, Floats]:
        """Before each probe: the chance of each state, and of being in none."""
        same = numpy.eye(len(self.rotations), dtype=numpy.float32)
        beside = (numpy.roll(same, 1, 0) + numpy.roll(same, -1, 0)) / 2
        rotating, leaving = same + self.p_turn * (beside - same), P_LOST * self.pitch
        anywhere = is_new / is_new.sum(-1, keepdims=True) / len(self.rotations)
        locked, lost = numpy.zeros_like(fits[0]), numpy.ones((len(moves), 1, 1), numpy.float32)
        priors, losses = [], []
        for fit in fits:
            locked = rotating @ locked @ moves * (1 - leaving) + lost * RECOVERY * anywhere
            lost = lost * (1 - RECOVERY) + (1 - lost) * leaving
            priors.append(locked.astype(numpy.float32))
            losses.append(lost.ravel())
            total = (locked * fit).sum((1, 2), keepdims=True) + lost
            locked, lost = (locked * fit / total).astype(numpy.float32), lost / total
        return numpy.array(priors), numpy.array(losses)

    def calibrated(self, bits: Floats, path: Path) -> Floats:
        """Each soft bit, as often as its like came out right in the probes."""
        places = path.positions[:, None] * self.size + numpy.arange(self.frames.probe)
        received = bits[path.rotations[:, None], places.clip(0, bits.shape[1] - 1)] * self.signs
        sure = received[path.beliefs > 0.5].ravel()
        if len(sure) < 1000:
            return bits
        classes = numpy.array_split(sure[numpy.argsort(abs(sure))], 16)
        sizes = [0, *(abs(each).mean() for each in classes)]
        rights = [0, *(numpy.sign(each).mean() for each in classes)]
        sized: Floats = numpy.sign(bits) * numpy.interp(abs(bits), sizes, rights) * SUREST
        return sized

    def measure(self, path: Path, noise: float) -> tuple[Floats, float]:
        """The level in the window that suits the probes best, and the noise that it leaves."""
        places = path.positions[:, None] + numpy.arange(self.sent.shape[1])
        received = self.samples.take(places, mode="clip")
        received = received * self.rotations[path.rotations, None].conj()
        levels = [self.level(window, noise) for window in LEVEL_WINDOWS]
        errors = [numpy.mean(abs(received - level.take(places, mode="clip") * self.sent) ** 2, 1)
                  @ path.beliefs / (path.beliefs.sum() + 1e-9) for level in levels]
        return levels[numpy.argmin(errors)], max(min(errors), 1e-3 * self.power)

    def llrs(self) -> Floats:
        """Each probe is believed the more, the nearer a bit is to it."""
        coarse, noise = self.find_jumps(), self.power / len(self.points)
        if len(self.rotations) == 1:
            self.turn_back(coarse)
        level = self.level(LEVEL_WINDOWS[1], noise)
        for _ in range(2):
            soft = self.soft_bits(level, noise)
            path = self.follow(soft, coarse)
            slips = numpy.diff(path.positions) != self.pitch
            self.p_slip, self.p_turn = (numpy.clip(1.5 * events.mean(), 1e-4, 0.7)
                                        for events in (slips, numpy.diff(path.rotations) != 0))
            for _ in range(2):
                level, noise = self.measure(path, noise)
        self.path = path
        bits = self.calibrated(self.soft_bits(level, noise).reshape(len(soft), -1), path)
        within = numpy.arange(self.frames.probe, self.frames.block)
        nearness = numpy.linspace(1, 0, len(within), dtype=numpy.float32)
        mixed = 0
        for side, shift, weights in ((slice(-1), 0, nearness),
                                     (slice(1, None), self.frames.block, 1 - nearness)):
            places = (path.positions[side, None] * self.size - shift + within).clip(
                0, bits.shape[1] - 1)
            mixed += bits[path.rotations[side, None], places] * path.beliefs[side, None] * weights
        llrs: Floats = 2 * numpy.arctanh(mixed)
        return llrs

    def last_shift(self) -> int:
        """After llrs: where the frames would have begun among the samples, by their last probes."""
        shifts = self.path.positions - numpy.arange(len(self.sent)) * self.pitch - FAR
        return int(numpy.clip(numpy.median(shifts[-2 * self.count:]), -FAR, FAR))


def delivered_share(link: Link, size: int, random: Generator, probe: int) -> float:
    """Of about `size` bytes, with probes of so many symbols."""
    k = built_in_profile("default").code.k
    sent = random.integers(2, size=(-(-8 * size // k), k), dtype=numpy.uint8)
    frames = Frames(probe * bits_in(link), len(sent))
    arrived = frames.decode(Receiver(frames, link(frames.encode(sent), random), link).llrs())
    return float(numpy.mean([(got == bits).all() for got, bits in zip(arrived, sent)]))
