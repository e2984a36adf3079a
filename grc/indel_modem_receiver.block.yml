id: indel_modem_receiver
label: Modem Receiver
category: "[Indel]/1 Modem"
flags: [python, cpp]

parameters:
-   id: profile
    label: Profile
    dtype: string
    default: radio
    options: [radio, radio-3-4, radio-9-10, live, packets, any]
-   id: pdus
    label: Payload
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Bytes, PDUs]
    hide: ${ 'all' if profile == 'packets' else 'none' }
-   id: symbols
    label: Modulation
    dtype: enum
    default: qpsk
    options: [bpsk, qpsk]
    option_labels: [BPSK, QPSK]
-   id: samples_per_symbol
    label: Samples/Symbol
    dtype: real
    default: '4'

inputs:
-   label: in
    domain: stream
    dtype: complex

outputs:
-   label: out
    domain: stream
    dtype: byte
    hide: ${ pdus == 'True' or profile == 'packets' }
-   id: pdus
    domain: message
    optional: true
-   id: status
    domain: message
    optional: true
    hide: ${ profile == 'packets' }
-   id: state
    domain: message
    optional: true
    hide: ${ profile == 'packets' }

asserts:
- "${ 2 <= samples_per_symbol <= 10000  # Samples/Symbol must be from 2 to 10000 }"

templates:
    imports: from gnuradio import indel
    make: indel.modem_receiver(${profile}, '${symbols}', ${samples_per_symbol}, pdus=${pdus})

cpp_templates:
    includes: ['#include <gnuradio/indel/modem_receiver.h>']
    declarations: indel::modem_receiver::sptr ${id};
    make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        this->${id} = indel::modem_receiver::make(${cpp(profile)}, indel::modulation::${symbols}, ${cpp(samples_per_symbol)}, ${cpp(pdus)});
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Takes a Modem Transmitter's signal, and gives its bytes or PDUs. It takes any level, a carrier offset of 5 % of the symbol rate and a clock error of 0.2 %. status and state are as in the DC Receiver, and fit a Link Monitor.

    Profile: the transmitter's. any listens for packets and for every built-in profile.
    Samples/Symbol: need not be a whole number.

file_format: 1
