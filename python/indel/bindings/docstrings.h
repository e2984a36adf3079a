// SPDX-License-Identifier: GPL-3.0-or-later
// What help() shows for the public classes and functions.
#ifndef INCLUDED_INDEL_DOCSTRINGS_H
#define INCLUDED_INDEL_DOCSTRINGS_H

namespace doc
{

constexpr const char* LDPC_ENCODER = R"(
Encodes each k bits into a codeword of n, with one bit to a byte. Zeros fill the last.

Args:
    code: An ldpc_code.
)";

constexpr const char* LDPC_DECODER = R"(
Decodes each n float LLRs, positive meaning 1, into k bits. For each codeword, the port
'feedback' sends a PDU of n extrinsic LLRs, with 'converged' and 'iterations'.

Args:
    code: An ldpc_code.
    max_iterations: The decoder gives a codeword up after so many: 1 to 10,000.

A bad argument raises ValueError.
)";

constexpr const char* DC_ENCODER = R"(
Spreads each codeword over several frames. It takes an ldpc_encoder's bits, and gives frames
that each start with an 'indel_frame' tag.

Args:
    scheme: A dc_scheme, which both ends must agree on.
)";

constexpr const char* IDS_CHANNEL = R"(
Inserts, deletes and flips bits, which are one to a byte. Tags move with their bits. At each
frame, the port 'truth' sends the rates and the drift.

Args:
    model: An ids_model with the rates.
    seed: The same seed gives the same errors.
    sigma: If given, the bits then pass as -1 and +1 through Gaussian noise of this standard
        deviation, from 0.001 to 1,000, and come out as float LLRs.
    symbol_bits: So many bits slip as one: 1 to 8. The rates are then for each symbol.
    p_turn: The probability of a phase slip at each symbol: a half turn, or for pairs of
        bits a quarter.
    p_jump: The probability at each symbol that a run is dropped, or one of noise added.
    jump_bits: The longest such run: up to 100,000.
    bad: A second ids_model, which makes it a Gilbert-Elliott channel.
    p_enter: The probability at each bit that it changes to those rates.
    p_leave: That it changes back.
    trace: The path of a file of recorded events, which is replayed in place of the model.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* CHAINED_DETECTOR = R"(
Takes channel bits, and gives each codeword's n LLRs to an ldpc_decoder. That decoder's
'feedback' must be connected to this block's, since each decoded codeword is the pilots for
the next.

Args:
    scheme: A dc_scheme, which both ends must agree on.
    model: An ids_model with the channel's rates, or None to have them learnt. With a
        max_drift, it uses the frames' tags if there are any. Otherwise it finds the bursts
        by itself.
    soft: Whether the input is float LLRs, and not bits.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* DC_TRANSMITTER = R"(
Takes packed bytes, or PDUs on the port 'pdus', and gives channel bits for a dc_receiver,
one to a byte. Each codeword gets a header and a CRC.

Args:
    scheme: A dc_scheme, which both ends must agree on.
    idle_timeout: After so many seconds without input it ends its burst, so that all it has
        gets through. With None, that is 0.1 s after a PDU, and never after a stream's
        bytes.
    max_queue: The bytes of PDUs that may wait for the link. Any more are dropped, logged
        and counted in dropped().
    burst_tags: Whether the first bit after a pause has tx_sob, and the last before one has
        tx_eob.
    header_version: 2, or 1 for a receiver that knows no other.
    continuous: Whether it fills out a codeword whenever the sink is about to run dry, so
        that it never pauses. The sink must have a clock.
    max_delay: The seconds that a PDU may wait for the link, or None for any time. Those that
        have waited for longer are dropped, logged and counted in dropped().

The port 'command' takes a 'profile', and 'queue' reports on the PDUs that wait. A PDU with a
'tx_time' begins a burst, whose first bit has that tag.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* DC_RECEIVER = R"(
Decodes a dc_transmitter's stream, through inserted, deleted and flipped bits. For example:

    receiver = indel.dc_receiver(indel.dc_scheme.profile('radio'), symbols='qpsk')

