# SPDX-License-Identifier: GPL-3.0-or-later
"""Searches for the delays with the highest BCJR-once rate."""

import functools
import random
from typing import Iterator, Optional

from ..analysis.workers import Task, Workers
from ..indel_python import PILOT
from ..progress import progress_bar
from .channel import Channel, Delays

TRIES = 16  # in a round, whatever the number of threads
LEAST_GAIN = 0.0001  # below this, a change is as likely to be noise


def spread_evenly(counts: list[int]) -> Delays:
    """The largest delay's bits lie far apart, and each smaller one's fall between those before."""
    period = sum(counts)
    order = sorted(range(period), key=lambda place: f"{place:010b}"[::-1])
    ranked = [delay for delay in reversed(range(len(counts))) for _ in range(counts[delay])]
    return tuple(delay for _, delay in sorted(zip(order, ranked)))


def with_pilots(delays: Delays) -> Delays:
    """The largest delay becomes standing pilots. Every second moves on, so that QPSK has some on
    both axes."""
    new = [PILOT if delay == max(delays) else delay for delay in delays]
    for place in [place for place, delay in enumerate(new) if delay == PILOT][1::2]:
        new[place], new[place + 1] = new[place + 1], new[place]
    return tuple(new)


def first_guesses(t_max: int, longest: int, pilots: Optional[int]) -> Iterator[Delays]:
    """Large delays have few pilots, so they get few bits. `pilots` is their spacing."""
    if not pilots:
        yield tuple(range(t_max + 1))
    periods = [2**power for power in range(1, 11) if t_max < 2**power <= longest]
    for period in [2 * pilots] if pilots else periods:
        for decay in (1, 0.8, 0.6, 0.45, 0.3):
            counts = [1] * (t_max + 1)
            for _ in range(period - len(counts) - 2 * bool(pilots)):
                counts[max(range(len(counts)), key=lambda d: decay**d / counts[d])] += 1
            yield with_pilots(spread_evenly([*counts, 2])) if pilots else spread_evenly(counts)


def changed(delays: Delays, chance: random.Random) -> Delays:
    """Swaps two places, or moves one to the next delay. Every delay keeps a place."""
    new = list(delays)
    a, b = chance.randrange(len(new)), chance.randrange(len(new))
    if PILOT in (new[a], new[b]):
        return delays
    if chance.random() < 0.5:
        new[a], new[b] = new[b], new[a]
    else:
        new[a] += chance.choice((-1, 1))
    kept = set(new) == set(delays) and new.count(PILOT) == delays.count(PILOT)
    return tuple(new) if kept else delays


def search_delays(channel: Channel, p_id: float, guesses: list[Delays], rounds: int, seed: int,
                  workers: Workers) -> Delays:
    """Climbs from the best first guess. All are judged on the same noise."""
    chance = random.Random(seed)
    rates: dict[Delays, float] = {}

    with progress_bar(rounds + 1, None, "delays") as bar:
        def best_of(candidates: list[Delays]) -> Delays:
            tasks = [Task(each, 0, functools.partial(channel.carried, p_id, each, seed))
                     for each in dict.fromkeys(candidates) if each not in rates]
            rates.update(workers.run(tasks, bar))
            bar.update()
            return max(candidates, key=rates.__getitem__)

        best = best_of(guesses)
        for _ in range(rounds):
            rival = best_of([changed(best, chance) for _ in range(TRIES)])
            if rates[rival] > rates[best] + LEAST_GAIN:
                best = rival
    return best
