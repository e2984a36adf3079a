"""The options that commands share, and the objects that they describe."""

import argparse
import itertools
from typing import Any, Callable, Optional

from .. import dc_scheme, ids_model, ldpc_code
from ..indel_python import _DEFAULT_RETRIES
from .forms import Form

DEFAULT_P_ID = 0.08
RATES = ("p_sub", "p_id", "p_ins", "p_del")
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


def drift_bound(text: str) -> Optional[int]:
    return None if text.lower() == "none" else whole_number(1, 64)(text)


def add_channel(parser: argparse.ArgumentParser, max_drift: Optional[int] = 8,
                sweep: bool = False, default: str = str(DEFAULT_P_ID)) -> None:
    """With `sweep`, each rate takes a list of values."""
    group = parser.add_argument_group("channel")
    rate: dict[str, Any] = {"type": list_of(float), "nargs": "+"} if sweep else {"type": float}
    for flag, meaning in (
        ("--p-id", f"insertions plus deletions, shared equally (default {default})"),
        ("--p-ins", "insertions, in place of --p-id"),
        ("--p-del", "deletions, in place of --p-id"),
        ("--p-sub", "flips (default 0)"),
    ):
        group.add_argument(flag, metavar="P", help=f"probability of {meaning}", **rate)
    group.add_argument("--max-drift", type=drift_bound, default=max_drift, metavar="N|none",
                       help=f"bound on the drift (default {str(max_drift).lower()})")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=whole_number(0, 2**64 - 1), default=1, metavar="N",
                        help="seed of all that is random (default 1)")


def add_scheme(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("scheme (the other options change parts of the profile)")
    group.add_argument("--profile", metavar="NAME", help="default or short")
    group.add_argument("--code", metavar="NAME", help="default, biawgn or short")
    delays = group.add_mutually_exclusive_group()
    delays.add_argument("--t-max", type=whole_number(0, 63), metavar="T",
                        help="use the delays 0, 1, ... T")
    delays.add_argument("--delays", type=list_of(int), metavar="T0,T1,...",
                        help="any delays from 0 to 63")
    group.add_argument("--burst-length", type=int, metavar="L", help="codewords in a burst")


def add_receiver(parser: argparse.ArgumentParser, recovering: bool) -> None:
    """Unless `recovering`, the defaults are the paper's receiver."""
    group = parser.add_argument_group("receiver")
    retries = _DEFAULT_RETRIES if recovering else 0
    group.add_argument("--max-iterations", type=int, default=100, metavar="N",
                       help="of the LDPC decoder (default 100)")
    group.add_argument("--retries", type=int, default=retries, metavar="N",
                       help=f"detect a failed codeword again, up to N times (default {retries})")
    group.add_argument("--backward", action=argparse.BooleanOptionalAction, default=recovering,
                       help="after losses, decode from the end of the burst "
                            f"(default {'on' if recovering else 'off'})")


def add_blind(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--blind", action="store_true",
                        help="tell the receiver neither where frames start nor the rates")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")


def add_form(parser: argparse.ArgumentParser) -> None:
    forms = parser.add_argument_group("channel file (default: one bit a byte)")
    group = forms.add_mutually_exclusive_group()
    group.add_argument("--packed", dest="form", action="store_const", const=Form.PACKED,
                       help="eight bits a byte, the first in the top bit")
    group.add_argument("--soft", dest="form", action="store_const", const=Form.SOFT,
                       help="a float32 LLR for each bit, positive meaning 1")
    parser.set_defaults(form=Form.BITS)


def add_files(parser: argparse.ArgumentParser, source: str, result: str) -> None:
    parser.add_argument("input", metavar="IN", help=f"{source}, or -")
    parser.add_argument("output", metavar="OUT", help=f"{result}, or -")


def receiver_from(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("max_iterations", "retries", "backward")}


def scheme_from(arguments: argparse.Namespace) -> dc_scheme:
    base = dc_scheme.profile("default" if arguments.profile is None else arguments.profile)
    delays = arguments.delays if arguments.t_max is None else range(arguments.t_max + 1)
    return dc_scheme(
        base.code if arguments.code is None else ldpc_code(arguments.code),
        delays or base.delays,
        base.burst_length if arguments.burst_length is None else arguments.burst_length,
    )


def models_from(arguments: argparse.Namespace) -> list[ids_model]:
    """A model for each combination of the rates given."""
    rates = {}
    for name in RATES:
        value = getattr(arguments, name)
        if value is not None:
            rates[name] = sum(value, []) if isinstance(value, list) else [value]
    if rates.keys() <= {"p_sub"}:
        rates["p_id"] = [DEFAULT_P_ID]
    return [ids_model(max_drift=arguments.max_drift, **dict(zip(rates, values)))
            for values in itertools.product(*rates.values())]
