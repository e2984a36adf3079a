# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_modem_receiver
label: Modem Receiver
category: "[Indel]/1 Modem"
flags: [python, cpp]

parameters:
-   id: preset
    label: Profile
    dtype: enum
    default: any
    options: [any, radio, radio-3-4, radio-9-10, radio-1-4, radio-1-8, live, packets, default, short, strong-bare, strong, low-delay, rate-3-4, rate-9-10]
    hide: ${ 'all' if profile else 'none' }
-   id: profile  # the Qt version of GRC takes no typed value in a field with options
    label: Other Profile
    dtype: string
    hide: ${ 'none' if profile else 'part' }
-   id: pdus
    label: Payload
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Bytes, PDUs or files]
    hide: ${ 'all' if (profile or preset) == 'packets' else 'none' }
-   id: symbols
    label: Modulation
    dtype: enum
    default: qpsk
    options: [bpsk, qpsk, 8psk, 16qam, 64qam, bits]
    option_labels: [BPSK, QPSK, 8PSK, 16QAM, 64QAM, From a variable]
-   id: bits
    label: Bits/Symbol
    dtype: int
    default: '2'
    hide: ${ 'none' if symbols == 'bits' else 'all' }
-   id: signal
    label: Signal
    dtype: enum
    default: complex
    options: [complex, sound]
    option_labels: [Complex, Sound]
    option_attributes:
        type: [complex, float]
    hide: ${ 'none' if signal == 'sound' else 'part' }
-   id: samples_per_symbol
    label: Samples/Symbol
    dtype: real
    default: '4'
    hide: ${ 'all' if signal == 'sound' else 'none' }
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '48000'
    hide: ${ 'none' if signal == 'sound' else 'all' }
-   id: carrier
    label: Carrier (Hz)
    dtype: real
    default: '1650'
    hide: ${ 'none' if signal == 'sound' else 'all' }
-   id: offset
    label: Carrier (Hz)
    dtype: real
    default: '0'
    hide: ${ 'all' if signal == 'sound' else 'none' if offset else 'part' }
-   id: baud
    label: Baud
    dtype: real
    default: '1600'
    hide: ${ 'none' if signal == 'sound' or offset else 'part' }
-   id: roll_off
    label: Roll-off
    dtype: real
    default: '0.5'
    hide: ${ 'part' if roll_off == 0.5 else 'none' }
-   id: search
    label: Carrier Search
    dtype: real
    default: '0.3'
    hide: part
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: ${ signal.type }

outputs:
-   label: out
    domain: stream
    dtype: byte
    hide: ${ pdus == 'True' or (profile or preset) == 'packets' }
-   id: pdus
    domain: message
    optional: true
-   id: status
    domain: message
    optional: true
    hide: ${ (profile or preset) == 'packets' }
-   id: state
    domain: message
    optional: true
-   id: advice
    domain: message
    optional: true
-   id: files
    domain: message
    optional: true
-   id: busy
    domain: message
    optional: true
    hide: ${ pdus == 'False' and (profile or preset) != 'packets' }

asserts:
- "${ 0.2 <= roll_off <= 0.5  # Roll-off must be from 0.2 to 0.5 }"
- "${ signal == 'sound' or 2 * abs(offset) <= (samples_per_symbol - 1) * baud  # Carrier must leave the signal within Samples/Symbol times Baud }"
- "${ signal != 'sound' or 0 < 2 * baud <= sample_rate <= 10000 * baud  # Sample Rate must be from 2 to 10000 times Baud }"
- "${ signal != 'sound' or baud <= 2 * carrier <= sample_rate - baud  # Carrier must be half the Baud or more from 0 Hz, and from half the Sample Rate }"
- "${ 1 <= threads <= 64  # Threads must be from 1 to 64 }"
- "${ 0 <= search <= 16  # Search must be from 0 to 16 symbol rates }"
- "${ symbols != 'bits' or bits in (1, 2, 3, 4, 6)  # Bits/Symbol must be 1, 2, 3, 4 or 6 }"
- "${ 2 <= samples_per_symbol <= 10000  # Samples/Symbol must be from 2 to 10000 }"

templates:
    imports: from gnuradio import indel
    make: |-
        <%! from gnuradio.indel.companion import modulation, tuning, typed_or_listed %>\
        indel.modem_receiver(${typed_or_listed(profile, preset)}, ${modulation(symbols, bits)}, ${samples_per_symbol}, pdus=${pdus}, search=${search}, threads=${threads}, ${tuning(context)})
    callbacks:
    - <%! from gnuradio.indel.companion import typed_or_listed %>set_profile(${typed_or_listed(profile, preset)})
    - <%! from gnuradio.indel.companion import modulation %>set_symbols(${modulation(symbols, bits)})
    - ${ f'set_sample_rate({sample_rate})' if str(signal) == 'sound' else f'set_samples_per_symbol({samples_per_symbol})' }
    - set_baud(${baud})
    - set_carrier(${ carrier if str(signal) == 'sound' else offset })
    - set_roll_off(${roll_off})
    - set_search(${search})

cpp_templates:
    includes: ['#include <gnuradio/indel/modem_receiver.h>']
    declarations: indel::modem_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_modulation, cpp_tuning, typed_or_listed %>\
        this->${id} = indel::modem_receiver::make_tuned(${cpp(typed_or_listed(profile, preset))}, ${cpp_modulation(symbols, bits)}, ${cpp_tuning(context)}, ${cpp(pdus)}, ${cpp(search)}, ${cpp(threads)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    A complete receiver for a Modem Transmitter's signal. Connect it straight to a radio or a sound card, and it gives the bytes or PDUs. It finds the level, the symbol clock (within 0.2 %), the carrier, and whether I and Q are swapped, and it removes steady tones. With messages, the radio profiles and live, it also removes echoes.

    The tag indel_begin marks each transmission's first byte, and indel_end on its last byte says whether it is complete. Connect status and state to a Link Monitor, and files to a Folder Sink. The port advice names the fastest setting that the channel would carry, for a transmitter's port command. The port busy tells a KISS Server when any signal comes and goes.

    Profile: the same as the transmitter's. With any, it listens for messages, packets and every built-in profile, and so can follow a transmitter that changes. With packets, it listens only for messages and packets.

    Other Profile: the path of a profile's file, or a variable that holds a profile's name. If it is not empty, it takes the place of Profile.

    Modulation: the receiver normally finds this by itself. It uses your choice only if it has missed the start of a transmission that has no resyncs, which are the known symbols that a stream repeats.

    Signal: Complex is baseband, for a radio. Sound is floats on a carrier, for an Audio Source.

    Samples/Symbol: the same as the transmitter's. It need not be a whole number.

    Baud: the symbol rate, in symbols a second. For sound, it and Sample Rate set the samples in a symbol. For a complex signal, it turns Carrier from Hz into a share of the symbol rate.

    Roll-off: the same as the transmitter's. Messages and the radio profiles arrive even if it differs.

    Carrier Search: how far the carrier may be off, as a multiple of the symbol rate.

    Threads: up to four threads can share the work. They do not change the output.

    Can be changed while it runs: Carrier, with no break. Also Profile, Modulation, Samples/Symbol, Sample Rate, Baud, Roll-off and Carrier Search; it then starts afresh, and joins a stream at the next resync.

file_format: 1
