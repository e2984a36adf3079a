# SPDX-License-Identifier: GPL-3.0-or-later
"""Delayed coding for links that insert, delete and flip bits."""

import importlib
from typing import TYPE_CHECKING, Any

from . import indel_python
from .folder_sink import folder_sink
from .indel_python import (
    PILOT,
    chained_detector,
    dc_encoder,
    dc_receiver,
    dc_scheme,
    dc_transmitter,
    detect,
    error_meter,
    fec_decoder,
    fec_encoder,
    frame_aligner,
    frame_decoder,
    frame_encoder,
    ids_channel,
    ids_model,
    ldpc_code,
    ldpc_decoder,
    ldpc_encoder,
    modem_receiver,
    modem_transmitter,
    packet_receiver,
    packet_transmitter,
    psk_demodulator,
    psk_modulator,
    transmit,
)
from .kiss_server import kiss_server
from .plain import DecodeError, decode, decode_packets, encode, encode_message, encode_packet
from .radio_path import radio_path

if TYPE_CHECKING:
    from .analysis.asymptotic import limit, rate, threshold
    from .analysis.plots import plot
    from .analysis.sweep import ber
    from .designing.request import design

__version__ = indel_python.__version__

# No link needs these, so each is imported at its first use.
_ANALYSIS = {"ber": "analysis.sweep", "design": "designing.request", "plot": "analysis.plots",
             **dict.fromkeys(("limit", "rate", "threshold"), "analysis.asymptotic")}

__all__ = [
    "DecodeError",
    "PILOT",
    "ber",
    "chained_detector",
    "dc_encoder",
    "dc_receiver",
    "dc_scheme",
    "dc_transmitter",
    "decode",
    "decode_packets",
    "design",
    "detect",
    "encode",
    "encode_message",
    "encode_packet",
    "error_meter",
    "fec_decoder",
    "fec_encoder",
    "folder_sink",
    "frame_aligner",
    "frame_decoder",
    "frame_encoder",
    "ids_channel",
    "ids_model",
    "kiss_server",
    "ldpc_code",
    "ldpc_decoder",
    "ldpc_encoder",
    "limit",
    "modem_receiver",
    "modem_transmitter",
    "packet_receiver",
    "packet_transmitter",
    "plot",
    "psk_demodulator",
    "psk_modulator",
    "radio_path",
    "rate",
    "threshold",
    "transmit",
]


def __getattr__(name: str) -> Any:
    if name not in _ANALYSIS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_ANALYSIS[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*globals(), *_ANALYSIS]
