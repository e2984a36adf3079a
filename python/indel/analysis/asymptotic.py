# SPDX-License-Identifier: GPL-3.0-or-later
"""What a scheme can reach at infinite length."""

from typing import Any, Iterable, Optional, Union

from ..indel_python import _ensemble, _inquiry, ids_model, ldpc_code
from .channels import ChannelFunction, OwnChannel, Path, Trace, own_channel_of
from .schemes import (PAPER_DELAYS, PAPER_MARKER_SPACING, describe_model, describe_scheme,
                      warn_of_the_bound)
from .workers import Progress, Row, Workers, ignore

Degrees = dict[int, float]
BITS = 4_000_000
PRECISION = 0.002
EXTRAS = ("sigma", "symbol_bits", "p_turn", "p_jump", "jump_bits")  # as ids_channel takes them


def inquire(model: ids_model, row: Row, threads: Optional[int], progress: Progress,
            own: Optional[OwnChannel] = None) -> Any:
    warn_of_the_bound(model)
    inquiry = _inquiry(model, row["delays"] or [], row["marker_spacing"] or 0,
                       row["scheme"] == "iterative", row["bits"], row["seed"],
                       Workers(threads).threads, row.get("precision", 0), progress)
    if extras := {name: row[name] for name in EXTRAS if name in row}:
        if model.max_drift is not None:
            raise ValueError(f"{' and '.join(extras)} need a bare stream: give --max-drift none")
        if own:
            raise ValueError(f"a trace or a function has all the events: leave out {[*extras][0]}")
        inquiry.set_extras(**extras)
    if own:
        own.attach(inquiry, row["seed"], 0)
    return inquiry


def checked(extras: Row) -> Row:
    if unknown := extras.keys() - EXTRAS:
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    return extras


def proportions(row: Row) -> ids_model:
    share = row["insertion_share"]
    if not 0 <= share <= 1:
        raise ValueError(f"insertion_share must be from 0 to 1, not {share}")
    return ids_model(p_ins=share / 2, p_del=(1 - share) / 2, p_sub=row["p_sub"],
                     max_drift=row["max_drift"])


def rate(model: Union[ids_model, ChannelFunction, None] = None, scheme: str = "dc", *,
         delays: Iterable[int] = PAPER_DELAYS, marker_spacing: int = PAPER_MARKER_SPACING,
         bits: int = BITS, seed: int = 1, threads: Optional[int] = None,
         progress: Progress = ignore, trace: Optional[Path] = None,
         channel: Optional[ChannelFunction] = None, **extras: Any) -> Row:
    """Returns a dictionary of the symmetric information rate 'sir', and of the scheme's BCJR-once
    'rate' and 'subchannel_rates'. They are in bits for each bit sent, with standard errors. The
    'iterative' scheme's rate is the SIR.

    Args:
        model: An ids_model. With a free drift, the rates are those of the real receiver. A
            function in its place is a channel.
        scheme: 'dc', 'marker', 'iterative' or 'once'.
        delays: For 'dc'.
        marker_spacing: For 'marker': the code bits between two markers.
        bits: So many are simulated.
        seed: The same seed gives the same result.
        threads: None takes every core. The result is the same.
        progress: It is called now and then with the share that is done.
        trace, channel: As for ber, with 'dc'. The receiver is then told nothing, so the model is
            not used, and the SIR is None. A function runs on one thread.
        extras: With a free drift, an ids_channel's sigma and faults. The SIR leaves them out.

    A bad argument raises ValueError.
    """
    model, own = own_channel_of(model, trace, channel)
    if own and scheme != "dc":
        raise ValueError(f"only the dc scheme is measured on a trace or a function, not {scheme}")
    if own:
        model = own.mean(None) if isinstance(own, Trace) else ids_model(max_drift=None)
    if model is None:
        raise TypeError("give an ids_model, a channel's function or a trace")
    row = {**describe_scheme(scheme, delays, marker_spacing), **describe_model(model),
           **(own.describe() if own else {}), "bits": bits, "seed": seed, **checked(extras)}
    rates = inquire(model, row, threads, progress, own).rates()
    return {**row, **rates, **({"sir": None, "sir_error": None} if own else {})}


def limit(code_rate: float = 0.5, scheme: str = "dc", *, delays: Iterable[int] = PAPER_DELAYS,
          marker_spacing: int = PAPER_MARKER_SPACING, p_sub: float = 0,
          max_drift: Optional[int] = 8, insertion_share: float = 0.5,
          precision: float = PRECISION, bits: int = BITS,
          seed: int = 1, threads: Optional[int] = None, progress: Progress = ignore,
          **extras: Any) -> Row:
    """Returns a dictionary with the 'p_id' at which a scheme's rate falls to a code's.

    Args:
        code_rate: In information bits for each bit sent, with markers counted.
        p_sub, max_drift: As in an ids_model.
        insertion_share: p_ins over p_id, from 0 to 1.
        precision: The search ends when p_id is known to this share of itself.
        scheme, delays, marker_spacing, bits, seed, threads, progress, extras: As for rate.

    A bad argument raises ValueError.
    """
    row = {**describe_scheme(scheme, delays, marker_spacing), "code_rate": code_rate,
           "p_sub": p_sub, "max_drift": max_drift, "insertion_share": insertion_share,
           "precision": precision, "bits": bits, "seed": seed, **checked(extras)}
    return {**row, "p_id": inquire(proportions(row), row, threads, progress).limit(code_rate)}


def threshold(code: Union[ldpc_code, tuple[Degrees, Degrees], tuple[Degrees, Degrees, int]],
              scheme: str = "dc", *, delays: Iterable[int] = PAPER_DELAYS,
              marker_spacing: int = PAPER_MARKER_SPACING, p_sub: float = 0,
              max_drift: Optional[int] = 8, insertion_share: float = 0.5, target_ber: float = 0,
              max_iterations: Optional[int] = None, precision: float = PRECISION, bits: int = BITS,
              seed: int = 1, threads: Optional[int] = None, progress: Progress = ignore,
              **extras: Any) -> Row:
    """Returns a dictionary with the largest 'p_id' at which density evolution decodes.

    Args:
        code: An ldpc_code, or (variable_degrees, check_degrees), with a coupling length after
            them for a coupled code.
        target_ber: This bit error rate counts as decoded.
        max_iterations: None allows as many as it takes.
        p_sub, max_drift, insertion_share, precision: As for limit.
        scheme, delays, marker_spacing, bits, seed, threads, progress, extras: As for rate.

    A bad argument raises ValueError.
    """
    if not isinstance(code, (ldpc_code, tuple)):
        raise TypeError(f"code must be an ldpc_code or a tuple of degrees, not {code!r}")
    ensemble = _ensemble(*(*code, 0)[:3]) if isinstance(code, tuple) else _ensemble(code)
    row = {**describe_scheme(scheme, delays, marker_spacing), "code": getattr(code, "name", None),
           **ensemble.describe(),
           "p_sub": p_sub, "max_drift": max_drift, "insertion_share": insertion_share,
           "target_ber": target_ber, "max_iterations": max_iterations, "precision": precision,
           "bits": bits, "seed": seed, **checked(extras)}
    inquiry = inquire(proportions(row), row, threads, progress)
    return {**row, "p_id": inquiry.threshold(ensemble, target_ber, max_iterations or 0)}
