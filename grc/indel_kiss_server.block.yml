# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_kiss_server
label: KISS Server
category: "[Indel]/1 Modem"
flags: [python]

parameters:
-   id: port
    label: Port
    dtype: int
    default: '8001'
-   id: host
    label: Address
    dtype: string
    default: 127.0.0.1
-   id: baud
    label: Baud
    dtype: real
    default: '1600'
-   id: symbols
    label: Modulation
    dtype: enum
    default: qpsk
    options: [bpsk, qpsk, 8psk, 16qam, 64qam]
    option_labels: [BPSK, QPSK, 8PSK, 16QAM, 64QAM]

inputs:
-   id: pdus
    domain: message
    optional: true
-   id: busy
    domain: message
    optional: true

outputs:
-   id: pdus
    domain: message
    optional: true

asserts:
- "${ 0 <= port <= 65535  # Port must be from 0 to 65535 }"
- "${ baud > 0  # Baud must be more than 0 }"

templates:
    imports: from gnuradio import indel
    make: indel.kiss_server(${port}, ${host}, ${baud}, '${symbols}')

documentation: |-
    Lets packet programs, such as Reticulum and AX.25 stacks, use the modem. They connect over TCP and speak the KISS protocol. Connect the output to a Modem Transmitter that has the profile packets, and the inputs to a Modem Receiver.

    The block holds its clients' frames while the channel is busy, and obeys their KISS settings for persistence, slot time and full duplex. It does not pass this station's own frames back to them. It cannot key a radio, so use a VOX, and set the transmitter's Leader in place of TXDELAY.

    Address: the address to listen on. KISS has no password, so whoever can reach it can use your transmitter.

    Baud, Modulation: the same as the transmitter's. The block needs them to know how long each frame is on the air.

    Can be changed while it runs: nothing.

file_format: 1
