# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_modem_transmitter
label: Modem Transmitter
category: "[Indel]/1 Modem"
flags: [python, cpp]

parameters:
-   id: preset
    label: Profile
    dtype: enum
    default: auto
    options: [auto, radio, radio-3-4, radio-9-10, radio-1-4, radio-1-8, live, packets, strong-packets, default, short, strong-bare, strong, low-delay, rate-3-4, rate-9-10]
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
    option_labels: [Bytes, PDUs]
    hide: ${ 'all' if (profile or preset) in ('packets', 'strong-packets') else 'none' }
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
    hide: ${ 'none' if signal == 'sound' or offset or leader else 'part' }
-   id: roll_off
    label: Roll-off
    dtype: real
    default: '0.5'
    hide: ${ 'part' if roll_off == 0.5 else 'none' }
-   id: length_tag
    label: Length Tag
    dtype: string
    hide: ${ 'none' if length_tag else 'part' }
-   id: padding
    label: Padding
    dtype: int
    default: '0'
    hide: ${ 'none' if padding else 'part' }
-   id: leader
    label: Leader (s)
    dtype: real
    default: '0'
    hide: ${ 'none' if leader else 'part' }
-   id: continuous
    label: Continuous
    dtype: bool
    default: 'False'
-   id: max_delay
    label: Max Delay (s)
    dtype: raw
    default: None
    hide: ${ 'part' if max_delay is None else 'none' }
-   id: adaptive
    label: Follow Advice
    dtype: bool
    default: 'True'
    hide: part
-   id: idle_timeout
    label: Idle Timeout
    category: Advanced
    dtype: raw
    default: None
    hide: part
-   id: header_version
    label: Header Version
    category: Advanced
    dtype: enum
    default: '2'
    options: ['2', '1']
    hide: part
-   id: signal_version
    label: Signal Version
    category: Advanced
    dtype: enum
    default: '3'
    options: ['3', '2']
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: byte
    hide: ${ pdus == 'True' or (profile or preset) in ('packets', 'strong-packets') }
-   id: pdus
    domain: message
    hide: ${ pdus == 'False' and (profile or preset) not in ('packets', 'strong-packets') }
-   id: command
    domain: message
    optional: true

outputs:
-   label: out
    domain: stream
    dtype: ${ signal.type }
-   id: queue
    domain: message
    optional: true
    hide: ${ pdus == 'False' and (profile or preset) not in ('packets', 'strong-packets') }

asserts:
- "${ 0.2 <= roll_off <= 0.5  # Roll-off must be from 0.2 to 0.5 }"
- "${ signal == 'sound' or 2 * abs(offset) <= (samples_per_symbol - 1) * baud  # Carrier must leave the signal within Samples/Symbol times Baud }"
- "${ signal != 'sound' or 0 < 2 * baud <= sample_rate <= 10000 * baud  # Sample Rate must be from 2 to 10000 times Baud }"
- "${ signal != 'sound' or baud <= 2 * carrier <= sample_rate - baud  # Carrier must be half the Baud or more from 0 Hz, and from half the Sample Rate }"
- "${ max_delay is None or max_delay > 0  # Max Delay must be more than 0 seconds, or None }"
- "${ symbols != 'bits' or bits in (1, 2, 3, 4, 6)  # Bits/Symbol must be 1, 2, 3, 4 or 6 }"
- "${ leader >= 0 and baud > 0 and leader * baud <= 2**24  # Leader must be 0 or more, and at most 16777216 symbols at this Baud }"
- "${ 0 <= padding <= 2**24  # Padding must be from 0 to 16777216 samples }"
- "${ 2 <= samples_per_symbol <= 10000  # Samples/Symbol must be from 2 to 10000 }"
- "${ idle_timeout is None or idle_timeout >= 0  # Idle Timeout must be seconds, or None }"
- "${ not continuous or idle_timeout is None  # With Continuous, Idle Timeout must be None }"
- "${ not continuous or not length_tag and (profile or preset) not in ('packets', 'strong-packets')  # Continuous needs a stream's profile, and no Length Tag }"

