# SPDX-License-Identifier: GPL-3.0-or-later
"""From what a user asks for to a profile's file, for the command and for Python."""

import dataclasses
import os
import pathlib
import shlex
from typing import Any, Optional, Union

from ..analysis.asymptotic import EXTRAS
from ..analysis.channels import ChannelFunction, Path, own_channel_of
from ..analysis.workers import Row, Workers
from ..indel_python import dc_scheme, ids_model
from .channel import Channel
from .designer import LEAST_P_ID, Designer, load
from .measured import MeasuredDesigner
from .shape import Shape


def design_text(p_id: Optional[float], code_rate: Optional[float], channel: Channel, shape: Shape,
                threads: Optional[int]) -> tuple[str, Row]:
    """The profile, whose first line is the command that makes it, and what it is expected to do."""
    if p_id is not None and not LEAST_P_ID <= p_id <= 0.5:
        raise ValueError(f"p_id must be from 0.0001 to 0.5, not {p_id}")
    if p_id is None and code_rate is None and not channel.own:
        code_rate = 0.5
    designer = (MeasuredDesigner if channel.own else Designer)(p_id, code_rate, channel, shape,
                                                               Workers(threads))
    text, row = designer.run()
    given = {"p_id": p_id, "code_rate": code_rate, **channel.flags, **dataclasses.asdict(shape)}
    flags = (f"--{name.replace('_', '-')} {word_for(value)}" for name, value in given.items()
             if value is not None or name == "max_drift")
    return f"# gr_indel design OUT {' '.join(flags)}\n{text}", row


def word_for(value: Any) -> str:
    """It stays on one line, as a comment must."""
    return "none" if value is None else shlex.quote(ascii(str(value))[1:-1])


def design(model: Union[ids_model, ChannelFunction, None] = None, path: Optional[Path] = None, *,
           code_rate: Optional[float] = None, trace: Optional[Path] = None,
           channel: Optional[ChannelFunction] = None, backward_share: Optional[float] = None,
           threads: Optional[int] = None, **options: Any) -> dc_scheme:
    """Designs the delays and the code for a channel, and returns them as a dc_scheme. That takes a
    minute or two.

    Args:
        model: An ids_model, on which the code is to carry as much as it can. A function in its
            place is a channel.
        path: The profile's file to write. The other end needs that file.
        code_rate: With this, the code has that rate, and bears as many slips as it can. They are in
            the model's proportions.
        trace, channel: As for ber. The design is then for a receiver that is told nothing.
        backward_share: With a free drift, the share of its p_id at which it also decodes backward.
        threads: None takes every core, or one for a function. The result is the same.
        options: t_max, period, pilots, length, min_degree, max_degree, burst_length, effort and
            seed, as gr_indel design --help has them. With a free drift, also an ids_channel's sigma
            and faults.

    A bad argument, or a channel that no code is found for, raises ValueError.
    """
    model, own = own_channel_of(model, trace, channel)
    extras = {name: options.pop(name) for name in EXTRAS if name in options}
    shape = Shape(**options)
    if path is not None and not os.access(pathlib.Path(path).parent, os.W_OK):
        raise ValueError(f"{os.fspath(path)} cannot be written: name a file in a folder that "
                         "exists")
    if own:
        link, p_id = Channel(extras=extras, backward_share=backward_share, own=own), None
        threads = own.usual_threads if threads is None else threads
    elif model is None:
        link, p_id = Channel(max_drift=8, extras=extras, backward_share=backward_share), None
    else:
        share = model.p_ins / model.p_id if model.p_id else 0.5
        link = Channel(model.p_sub, share, model.max_drift, extras, backward_share)
        p_id = model.p_id if code_rate is None else None
    text = design_text(p_id, code_rate, link, shape, threads)[0]
    if path is None:
        return load(text)
    pathlib.Path(path).write_text(text)
    return dc_scheme.profile(pathlib.Path(path).absolute())