Its input is bits, one to a byte, unless soft or symbols says otherwise. Its output is
packed bytes. Lost bytes between good ones come out as zeros, under an 'indel_lost' tag with
their number. If it missed a stream's start, the first byte has an 'indel_joined' tag with
its offset.

The port 'pdus' sends the transmitter's PDUs. 'status' sends a dictionary for each codeword,
with 'index', 'good', 'iterations', 'p_ins', 'p_del', 'p_sub', 'snr_db' and more. Four times
a second, 'state' says whether it is 'searching' or 'locked'. Any output may be left
unconnected.

Args:
    scheme: The transmitter's dc_scheme, a list of up to 32, or None for every built-in
        profile.
    model: An ids_model with the channel's rates, or None to have them learnt. With a
        max_drift, it uses the frames' tags if there are any. Otherwise it finds the bursts
        by itself.
    soft: Whether the input is floats, positive meaning 1. With tags they must be true LLRs.
        Without, their level and offset do not matter.
    max_iterations: The decoder gives a codeword up after so many: 1 to 10,000.
    retries: The further attempts at a codeword that fails: 0 to 100.
    backward: Whether to decode from a burst's tail after losses. Output then waits for
        that.
    threads: So many bursts are decoded at once, with the same output: up to 64.
    symbols: For complex input with one sample a symbol: 'bpsk', 'qpsk', '8psk', '16qam',
        '64qam', a GNU Radio constellation, or a list of points.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
Bad input goes to GNU Radio's log, and ends the flowgraph.
)";

constexpr const char* FRAME_ENCODER = R"(
The sender of the paper's rival schemes. Each k bits become one tagged frame, with the
marker 01 among its code bits.

Args:
    code: An ldpc_code.
    marker_spacing: The code bits between two markers: 1 to 1,000, or 0 for none.

A bad argument raises ValueError.
)";

constexpr const char* FRAME_DECODER = R"(
The reverse of a frame_encoder, whose tags it needs. It gives k bits for each frame, right
or wrong, and 'converged', 'iterations' and 'detections' on the port 'status'.

Args:
    code: An ldpc_code.
    model: An ids_model that has a max_drift.
    marker_spacing: The code bits between two markers: 1 to 1,000, or 0 for none.
    iterative: Whether it detects before each iteration, and not just once.
    max_iterations: From 1 to 10,000. None means 100, or 1,000 if it is iterative.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* FRAME_ALIGNER = R"(
Cuts or pads each tagged frame to its length, which is all that an ordinary link can do
about slips.

Args:
    length: The bits in a frame as it was sent.

A bad argument raises ValueError.
)";

constexpr const char* ERROR_METER = R"(
Compares what was sent (input 0) with what arrived (input 1), whatever the delay. The port
'ber' sends the error rate of each window.

Args:
    packed: Whether the items are bytes, and not single bits.
    window: The bits that each message is for.
    max_delay: An item that is over so many items late counts as all wrong: 1 to 2**30.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* PACKET_TRANSMITTER = R"(
Takes PDUs on the port 'pdus', and gives channel bits for a packet_receiver, one to a byte.
Each PDU stands alone. Its first bit has tx_sob and any tx_time, and its last has tx_eob.

Args:
    fast: Whether a packet has the rate 3/4, for good links, and not 0.48.
    length_tag: The name of the tag that has each one's length in bits.
    max_queue: The bytes of PDUs that may wait for the link. Any more are dropped, logged
        and counted in dropped().
    messages: Whether to send messages of up to 5,000 bytes, and not packets of up to 1,500.
        They bear more slips, and also fades and jumps.
    max_delay: The seconds that a PDU may wait for the link, or None for any time. Those that
        have waited for longer are dropped, logged and counted in dropped().
    strong: Whether to send strong messages, of up to 2,500 bytes. They take about twice the
        bits, and bear twice the slips.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* PACKET_RECEIVER = R"(