templates:
    imports: from gnuradio import indel
    make: |-
        <%! from gnuradio.indel.companion import modulation, tuning, typed_or_listed %>\
        indel.modem_transmitter(${typed_or_listed(profile, preset)}, ${modulation(symbols, bits)}, ${samples_per_symbol}, pdus=${pdus}, length_tag=${length_tag}, idle_timeout=${idle_timeout}, padding=${padding}, header_version=${header_version}, continuous=${continuous}, leader=${leader}, signal_version=${signal_version}, max_delay=${max_delay}, adaptive=${adaptive}, ${tuning(context)})
    callbacks:
    - <%! from gnuradio.indel.companion import typed_or_listed %>set_profile(${typed_or_listed(profile, preset)})
    - <%! from gnuradio.indel.companion import modulation %>set_symbols(${modulation(symbols, bits)})
    - set_adaptive(${adaptive})
    - set_max_delay(${max_delay})

cpp_templates:
    includes: ['#include <gnuradio/indel/modem_transmitter.h>']
    declarations: indel::modem_transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp, cpp_modulation, cpp_tuning, typed_or_listed %>\
        this->${id} = indel::modem_transmitter::make_tuned(${cpp(typed_or_listed(profile, preset))}, ${cpp_modulation(symbols, bits)}, ${cpp_tuning(context)}, ${cpp(pdus)}, ${cpp(length_tag)}, ${cpp(idle_timeout)}, ${cpp(padding)}, ${header_version}, ${cpp(continuous)}, ${cpp(leader)}, ${signal_version});
        this->${id}->set_max_delay(${cpp(max_delay)});
        this->${id}->set_adaptive(${cpp(adaptive)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    A complete transmitter. It takes bytes or PDUs, and gives a signal for a Modem Receiver, which you can connect straight to a radio or a sound card. The signal's amplitude stays under 1.

    Each burst's first sample has the tag tx_sob, and its last has tx_eob. A PDU whose metadata has a tx_time begins a new burst, which gets that tag. The port command takes a pair or a dictionary with the keys profile and symbols. If you connect a Modem Receiver's advice to it, directly or over a return link, the speed follows the channel.

    Profile: this sets the speed and the strength. radio suits most links. radio-3-4 and radio-9-10 are faster and need a better signal, and radio-1-4 and radio-1-8 are slower and need less. live has the least delay. packets sends each PDU of up to 5,000 bytes at once, as a message that is complete in itself. strong-packets does so for up to 2,500 bytes, takes twice as long, and needs less signal; the receiver's packets takes both. auto is radio for bytes, and sends PDUs as messages whenever that takes less time on the air.

    Other Profile: the path of a profile's file, or a variable that holds a profile's name. If it is not empty, it takes the place of Profile.

    Modulation: the constellation. With From a variable, Bits/Symbol chooses it: 1, 2, 3, 4 or 6.

    Signal: Complex is baseband, for a radio. Sound is floats on a carrier, for an Audio Sink.

    Baud: the symbol rate, in symbols a second. It turns Leader's seconds into symbols. For sound, it and Sample Rate also set the samples in a symbol.

    Roll-off: the signal is (1 + Roll-off) times as wide as the Baud. A smaller one is narrower, but has less mean power: 2.5 dB less at 0.2.

    Length Tag: a Soapy sink may need a tag that gives each burst's number of samples. Type that tag's name here. Each burst is then held back until it is complete. Leave it empty for a USRP Sink, which follows the tags tx_sob and tx_eob.

    Padding: the samples of silence to add after each transmission. Some radios drop what they still hold when the input stops, and the padding pushes the signal out. A HackRF needs 20 * 131072 under Soapy, and a PlutoSDR needs its Buffer size. For sound, 0 stands for half a second.

    Leader: the seconds of signal to send before each burst, so that a radio's VOX or squelch has time to open.

    Continuous: choose Yes for a live source and a sink that has its own clock, such as a radio. When the sink is about to run dry, the block pads the present codeword and sends it, so the signal never pauses. The receiver removes the padding. The profile live gives the least delay.

    Max Delay: the seconds that a PDU may wait for the link. Older PDUs are dropped and logged. None means no limit. The port queue reports how many are waiting, and can be connected to a Link Monitor.

    Follow Advice: with No, the block keeps its Profile and Modulation whatever advice comes.

    Idle Timeout: after so many seconds without input, the block ends its burst, so that all that it holds gets through. None means 0.1 s after a PDU, and never for a stream of bytes.

    Header Version: choose 1 only if an older receiver says "its header is of a later format".

    Signal Version: 3 repeats a few known symbols within a stream, so that a receiver can join it late. Choose 2 only for an older receiver.

    Can be changed while it runs: Profile, Modulation, Max Delay and Follow Advice. A change takes effect when the present burst has ended, and no byte is lost.

file_format: 1
