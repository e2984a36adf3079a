id: variable_indel_dc_scheme
label: DC Scheme
category: '[Indel]'
flags: [show_id, python, cpp]

parameters:
-   id: profile
    label: Profile
    dtype: enum
    default: "'default'"
    options: ["'default'", "'short'", None]
    option_labels: [default, short, Custom]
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

value: ${ indel.dc_scheme(code, delays, burst_length) if profile == 'None' else indel.dc_scheme.profile(profile.strip("'")) }

templates:
    imports: from gnuradio import indel
    var_make: |-
        % if profile == 'None':
        self.${id} = ${id} = indel.dc_scheme(${code}, ${delays}, ${burst_length})
        % else:
        self.${id} = ${id} = indel.dc_scheme.profile(${profile})
        % endif

cpp_templates:
    includes: ['#include <gnuradio/indel/dc_scheme.h>']
    var_make: |-
        <%! from gnuradio.indel.companion import cpp_object %>\
        ${id} = 0;
            indel::dc_scheme ${id}_object() const { return ${cpp_object(f'indel.dc_scheme({code}, {delays}, {burst_length})' if profile == 'None' else f'indel.dc_scheme.profile({profile})')}; }
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    What both ends of a link agree on: a code, its delays and a burst length. Name it by its ID in the other blocks. Its code is ID.code.

    Profile: default takes the worst channels; short has less delay.
    Code: the ID of an LDPC Code block.
    Delays: whole numbers from 0 to 63. Position j of frame f carries a bit of codeword f - delays[j % len(delays)].
    Burst Length: codewords in a burst. Each burst costs max(delays) extra frames.

file_format: 1
