# SPDX-License-Identifier: GPL-3.0-or-later
import os
from typing import Any, Iterable, Optional, Union

import numpy
from gnuradio import fec, gr
from numpy.typing import ArrayLike, NDArray

_Bits = NDArray[numpy.uint8]
_Llrs = NDArray[numpy.float32]
_Indices = NDArray[numpy.uint32]
_Name = Union[str, bytes, os.PathLike[str]]

class _constellation:
    bits: int
    points: list[complex]
    def __init__(self, symbols: Any) -> None: ...

class _decode_result:
    bits: _Bits
    extrinsic: _Llrs
    converged: bool
    iterations: int

class ldpc_code:
    name: str
    n: int
    k: int
    rows: int
    columns: int
    lift: int
    ones: tuple[_Indices, _Indices]
    sent_positions: _Indices
    information_positions: _Indices
    def __init__(self, name: Union[_Name, ArrayLike] = "default") -> None: ...
    @staticmethod
    def from_degrees(variable_degrees: dict[int, float], check_degrees: dict[int, float], n: int,
                     seed: int = 1) -> ldpc_code: ...
    def encode(self, bits: ArrayLike) -> _Bits: ...
    def decode(self, llrs: ArrayLike, max_iterations: int = 100) -> _decode_result: ...
    def girth(self) -> Optional[int]: ...

class ids_model:
    p_id: float
    p_ins: float
    p_del: float
    p_sub: float
    max_drift: Optional[int]
    _warning: Optional[str]
    def __init__(self, p_id: Optional[float] = None, p_sub: float = 0.0,
                 max_drift: Optional[int] = 8, *, p_ins: Optional[float] = None,
                 p_del: Optional[float] = None) -> None: ...

PILOT: int

class dc_scheme:
    code: ldpc_code
    delays: list[int]
    burst_length: int
    frame_length: int
    needed_information: float
    def __init__(self, code: ldpc_code, delays: Iterable[int] = ...,
                 burst_length: int = 240) -> None: ...
    @staticmethod
    def profile(name: _Name = "default") -> dc_scheme: ...

def transmit(bits: ArrayLike, model: ids_model, seed: int = 1) -> _Bits: ...
def detect(received: ArrayLike, priors: ArrayLike, model: ids_model) -> _Llrs: ...
def fec_encoder(code: Union[ldpc_code, _Name]) -> fec.generic_encoder: ...
def fec_decoder(code: Union[ldpc_code, _Name], max_iterations: int = 100,
                scale: Optional[float] = None, codewords: int = 1) -> fec.generic_decoder: ...

class ldpc_encoder(gr.block):
    def __init__(self, code: ldpc_code) -> None: ...

class ldpc_decoder(gr.block):
    def __init__(self, code: ldpc_code, max_iterations: int = 100) -> None: ...

class dc_encoder(gr.block):
    def __init__(self, scheme: dc_scheme) -> None: ...

class ids_channel(gr.block):
    def __init__(self, model: ids_model, seed: int = 1, *, sigma: Optional[float] = None,
                 symbol_bits: int = 1, p_turn: float = 0, p_jump: float = 0,
                 jump_bits: int = 1000, bad: Optional[ids_model] = None, p_enter: float = 0,
                 p_leave: float = 0, trace: Optional[_Name] = None) -> None: ...
    def set_bad_state(self, bad: ids_model, p_enter: float, p_leave: float) -> None: ...
    def set_faults(self, symbol_bits: int = 1, p_turn: float = 0, p_jump: float = 0,
                   jump_bits: int = 1000) -> None: ...
    def set_model(self, model: ids_model) -> None: ...
    def counts(self) -> dict[str, int]: ...

class chained_detector(gr.block):
    def __init__(self, scheme: dc_scheme, model: Optional[ids_model] = None, *,
                 soft: bool = False) -> None: ...
    def set_model(self, model: Optional[ids_model]) -> None: ...

class dc_transmitter(gr.block):
    def __init__(self, scheme: dc_scheme, *, idle_timeout: Optional[float] = None,
                 max_queue: int = ..., burst_tags: bool = False,
                 header_version: int = 2, continuous: bool = False,
                 max_delay: Optional[float] = None) -> None: ...
    def set_scheme(self, scheme: dc_scheme) -> None: ...
    def set_max_delay(self, max_delay: Optional[float]) -> None: ...
    def queued(self) -> int: ...
    def set_max_queue(self, max_queue: int) -> None: ...
    def dropped(self) -> int: ...

class dc_receiver(gr.block):
    def __init__(self, scheme: dc_scheme | list[dc_scheme] | None = None,
                 model: Optional[ids_model] = None, *, soft: bool = False,
                 max_iterations: int = 100, retries: int = 12, backward: bool = True,
                 threads: int = 1, symbols: Any = None) -> None: ...
    def set_model(self, model: Optional[ids_model]) -> None: ...