Finds packets and messages in noise, and sends each whose CRC holds on the port 'pdus'. The
metadata has its 'position', its rates and its 'snr_db'. The input is bits, one to a byte,
unless soft or symbols says otherwise.

Args:
    soft: Whether the input is floats of any level, positive meaning 1.
    symbols: For complex input with one sample a symbol: 'bpsk', 'qpsk', '8psk', '16qam',
        '64qam', a GNU Radio constellation, or a list of points.
    effort: The paths that the search may extend in one packet: 1 to 2**24.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* PSK_MODULATOR = R"(
Takes bits, one to a byte, and gives complex baseband in bursts. A burst ends at a bit with
a tx_eob tag, or with the input. Its first sample has tx_sob, and its last has tx_eob.

Args:
    symbols: 'bpsk', 'qpsk', '8psk', '16qam' or '64qam'.
    samples_per_symbol: From 2 to 10,000.
    length_tag: If it is not empty, each burst waits until it is whole, and a tag of this
        name gives its samples. A Soapy sink needs that.
    padding: Samples of silence after each transmission, which flush a radio's buffers: 0 to
        2**24.
    leader: The symbols before each burst, for a VOX or a squelch to open on.

A bad argument raises ValueError.
)";

constexpr const char* PSK_DEMODULATOR = R"(
Takes a psk_modulator's signal, and gives one complex sample for each symbol. It has no
equaliser, and takes a carrier offset of 5 % of the symbol rate. It leaves the slips of its
loops to a dc_receiver or a packet_receiver.

Args:
    symbols: 'bpsk', 'qpsk', '8psk', '16qam' or '64qam'.
    samples_per_symbol: From 2 to 10,000. It need not be whole.

A bad argument raises ValueError.
)";

constexpr const char* MODEM_TRANSMITTER = R"(
Takes packed bytes or PDUs, and gives complex baseband or sound for a modem_receiver. Its
magnitude stays under 1. The port 'command' takes a 'profile', 'symbols', or a receiver's
advice, and 'queue' reports on the PDUs that wait. A PDU with a 'tx_time' begins a burst,
whose first sample has that tag.

Args:
    profile: A profile's name or file. 'packets' sends each PDU as a message, and
        'strong-packets' as a strong one. 'auto' sends messages while that takes less air
        time, and is otherwise 'radio'.
    symbols: 'bpsk', 'qpsk', '8psk', '16qam' or '64qam'.
    samples_per_symbol: From 2 to 10,000.
    pdus: With this, or with 'packets', it has only the port 'pdus', and no stream input.
    length_tag: If it is not empty, each burst waits until it is whole, and a tag of this
        name gives its samples. A Soapy sink needs that.
    idle_timeout: After so many seconds without input it ends its burst, so that all it has
        gets through. With None, that is 0.1 s after a PDU, and never after a stream's
        bytes.
    padding: Samples of silence after each transmission, which flush a radio's buffers: 0 to
        2**24. In sound, 0 stands for half a second.
    header_version: 2, or 1 for a receiver that knows no other.
    continuous: Whether it fills out a codeword whenever the sink is about to run dry, so
        that it never pauses. The sink must have a clock.
    leader: The seconds of signal before each burst, for a VOX or a squelch to open on.
    baud: The symbol rate, which turns seconds and Hz into samples.
    signal_version: 3, or 2 for a receiver that knows no resyncs.
    max_delay: The seconds that a PDU may wait for the link, or None for any time. Those that
        have waited for longer are dropped, logged and counted in dropped().
    adaptive: Whether it follows the advice that comes to 'command'.
    sound: Whether the samples are floats of real sound, as a sound card has them.
    sample_rate: In Hz. It takes the place of samples_per_symbol, and is 48,000 in sound.
    carrier: In Hz. With None, it is 1,650 in sound, and else 0.
    roll_off: From 0.2 to 0.5. The signal is 1 + this times the baud wide.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* MODEM_RECEIVER = R"(
