# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that commands share, and the objects that they describe."""

import argparse
import functools
import itertools
import re
from typing import Any, Callable, Iterable, Optional

from .. import dc_scheme, ids_model, ldpc_code
from ..indel_python import (_DEFAULT_RETRIES, _HEADER_VERSION, _MESSAGE_MAX_BYTES,
                            _PACKET_MAX_BYTES, _PROFILES, _STRONG_MESSAGE_MAX_BYTES)
from ..plain import scheme_of
from ..recordings import formats, sigmf

DEFAULT_P_ID = 0.08
CODE_NAMES = ("an LDPC code: default, biawgn, short, id, ids, sc, marker-D, a profile's name, or "
              "the file of a parity-check matrix")
BUILT_IN = re.compile("|".join([*_PROFILES, "biawgn", "ids?", "sc", r"marker-\d+"]))
RATES = ("p_sub", "p_id", "p_ins", "p_del")
FAULTS = ("symbol_bits", "p_turn", "p_jump", "jump_bits")
BAD_STATE = ("bad_p_id", "bad_p_sub", "p_enter", "p_leave")
SCHEME_PARTS = ("profile", "code", "t_max", "delays", "burst_length")


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(
                f"must be a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return parse


def list_of(kind: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    def parse(text: str) -> list[Any]:
        try:
            values = [kind(word) for word in text.replace(",", " ").split()]
        except ValueError:
            values = []
        if not values:
            raise argparse.ArgumentTypeError(f"must be numbers parted by commas, not {text!r}")
        return values

    return parse


def add_list(group: Any, flag: str, kind: Callable[[str], Any], metavar: str, text: str,
             sweep: bool = True) -> None:
    """With `sweep`, the option takes values parted by spaces or commas."""
    class Flatten(argparse.Action):
        def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
            setattr(namespace, self.dest, sum(values, []))

    form = {"type": list_of(kind), "nargs": "+", "action": Flatten} if sweep else {"type": kind}
    group.add_argument(flag, metavar=metavar, help=text, **form)


def add_optional_file(parser: argparse.ArgumentParser, name: str, **settings: Any) -> None:
    """With nargs="?", argparse would refuse it after an option."""
    parser.add_argument(name, **settings).required = False


def add_max_drift(group: Any, default: Optional[int]) -> None:
    def parse(text: str) -> Optional[int]:
        return None if text.lower() == "none" else whole_number(1, 64)(text)

    group.add_argument("--max-drift", type=parse, default=default, metavar="N|none",
                       help="the bound on the drift, which is the bits received minus the bits "
                            f"sent. Real links have none (default {str(default).lower()})")


def add_channel(parser: argparse.ArgumentParser, max_drift: Optional[int] = 8,
                sweep: bool = False, default: str = str(DEFAULT_P_ID)) -> None:
    group = parser.add_argument_group("channel")
    for flag, meaning in (
        ("--p-id", f"insertions plus deletions, shared equally (default {default})"),
        ("--p-ins", "insertions, in place of --p-id"),
        ("--p-del", "deletions, in place of --p-id"),
        ("--p-sub", "flips (default 0)"),
    ):
        add_list(group, flag, float, "P", f"probability of {meaning}", sweep)
    add_max_drift(group, max_drift)


def add_faults(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a demodulator's faults (none by default)")
    group.add_argument("--symbol-bits", type=int, choices=(1, 2, 8), metavar="N",
                       help="the bits that slip as one: 1, 2 for QPSK, or 8 for a serial line")
    group.add_argument("--p-turn", type=float, metavar="P",
                       help="probability of a phase slip, at each symbol")
    group.add_argument("--p-jump", type=float, metavar="P",
                       help="probability, at each symbol, that a run of symbols is dropped or "
                            "added")
    group.add_argument("--jump-bits", type=int, metavar="N",
                       help="the most bits in a run that is dropped or added (default 1000)")


def faults_from(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in FAULTS}
    return {name: value for name, value in given.items() if value is not None}


def add_bursts(parser: argparse.ArgumentParser, sweep: bool) -> None:
    group = parser.add_argument_group("events that come in bursts")
    for flag, meaning in (
        ("--bad-p-id", "insertions plus deletions in a bad state; the channel's own rates are then "
                       "those of the good state"),
        ("--bad-p-sub", "flips in the bad state (default 0)"),
        ("--p-enter", "a change to the bad state, at each bit"),
        ("--p-leave", "a change back: 1 over the bad state's mean length"),
    ):
        add_list(group, flag, float, "P", f"probability of {meaning}", sweep)
    group.add_argument("--trace", metavar="FILE",
                       help="replay these recorded events, over and over, in place of random ones")


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def bursts_from(arguments: argparse.Namespace) -> list[dict[str, Any]]:
    """For each combination, the arguments as ids_channel names them."""
    flags = given(arguments, BAD_STATE)
    if flags and arguments.trace:
        raise ValueError(f"a trace has all the channel's events: leave out {flags[0]}")
    if flags and (len(flags) < 3 or None in (arguments.p_enter, arguments.p_leave)):
        raise ValueError("a bad state needs --bad-p-id or --bad-p-sub, --p-enter and --p-leave")
    values = itertools.product(*(as_list(getattr(arguments, name) or 0) for name in BAD_STATE))
    return [{"bad": ids_model(p_id, p_sub) if flags else None, "p_enter": p_enter,
             "p_leave": p_leave, "trace": arguments.trace}
            for p_id, p_sub, p_enter, p_leave in values]


def add_ebn0(parser: argparse.ArgumentParser, sweep: bool) -> None:
    add_list(parser, "--ebn0", float, "DB",
             "send the code alone as BPSK in Gaussian noise, at this Eb/N0", sweep)


def is_gaussian(arguments: argparse.Namespace) -> bool:
    others = given(arguments, [*RATES, *FAULTS, *BAD_STATE, "trace", "t_max", "delays",
                               "burst_length", "marker_spacing"])
    others += ["--scheme"] * (getattr(arguments, "scheme", ["dc"]) != ["dc"])
    if arguments.ebn0 is not None and others:
        raise ValueError(f"--ebn0 is for a code alone: leave out {others[0]}")
    return arguments.ebn0 is not None


def add_insertion_share(group: Any) -> None:
    group.add_argument("--insertion-share", type=float, default=0.5, metavar="S",
                       help="the share of p_id that is insertions (default 0.5)")


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=whole_number(1, 1024), metavar="N",
                        help="the number of threads (default: one for each core)")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=whole_number(0, 2**64 - 1), default=1, metavar="N",
                        help="the seed of the random numbers; the same seed gives the same "
                             "result (default 1)")


def add_scheme(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("scheme (the other options change parts of the profile)")
    add_scheme_parts(group, sweep=False, codes=True, bursts=True)


def add_scheme_parts(group: Any, sweep: bool, codes: bool, bursts: bool) -> None:
    group.add_argument("--profile", metavar="NAME",
                       help="the code and the way that it is sent, which set the speed and the "
                            "strength. radio suits most links. Give a profile's file, or one of: "
                            f"{', '.join(_PROFILES)}")
    if codes:
        group.add_argument("--code", metavar="NAME", nargs="+" if sweep else None, help=CODE_NAMES)
    delays = group.add_mutually_exclusive_group()
    add_list(delays, "--t-max", whole_number(0, 63), "T",
             "spread each codeword over T + 1 frames, with the delays 0, 1, ... T", sweep)
    delays.add_argument("--delays", type=list_of(int), metavar="T0,T1,...",
                        help="the delays of a frame's bits in turn, each from 0 to 63")
    if bursts:
        group.add_argument("--burst-length", type=int, metavar="L",
                           help="the number of codewords in a burst")


def add_header_version(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--header-version", type=whole_number(1, _HEADER_VERSION), metavar="N",
                        default=_HEADER_VERSION,
                        help="the format of the header. Give 1 if an older receiver says that "
                             f"the header is of a later format (default {_HEADER_VERSION})")


def add_fast(group: Any) -> None:
    group.add_argument("--fast", action="store_true",
                       help="give a packet a code of rate 3/4 in place of 1/2, for a good link")


def add_strong(group: Any, more: str = "") -> None:
    group.add_argument("--strong", action="store_true",
                       help="send strong messages, which take about twice the bits and bear "
                            f"twice the slips{more}")


def add_packet(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("in place of a scheme")
    kind = group.add_mutually_exclusive_group()
    kind.add_argument("--message", action="store_true",
                      help=f"send one message, of up to {_MESSAGE_MAX_BYTES} bytes")
    kind.add_argument("--packet", action="store_true",
                      help=f"send one packet, of up to {_PACKET_MAX_BYTES} bytes")
    add_fast(group)
    add_strong(group, f"; the input goes as one, of up to {_STRONG_MESSAGE_MAX_BYTES} bytes")


def given(arguments: argparse.Namespace, names: Iterable[str]) -> list[str]:
    """The flags of those that have a value."""
    return [f"--{name.replace('_', '-')}" for name in names
            if getattr(arguments, name, None) is not None]


def short_format(arguments: argparse.Namespace) -> Optional[str]:
    if arguments.strong and arguments.packet:
        raise ValueError("--strong is for a message: leave out --packet")
    flag = next((name for name in ("message", "strong", "packet") if getattr(arguments, name)),
                None)
    kind = "message" if flag == "strong" else flag
    if kind and (others := given(arguments, SCHEME_PARTS)):
        raise ValueError(f"a {kind} has its own code: leave out {others[0]} or --{flag}")
    if arguments.fast and not arguments.packet:
        raise ValueError("--fast is for a packet: give --packet, or a faster --profile")
    return kind


def add_degrees(group: Any) -> None:
    class Gather(argparse.Action):
        def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
            text = " ".join(values)
            try:
                terms = [term.split(":") for term in text.replace(",", " ").split()]
                degrees = {whole_number(1, 10**6)(degree): float(share) for degree, share in terms}
            except (ValueError, argparse.ArgumentTypeError):
                degrees = {}
            if not degrees or len(degrees) < len(terms):
                raise argparse.ArgumentError(self, "must give each degree once with its share of "
                                                   f"edges, as in 2:0.3 3:0.7, not {text!r}")
            setattr(namespace, self.dest, degrees)

    for side in ("variable", "check"):
        group.add_argument(f"--{side}-degrees", nargs="+", action=Gather, metavar="D:SHARE",
                           help=f"the share of edges at {side} nodes of each degree")


def add_receiver(parser: argparse.ArgumentParser, recovering: bool, threads: bool = False) -> None:
    """Unless `recovering`, the defaults are the paper's receiver."""
    group = parser.add_argument_group("receiver")
    usual = f"{_DEFAULT_RETRIES}" if recovering else f"0, or {_DEFAULT_RETRIES} with --profile"
    group.add_argument("--max-iterations", type=int, metavar="N",
                       help="the most iterations that the LDPC decoder spends on a codeword "
                            "(default 100, or 1000 in the iterative scheme)")
    group.add_argument("--retries", type=int, default=_DEFAULT_RETRIES if recovering else None,
                       metavar="N",
                       help="try a codeword that has failed again, up to N times (default "
                            f"{usual})")
    group.add_argument("--backward", action=argparse.BooleanOptionalAction, default=recovering,
                       help="after losses, also decode backward from the end of the burst "
                            f"(default {'on' if recovering else 'off'})")
    if threads:
        group.add_argument("--threads", type=whole_number(1, 64), default=1, metavar="N",
                           help="use up to N threads, which does not change the output (default "
                                "1)")


def add_blind(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--blind", action="store_true",
                        help="tell the receiver neither where frames start nor the rates")


def add_trials(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--trials", type=whole_number(1, 1000), default=1, metavar="N",
                        help="the number of files to send, each in different noise (default 1)")
    add_seed(parser)


def seeds_from(arguments: argparse.Namespace) -> range:
    """One for each trial."""
    return range(arguments.seed, arguments.seed + arguments.trials)


def add_printing(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    for form in ("json", "csv"):
        group.add_argument(f"--{form}", dest="print_as", action="store_const", const=form,
                           help=f"print {form.upper()} in place of a table")


def add_format(parser: argparse.ArgumentParser, default: Optional[str]) -> None:
    title = f"channel file (default: {formats.meaning_of(default) if default else 'found out'})"
    group = parser.add_argument_group(title).add_mutually_exclusive_group()
    group.add_argument("--format", type=formats.named, choices=formats.OF_CHANNEL_FILES,
                       metavar="NAME", help=", ".join(formats.OF_CHANNEL_FILES))
    group.add_argument("--packed", dest="format", action="store_const", const="packed",
                       help="the same as --format packed: eight bits to a byte, the first in the "
                            "top bit")
    group.add_argument("--soft", dest="format", action="store_const", const="float32",
                       help="the same as --format float32: a soft value for each bit, positive "
                            "meaning 1")
    parser.set_defaults(format=default)


def format_to_write(arguments: argparse.Namespace) -> str:
    if arguments.format == "sigmf" and arguments.output.endswith((sigmf.DATA, sigmf.META)):
        raise ValueError("--format sigmf writes an archive of data and metadata: end OUT in .sigmf")
    return str(arguments.format)


def files_of(arguments: argparse.Namespace) -> tuple[list[str], list[str]]:
    """Those that a command reads, and those that it writes."""
    def paths(*names: str) -> list[str]:
        values = (getattr(arguments, name, None) for name in names)
        return [path for value in values if value for path in as_list(value)]

    inputs = [name for name in paths("code", "named", "profile")
              if not BUILT_IN.fullmatch(name)]
    inputs += paths("trace")
    inputs += [each for path in paths("input", "sent", "received")
               for each in (path, *(sigmf.pair_of(path) or ()))]
    outputs = [each for path in paths("output") for each in sigmf.pair_to_write(path) or [path]]
    return inputs, outputs + paths("alist", "plot", "results")


def add_files(parser: argparse.ArgumentParser, source: str, result: str) -> None:
    parser.add_argument("input", metavar="IN", help=f"{source}, or -")
    parser.add_argument("output", metavar="OUT", help=f"{result}, or -")


def receiver_from(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in ("max_iterations", "retries", "backward")}
    if given["retries"] is None and arguments.profile and getattr(arguments, "ebn0", None) is None:
        given["retries"] = _DEFAULT_RETRIES
    return {name: value for name, value in given.items() if value is not None}


def degrees_from(
        arguments: argparse.Namespace) -> Optional[tuple[dict[int, float], dict[int, float]]]:
    variables, checks = arguments.variable_degrees, arguments.check_degrees
    if (variables or checks) and (arguments.code or not (variables and checks)):
        raise ValueError("give both --variable-degrees and --check-degrees, or else a code")
    return (variables, checks) if variables else None


named_profile = functools.lru_cache(scheme_of)


def profile_from(arguments: argparse.Namespace) -> dc_scheme:
    return named_profile("default" if arguments.profile is None else arguments.profile)


def changed_profile(arguments: argparse.Namespace, code: Optional[ldpc_code],
                    delays: Optional[Iterable[int]]) -> dc_scheme:
    length = arguments.burst_length
    return dc_scheme(code or profile_from(arguments).code, delays or profile_from(arguments).delays,
                     profile_from(arguments).burst_length if length is None else length)


def scheme_from(arguments: argparse.Namespace) -> dc_scheme:
    return changed_profile(
        arguments, None if arguments.code is None else ldpc_code(arguments.code),
        arguments.delays if arguments.t_max is None else range(arguments.t_max + 1))


def models_from(arguments: argparse.Namespace) -> list[ids_model]:
    """A model for each combination of the rates given."""
    rates = {}
    for name in RATES:
        value = getattr(arguments, name)
        if value is not None:
            rates[name] = as_list(value)
    if rates.keys() <= {"p_sub"}:
        rates["p_id"] = [0 if given(arguments, BAD_STATE) else DEFAULT_P_ID]
    return [ids_model(max_drift=arguments.max_drift, **dict(zip(rates, values)))
            for values in itertools.product(*rates.values())]
