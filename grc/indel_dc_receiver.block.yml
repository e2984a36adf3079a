# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_dc_receiver
label: DC Receiver
category: "[Indel]/2 Links"
flags: [python, cpp]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: indel.dc_scheme.profile('radio')
-   id: model
    label: Model
    dtype: raw
    default: None
-   id: soft
    label: Input
    dtype: enum
    default: 'False'
    options: ['False', 'True', bpsk, qpsk, 8psk, 16qam, 64qam, points]
    option_labels: [Bits, Soft values, BPSK symbols, QPSK symbols, 8PSK symbols, 16QAM symbols, 64QAM symbols, Symbols of a Constellation Object]
    option_attributes:
        type: [byte, float, complex, complex, complex, complex, complex, complex]
-   id: constellation
    label: Constellation
    dtype: raw
    default: None
    hide: ${ 'none' if soft == 'points' else 'all' }
-   id: max_iterations
    label: Max Iterations
    category: Advanced
    dtype: int
    default: '100'
    hide: part
-   id: retries
    label: Retries
    category: Advanced
    dtype: int
    default: '12'
    hide: part
-   id: backward
    label: Decode Backward
    category: Advanced
    dtype: bool
    default: 'True'
    hide: part
-   id: threads
    label: Threads
    category: Advanced
    dtype: int
    default: '1'
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: ${ soft.type }

outputs:
-   label: out
    domain: stream
    dtype: byte
    optional: true
-   id: pdus
    domain: message
    optional: true
-   id: status
    domain: message
    optional: true
-   id: state
    domain: message
    optional: true

asserts:
- "${ soft != 'points' or hasattr(constellation, 'points')  # Constellation must be the ID of a Constellation Object }"
- "${ soft != 'points' or not hasattr(constellation, 'points') or constellation.dimensionality() == 1 and len(constellation.points()) in (2, 4, 8, 16, 32, 64, 128, 256)  # Constellation must have one dimension, and 2, 4, 8 and so on to 256 points }"
- "${ scheme is None or isinstance(scheme, indel.dc_scheme)  # Scheme must be the ID of a DC Scheme block, or None }"
- "${ model is None or isinstance(model, indel.ids_model)  # Model must be the ID of an IDS Model block, or None }"
- "${ 1 <= max_iterations <= 10000  # Max Iterations must be from 1 to 10000 }"
- "${ 0 <= retries <= 100  # Retries must be from 0 to 100 }"
- "${ 1 <= threads <= 64  # Threads must be from 1 to 64 }"

templates:
    imports: from gnuradio import indel
    make: |-
        indel.dc_receiver(${scheme}, ${model}, ${ {'False': 'soft=False', 'True': 'soft=True', 'points': 'symbols=' + str(constellation)}.get(str(soft), 'symbols=%r' % str(soft)) }, max_iterations=${max_iterations}, retries=${retries}, backward=${backward}, threads=${threads})
    callbacks:
    - set_model(${model})

cpp_templates:
    includes: ['#include <gnuradio/indel/dc_receiver.h>']
    declarations: indel::dc_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_input, cpp_object %>\
        this->${id} = indel::dc_receiver::make_for${ '' if str(soft) in ('False', 'True', 'bpsk', 'qpsk') else '_points' }({${ '' if str(scheme).strip() == 'None' else cpp_object(scheme) }}, ${ cpp_input({'False': 'bits', 'True': 'soft'}.get(str(soft), soft), constellation) }, ${cpp_object(model)}, ${cpp(max_iterations)}, ${cpp(retries)}, ${cpp(backward)}, ${cpp(threads)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Put this after your own demodulator. It takes the bits or symbols that a DC Transmitter sent, with their slips and errors, and gives back the bytes, or on pdus the PDUs. DC stands for delayed coding. It needs no sync word, and finds the start of the data by itself. Bytes that are lost between good ones come out as zeros, under an indel_lost tag.

    Connect status and state to a Link Monitor to watch the link. For each codeword, status sends a dictionary that says whether it is good, the rates of slips and flips, the SNR, and the link's information_rate beside the needed_rate. Four times a second, state says whether the block is searching or locked.

    Scheme: the same as the transmitter's. Leave it as it is for the profile radio, type the ID of a DC Scheme block, or type None to listen for every built-in profile.

    Model: leave this at None behind a real demodulator, and the block learns the channel. For the paper's experiments, give the ID of an IDS Model block. If that has a Max Drift and the input has indel_frame tags, the block trusts the tags, which is faster.

    Input: bits, one to a byte; soft values, as floats in which positive means 1; or complex symbols, with one sample for each. The level and offset do not matter, except that floats with trusted tags must be true log-likelihood ratios. Symbols need a clock loop such as Symbol Sync before this block. They need no carrier loop if the carrier is within 0.001 cycles a symbol.

    Constellation: the ID of the Constellation Object that your modulator uses. Set the Constellation Modulator's Differential to No.

    Max Iterations: the most iterations that the decoder spends on a codeword before it gives up.

    Retries: how many more times a failed codeword may be tried, each time with the decoder's last guesses as a help.

    Decode Backward: after losses, also decode from the end of the burst towards them. The output waits for that end.

    Threads: how many bursts may be decoded at once. It does not change the output.

    Can be changed while it runs: Model.

file_format: 1
