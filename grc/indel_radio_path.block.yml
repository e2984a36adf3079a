# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_radio_path
label: Radio Path
category: "[Indel]/1 Modem"
flags: [python]

parameters:
-   id: preset
    label: Path
    dtype: enum
    default: clear
    options: [clear, fading, HF good, HF moderate, HF poor, office, hall]
    hide: ${ 'all' if path else 'none' }
-   id: path
    label: Path from a Variable
    dtype: string
    hide: ${ 'none' if path else 'part' }
-   id: esn0_db
    label: Es/N0 (dB)
    dtype: real
    default: '10'
-   id: samples_per_symbol
    label: Samples/Symbol
    dtype: real
    default: '4'
-   id: baud
    label: Baud
    dtype: real
    default: '1600'
    hide: part
-   id: drop
    label: Drop Samples
    dtype: int
    default: '0'
    hide: part
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: complex

outputs:
-   label: out
    domain: stream
    dtype: complex

asserts:
- "${ samples_per_symbol >= 1 and 1000 <= samples_per_symbol * baud <= 1e6  # Samples/Symbol must be 1 or more, and times Baud it must be from 1000 to 1000000 }"
- "${ seed >= 0  # Seed must be 0 or more }"

templates:
    imports: from gnuradio import indel
    make: |-
        <%! from gnuradio.indel.companion import typed_or_listed %>\
        indel.radio_path(${typed_or_listed(path, preset)}, ${esn0_db}, ${samples_per_symbol}, ${baud}, ${seed})
    callbacks:
    - <%! from gnuradio.indel.companion import typed_or_listed %>set_path(${typed_or_listed(path, preset)})
    - set_esn0_db(${esn0_db})
    - drop_samples(${drop})

documentation: |-
    Simulates a radio path or a room, with noise. Put it between a Modem Transmitter and a Modem Receiver whose Signal is Complex. It does not pass tags on.

    Path: clear adds only noise, and fading is Rayleigh fading with no echo. The HF paths follow Watterson's model, with two echoes that fade independently. The office reverberates for 0.3 s, and the hall for 1 s.

    Path from a Variable: a variable that holds one of those names, such as a QT GUI Chooser. It takes the place of Path.

    Es/N0: the mean energy of a symbol over the noise density. The block measures its input's power, and sets the noise by that.

    Baud: the symbol rate at which the path has its real delays and speed of fading. A flowgraph that runs faster sees the same path, speeded up.

    Drop Samples: each time that this value changes, so many samples are left out, as when a radio overflows. Give it the ID of a QT GUI Push Button.

    Can be changed while it runs: Path, Es/N0 and Drop Samples.

file_format: 1
