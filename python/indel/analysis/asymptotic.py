"""What a scheme can reach at infinite length."""

from typing import Any, Iterable, Optional, Union

from ..indel_python import _ensemble, _inquiry, ids_model, ldpc_code
from .schemes import (PAPER_DELAYS, PAPER_MARKER_SPACING, describe_model, describe_scheme,
                      warn_of_the_bound)
from .workers import Progress, Row, Workers, ignore

Degrees = dict[int, float]
BITS = 4_000_000
PRECISION = 0.002
EXTRAS = ("sigma", "symbol_bits", "p_turn", "p_jump", "jump_bits")  # as ids_channel takes them


def inquire(model: ids_model, row: Row, threads: Optional[int], progress: Progress) -> Any:
    warn_of_the_bound(model)
    inquiry = _inquiry(model, row["delays"] or [], row["marker_spacing"] or 0,
                       row["scheme"] == "iterative", row["bits"], row["seed"],
                       Workers(threads).threads, row.get("precision", 0), progress)
    if extras := {name: row[name] for name in EXTRAS if name in row}:
        if model.max_drift is not None:
            raise ValueError(f"{' and '.join(extras)} need a bare stream: give --max-drift none")
        inquiry.set_extras(**extras)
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


def rate(model: ids_model, scheme: str = "dc", *, delays: Iterable[int] = PAPER_DELAYS,
         marker_spacing: int = PAPER_MARKER_SPACING, bits: int = BITS, seed: int = 1,
         threads: Optional[int] = None, progress: Progress = ignore, **extras: Any) -> Row:
    """The symmetric information rate, 'sir', and the scheme's BCJR-once 'rate' and
    'subchannel_rates', with standard errors. The 'once' scheme has plain inputs, and the
    'iterative' scheme's rate is the SIR. With free drift, the rates are the real receiver's, and
    the channel may have an ids_channel's sigma and faults, which the SIR leaves out."""
    row = {**describe_scheme(scheme, delays, marker_spacing), **describe_model(model),
           "bits": bits, "seed": seed, **checked(extras)}
    return {**row, **inquire(model, row, threads, progress).rates()}


def limit(code_rate: float = 0.5, scheme: str = "dc", *, delays: Iterable[int] = PAPER_DELAYS,
          marker_spacing: int = PAPER_MARKER_SPACING, p_sub: float = 0,
          max_drift: Optional[int] = 8, insertion_share: float = 0.5,
          precision: float = PRECISION, bits: int = BITS,
          seed: int = 1, threads: Optional[int] = None, progress: Progress = ignore,
          **extras: Any) -> Row:
    """The 'p_id' at which the scheme's rate falls to code_rate, markers counted."""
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
    """The largest 'p_id' at which density evolution decodes. In place of a code, give
    (variable_degrees, check_degrees), and a coupling length after them for a coupled one."""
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
