# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that place a modem's signal among the samples, for send and receive."""

import argparse
import math
import re
from typing import NamedTuple, Optional

from ..plain import CONSTELLATIONS
from ..recordings import formats

SAMPLE_RATE = 48000
WIDTHS = {"voice": 1600, "narrow": 300}  # their bauds; the second fits a filter of 500 Hz
BAUD = WIDTHS["voice"]
SOUND_CARRIER = 1650  # with that, the signal lies between 450 and 2850 Hz
LEAST_ROLL_OFF, ROLL_OFF = 0.2, 0.5
NEEDED_SLOPE = 0.64  # the share of the roll-off that must fit; 0.4 % of the power lies further out
MOST_SAMPLES_PER_SYMBOL = 10000
SEARCH = 0.3  # of the baud


def hertz(text: str) -> float:
    """Such as 48000, 48k, 2048K, 2.4M, 2.4MHz or 2.4e6."""
    number = re.sub("(?i)hz$", "", text.strip())
    unit = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}.get(number[-1:], 1)
    try:
        value = float(number[:-1] if unit > 1 else number) * unit
    except ValueError:
        value = math.nan
    if not abs(value) < 2e9:
        raise argparse.ArgumentTypeError(
            f"must be a number below 2G, such as 48000, 48k or 2.4M, not {text!r}")
    return value


def add_options(parser: argparse.ArgumentParser, usual_format: str, usual_symbols: str) -> None:
    group = parser.add_argument_group("signal")
    group.add_argument("--format", type=formats.named, choices=formats.OF_SIGNALS, metavar="NAME",
                       help=f"how the signal is stored: {', '.join(formats.OF_SIGNALS)}. cf32 is "
                            "another name for complex64, and s16 for int16 (default: "
                            f"{usual_format})")
    group.add_argument("--sample-rate", type=hertz, metavar="HZ",
                       help="the signal's samples a second (default: what its header says, or "
                            f"else {SAMPLE_RATE})")
    speed = group.add_mutually_exclusive_group()
    speed.add_argument("--width", choices=WIDTHS,
                       help="the signal's width. voice, the default, takes 2,400 Hz. narrow fits "
                            "a filter of 500 Hz, and is slower but needs 7 dB less signal")
    speed.add_argument("--baud", type=hertz, metavar="N",
                       help=f"the symbol rate, in place of --width: voice is {BAUD} symbols a "
                            f"second, and narrow is {WIDTHS['narrow']}")
    group.add_argument("--roll-off", type=float, default=ROLL_OFF, metavar="R",
                       help=f"the pulse's roll-off, from {LEAST_ROLL_OFF} to {ROLL_OFF}. The "
                            f"signal is 1 + R times as wide as the baud (default {ROLL_OFF})")
    group.add_argument("--carrier", type=hertz, metavar="HZ",
                       help=f"the frequency of the signal's middle (default: {SOUND_CARRIER} in "
                            "sound, and 0 in IQ samples)")
    group.add_argument("--symbols", choices=CONSTELLATIONS,
                       help=f"the constellation (default: {usual_symbols})")


def add_search(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--search", type=hertz, default=0, metavar="HZ",
                        help=f"how far the signal may be from --carrier (default: {SEARCH} times "
                             "the baud)")


def baud_from(arguments: argparse.Namespace) -> float:
    baud: float = WIDTHS[arguments.width or "voice"] if arguments.baud is None else arguments.baud
    return baud


def flags_for(arguments: argparse.Namespace, baud: float) -> str:
    """Those that the other end needs too, each after a space."""
    given = f" --baud {baud:.10g}" if baud != BAUD else ""
    given = " --width narrow" if baud == WIDTHS["narrow"] and arguments.baud is None else given
    given += "" if arguments.carrier is None else f" --carrier {arguments.carrier:.10g}"
    return given + (f" --roll-off {arguments.roll_off:g}" if arguments.roll_off != ROLL_OFF else "")


class Tuning(NamedTuple):
    sample_rate: float
    baud: float
    carrier: float

    @property
    def samples_per_symbol(self) -> float:
        return self.sample_rate / self.baud


def tuning_from(arguments: argparse.Namespace, sample_rate: float, is_complex: bool,
                baud: Optional[float] = None) -> Tuning:
    baud, carrier = baud or baud_from(arguments), arguments.carrier
    if carrier is None:
        carrier = 0 if is_complex else SOUND_CARRIER
    if not (baud > 0 and 2 * baud <= sample_rate <= MOST_SAMPLES_PER_SYMBOL * baud):
        raise ValueError(f"{sample_rate} samples a second must be from 2 to "
                         f"{MOST_SAMPLES_PER_SYMBOL} times the {baud:g} baud: change --baud or "
                         "--sample-rate")
    if not LEAST_ROLL_OFF <= arguments.roll_off <= ROLL_OFF:
        raise ValueError(f"--roll-off must be from {LEAST_ROLL_OFF} to {ROLL_OFF}")
    half_width = (1 + NEEDED_SLOPE * arguments.roll_off) / 2 * baud
    low, high = carrier - half_width, carrier + half_width
    floor = -sample_rate / 2 * is_complex
    if low < floor or high > sample_rate / 2:
        room = min((1 + arguments.roll_off) / 2 * baud, (sample_rate / 2 - floor) / 2)
        fits = room >= half_width
        fix = (f"give --carrier {math.ceil(floor + room):d}" if fits
               else "change --baud or --sample-rate")
        raise ValueError(f"the signal would reach from {low:g} to {high:g} Hz, but the samples "
                         f"hold {floor + 0:g} to {sample_rate / 2:g}: {fix}")
    return Tuning(sample_rate, baud, carrier)
