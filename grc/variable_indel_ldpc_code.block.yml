# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_indel_ldpc_code
label: LDPC Code
category: "[Indel]/4 Codes"
flags: [show_id, python, cpp]

parameters:
-   id: preset
    label: Code
    dtype: enum
    default: radio
    options: [radio, default, biawgn, short, id, ids, sc, marker-10, file]
    option_labels: [radio, default, biawgn, short, id, ids, sc, marker-10, From a file]
    hide: ${ 'all' if name else 'none' }
-   id: name  # the Qt version of GRC takes no typed value in a field with options
    label: Other Code
    dtype: string
    hide: ${ 'none' if name else 'part' }
-   id: path
    label: Matrix File
    dtype: file_open
    hide: ${ 'none' if (name or preset) == 'file' else 'all' }
-   id: value  # GRC's C++ generator wants this of every variable
    dtype: int
    default: '0'
    hide: all

value: ${ indel.ldpc_code(path if (name or preset) == 'file' else name or preset) }

templates:
    imports: from gnuradio import indel
    var_make: |-
        <%! from gnuradio.indel.companion import code_name %>\
        self.${id} = ${id} = indel.ldpc_code(${code_name(name, preset, path)})

cpp_templates:
    includes: ['#include <gnuradio/indel/ldpc_code.h>']
    var_make: |-
        <%! from gnuradio.indel.companion import code_name, cpp %>\
        ${id} = 0;
            indel::ldpc_code ${id}_object() const { return indel::ldpc_code(${cpp(code_name(name, preset, path))}); }
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Chooses an LDPC code. Type this block's ID into the Code of an LDPC Encoder, an LDPC Decoder or a DC Scheme.

    Code: radio is the code of the profile of that name, with 7,936 bits. default, also called biawgn, is the paper's, with 51,200 bits. short has 4,096 bits, and so has less delay but needs a better channel. All three have the rate 1/2. id, ids and sc are the paper's codes for its iterative scheme. marker-10 has the rate 1/2 once two marker bits follow every 10 of its own.

    Other Code: any other built-in name, such as marker-20. If it is not empty, it takes the place of Code.

    Matrix File: your own parity-check matrix, as an alist, .qc, .mtx, .npz, .npy, .mat or CSV file. A flowgraph in C++ can read only the first two.

    Can be changed while it runs: nothing.

file_format: 1