Takes a modem_transmitter's signal at any level, and gives its bytes or PDUs. It finds the
carrier and the constellation, and equalises echoes. Its tags, and its ports 'pdus',
'status' and 'state', are those of a dc_receiver. The tags 'indel_begin' and 'indel_end' also
mark each transmission. The port 'advice' is for the transmitter's 'command', 'files' is for a
folder_sink, and 'busy' tells a kiss_server when any signal is on the channel.

Args:
    profile: A profile's name or file, 'packets', or 'any' for packets and every built-in
        profile.
    symbols: The constellation to expect where it has missed the start of a transmission.
    samples_per_symbol: From 2 to 10,000. It need not be whole.
    pdus: With this, or with 'packets', it has no stream output.
    search: How far the carrier may be off, in symbol rates: 0 to 16.
    threads: Up to four share the equaliser's work, with the same output.
    baud: The symbol rate, which turns Hz into samples.
    sound: Whether the samples are floats of real sound, as a sound card has them.
    sample_rate: In Hz. It takes the place of samples_per_symbol, and is 48,000 in sound.
    carrier: In Hz. With None, it is 1,650 in sound, and else 0.
    roll_off: From 0.2 to 0.5. The signal is 1 + this times the baud wide.

A bad argument raises ValueError. Its methods may be called from any thread while it runs.
)";

constexpr const char* LDPC_CODE = R"(
An LDPC code. It never changes, so blocks and threads may share it.

Args:
    name: 'default', 'biawgn', 'short', 'id', 'ids', 'sc', 'marker-D' or a profile's name.
        Or else a parity-check matrix, or the path of a file that holds one.

A matrix that cannot be read, or is past the limits, raises ValueError.
)";

constexpr const char* IDS_MODEL = R"(
The rates of a channel that inserts, deletes and substitutes bits. It never changes.

Args:
    p_id: p_ins + p_del, shared equally. Give this or those two.
    p_sub: The probability that a bit which is passed on is flipped.
    max_drift: The bound on bits out minus bits in, from 1 to 64, or None for a free drift.
    p_ins: The probability that a bit is replaced by two random ones.
    p_del: The probability that a bit is deleted.

A bad argument raises ValueError.
)";

constexpr const char* DC_SCHEME = R"(
What both ends of a link agree on. Position j of frame f carries a bit of codeword f -
delays[j % len(delays)]. It never changes, so blocks and threads may share it.
dc_scheme.profile gives the ready-made ones.

Args:
    code: An ldpc_code.
    delays: From 1 to 1,024 of them. Each is from 0 to 63 frames, or PILOT for a known bit.
    burst_length: The codewords in a burst: 1 to 1,000,000, or to 2,000 with PILOT. Each
        burst costs max(delays) more frames.

A bad argument raises ValueError.
)";

constexpr const char* TRANSMIT = R"(
Sends one frame through the channel, and returns the bits that come out.

Args:
    bits: An array of 0 and 1.
    model: An ids_model.
    seed: The same seed gives the same errors.

A bad argument raises ValueError.
)";

constexpr const char* DETECT = R"(
Returns the extrinsic LLR of each sent bit of one frame, by the BCJR algorithm. A frame of
impossible length gives zeros.

Args:
    received: The bits that came out of the channel.
    priors: An LLR for each sent bit, positive meaning 1, or 0 if nothing is known.
    model: An ids_model that has a max_drift.

A bad argument raises ValueError.
)";

constexpr const char* FEC_ENCODER = R"(
Returns an encoder definition for gr-fec's blocks, with the information bits where gr-fec's
own LDPC definitions have them.

Args:
    code: An ldpc_code, or anything that makes one.

A bad argument raises ValueError.
)";

constexpr const char* FEC_DECODER = R"(
Returns a decoder definition for gr-fec's blocks.

Args:
    code: An ldpc_code, or anything that makes one.
    max_iterations: The decoder gives a codeword up after so many: 1 to 10,000.
    scale: The input times this is LLRs. With None, each codeword's scale is estimated.
    codewords: The stream block gives it so many at a time. From 64 on, a matrix that is not
        quasi-cyclic decodes about three times as fast.

A bad argument raises ValueError.
)";

} // namespace doc

#endif
