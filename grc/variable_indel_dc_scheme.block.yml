# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_indel_dc_scheme
label: DC Scheme
category: "[Indel]/2 Links"
flags: [show_id, python, cpp]

parameters:
-   id: profile
    label: Profile
    dtype: enum
    default: "'radio'"
    options: ["'radio'", "'radio-3-4'", "'radio-9-10'", "'radio-1-4'", "'radio-1-8'", "'live'", "'default'", "'short'", "'strong-bare'", "'strong'", "'low-delay'", "'rate-3-4'", "'rate-9-10'", file, None]
    option_labels: [radio, radio-3-4, radio-9-10, radio-1-4, radio-1-8, live, default, short, strong-bare, strong, low-delay, rate-3-4, rate-9-10, From a file, Custom]
-   id: path
    label: Profile File
    dtype: file_open
    hide: ${ 'none' if profile == 'file' else 'all' }
-   id: code
    label: Code
    dtype: raw
    default: indel.ldpc_code('default')
    hide: ${ 'none' if profile == 'None' else 'all' }
-   id: delays
    label: Delays
    dtype: raw
    default: range(16)
    hide: ${ 'none' if profile == 'None' else 'all' }
-   id: burst_length
    label: Burst Length
    dtype: int
    default: '240'
    hide: ${ 'none' if profile == 'None' else 'all' }
-   id: value  # GRC's C++ generator wants this of every variable
    dtype: int
    default: '0'
    hide: all

value: ${ indel.dc_scheme(code, delays, burst_length) if profile == 'None' else indel.dc_scheme.profile(path if profile == 'file' else profile.strip("'")) }

templates:
    imports: from gnuradio import indel
    var_make: |-
        % if profile == 'None':
        self.${id} = ${id} = indel.dc_scheme(${code}, ${delays}, ${burst_length})
        % else:
        self.${id} = ${id} = indel.dc_scheme.profile(${path if profile == 'file' else profile})
        % endif
    callbacks:
    - |-
        % if profile == 'None':
        self.set_${id}(indel.dc_scheme(${code}, ${delays}, ${burst_length}))
        % else:
        self.set_${id}(indel.dc_scheme.profile(${path if profile == 'file' else profile}))
        % endif

cpp_templates:
    includes: ['#include <gnuradio/indel/dc_scheme.h>']
    var_make: |-
        <%! from gnuradio.indel.companion import cpp_object %>\
        ${id} = 0;
            indel::dc_scheme ${id}_object() const { return ${cpp_object(f'indel.dc_scheme({code}, {delays}, {burst_length})' if profile == 'None' else 'indel.dc_scheme.profile(%s)' % (path if profile == 'file' else profile))}; }
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    What both ends of a link agree on: a code, its delays and a burst length. Name it by its ID in the other blocks. Its code is ID.code.

    Profile: take radio behind a modem, since a receiver can tune in to it anywhere, or its two higher rates on a good link. live has the least delay. default is the paper's scheme, and strong-bare takes the most slips without tags. gr_indel design makes a file.
    Code: the ID of an LDPC Code block.
    Delays: whole numbers from 0 to 63. Position j of frame f carries a bit of codeword f - delays[j % len(delays)], or with -1 a standing pilot.
    Burst Length: codewords in a burst. Each burst costs max(delays) extra frames.

    Can be changed while it runs: Profile File, Delays and Burst Length. A DC Transmitter follows. Profile File also takes a built-in name, so it may be a QT GUI Chooser of names.

file_format: 1