class packet_transmitter(gr.block):
    def __init__(self, *, fast: bool = False, length_tag: str = "packet_len",
                 max_queue: int = ..., messages: bool = False,
                 max_delay: Optional[float] = None, strong: bool = False) -> None: ...
    def set_max_delay(self, max_delay: Optional[float]) -> None: ...
    def queued(self) -> int: ...
    def set_max_queue(self, max_queue: int) -> None: ...
    def dropped(self) -> int: ...

class packet_receiver(gr.block):
    def __init__(self, *, soft: bool = False, symbols: Any = None,
                 effort: int = ...) -> None: ...
    def lost(self) -> int: ...

class psk_modulator(gr.hier_block2):
    def __init__(self, symbols: str = "qpsk", samples_per_symbol: int = 4, *,
                 length_tag: str = "", padding: int = 0, leader: int = 0) -> None: ...

class psk_demodulator(gr.hier_block2):
    def __init__(self, symbols: str = "qpsk", samples_per_symbol: float = 4) -> None: ...

class modem_transmitter(gr.hier_block2):
    def __init__(self, profile: _Name = "radio", symbols: str = "qpsk",
                 samples_per_symbol: float = 4, *, pdus: bool = False, length_tag: str = "",
                 idle_timeout: Optional[float] = None, padding: int = 0,
                 header_version: int = 2, continuous: bool = False, leader: float = 0,
                 baud: float = 1600, signal_version: int = 3,
                 max_delay: Optional[float] = None, adaptive: bool = True, sound: bool = False,
                 sample_rate: Optional[float] = None, carrier: Optional[float] = None,
                 roll_off: float = 0.5) -> None: ...
    def set_profile(self, profile: _Name) -> None: ...
    def set_symbols(self, symbols: str) -> None: ...
    def set_adaptive(self, adaptive: bool) -> None: ...
    def set_max_delay(self, max_delay: Optional[float]) -> None: ...
    def queued(self) -> int: ...
    def dropped(self) -> int: ...

class modem_receiver(gr.hier_block2):
    def __init__(self, profile: _Name = "radio", symbols: str = "qpsk",
                 samples_per_symbol: float = 4, *, pdus: bool = False,
                 search: float = 0.3, threads: int = 1, baud: float = 1600, sound: bool = False,
                 sample_rate: Optional[float] = None, carrier: Optional[float] = None,
                 roll_off: float = 0.5) -> None: ...
    def set_profile(self, profile: _Name) -> None: ...
    def set_symbols(self, symbols: str) -> None: ...
    def set_carrier(self, carrier: Optional[float]) -> None: ...
    def set_baud(self, baud: float) -> None: ...
    def set_sample_rate(self, sample_rate: Optional[float]) -> None: ...
    def set_samples_per_symbol(self, samples_per_symbol: float) -> None: ...
    def set_roll_off(self, roll_off: float) -> None: ...
    def set_search(self, search: float) -> None: ...

class frame_encoder(gr.block):
    def __init__(self, code: ldpc_code, marker_spacing: int = 0) -> None: ...

class frame_decoder(gr.block):
    def __init__(self, code: ldpc_code, model: ids_model, marker_spacing: int = 0, *,
                 iterative: bool = False, max_iterations: Optional[int] = None) -> None: ...
    def set_model(self, model: ids_model) -> None: ...

class frame_aligner(gr.block):
    def __init__(self, length: int) -> None: ...

class error_meter(gr.hier_block2):
    def __init__(self, packed: bool = True, window: int = 100000, max_delay: int = ...) -> None: ...
    def bits(self) -> int: ...
    def errors(self) -> int: ...
    def waiting(self) -> int: ...

# What the package itself uses. These may change.
_DEFAULT_EFFORT: int
_DEFAULT_ITERATIONS: int
_DEFAULT_RETRIES: int
_DEFAULT_TURNS: int
_design_code: Any
_draw_chart: Any
_HEADER_VERSION: int
__version__: str
_MAX_MISSING: int
_BURST_SYMBOLS: int
_CHECK_BYTES: int
_LONGEST_LEADER: int
_MAX_FILE_IN_MESSAGES: int
_MESSAGE_MAX_BYTES: int
_STRONG_MESSAGE_MAX_BYTES: int
_OVERHEAD_BYTES: int
_PACKET_MAX_BYTES: int
_PROFILES: list[str]
_SIGNAL_VERSION: int
_channel: Any
_encode_message: Any
_encode_packet: Any
_end_soon_after: Any
_ensemble: Any
_identity_of: Any
_inquiry: Any
_outline: Any
_packet_finder: Any
_modem: Any
_modem_transmitter: Any
_receiver: Any
_WIDEST_SEARCH: int
_recording: Any
_reordered: Any
_repeat_signal_soon: Any
_sigma_of_ebn0: Any
_simd_name: Any
_simulation: Any
_symbols_as_message: Any
_time_decoder: Any
_trace: Any
_transmitter: Any
