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
    Chooses how delayed coding (DC) is done: the code, its delays and the length of a burst. Both ends of a link must have the same. Type this block's ID into the Scheme of the other blocks. Its code is ID.code.

    Profile: a ready-made scheme. radio suits most links. radio-3-4 and radio-9-10 are faster and need a better link, and radio-1-4 and radio-1-8 are slower and bear a worse one. live has the least delay. The others, from default on, are for the paper's experiments.

    Profile File: a file that gr_indel design has made, or a built-in profile's name.

    The last three parameters are for the Profile Custom.

    Code: the ID of an LDPC Code block.

    Delays: a list of whole numbers from 0 to 63. Position j of frame f carries a bit of codeword f - delays[j % len(delays)]. A delay of -1 gives its positions to known bits, called standing pilots.

    Burst Length: the codewords in a burst. Each burst costs max(delays) extra frames.

    Can be changed while it runs: Profile File, Delays and Burst Length. A DC Transmitter follows. Profile File also takes a built-in name, so it may be a QT GUI Chooser of names.

file_format: 1
