"""Delayed coding for links that insert, delete and flip bits."""

from .analysis.asymptotic import limit, rate, threshold
from .analysis.sweep import ber
from .indel_python import (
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
    transmit,
)

__all__ = [
    "ber",
    "chained_detector",
    "dc_encoder",
    "dc_receiver",
    "dc_scheme",
    "dc_transmitter",
    "detect",
    "error_meter",
    "fec_decoder",
    "fec_encoder",
    "frame_aligner",
    "frame_decoder",
    "frame_encoder",
    "ids_channel",
    "ids_model",
    "ldpc_code",
    "ldpc_decoder",
    "ldpc_encoder",
    "limit",
    "rate",
    "threshold",
    "transmit",
]
