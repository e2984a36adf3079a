"""Delayed coding for links that insert, delete and flip bits."""

from .indel_python import (
    chained_detector,
    dc_encoder,
    dc_receiver,
    dc_scheme,
    dc_transmitter,
    detect,
    ids_channel,
    ids_model,
    ldpc_code,
    ldpc_decoder,
    ldpc_encoder,
    transmit,
)

__all__ = [
    "chained_detector",
    "dc_encoder",
    "dc_receiver",
    "dc_scheme",
    "dc_transmitter",
    "detect",
    "ids_channel",
    "ids_model",
    "ldpc_code",
    "ldpc_decoder",
    "ldpc_encoder",
    "transmit",
]
