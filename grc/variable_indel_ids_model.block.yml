# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_indel_ids_model
label: IDS Model
category: "[Indel]/3 The Paper's Stages"
flags: [show_id, python, cpp]

parameters:
-   id: p_ins
    label: Insertion Rate
    dtype: real
    default: '0.025'
-   id: p_del
    label: Deletion Rate
    dtype: real
    default: '0.025'
-   id: p_sub
    label: Flip Rate
    dtype: real
    default: '0.0'
-   id: max_drift
    label: Max Drift
    dtype: raw
    default: '8'
-   id: value  # GRC's C++ generator wants this of every variable
    dtype: int
    default: '0'
    hide: all

value: ${ indel.ids_model(p_ins=p_ins, p_del=p_del, p_sub=p_sub, max_drift=max_drift) }

templates:
    imports: from gnuradio import indel
    var_make: self.${id} = ${id} = indel.ids_model(p_ins=${p_ins}, p_del=${p_del}, p_sub=${p_sub}, max_drift=${max_drift})
    callbacks:
    # GRC would put 'self.' before a keyword that is also a variable's name.
    - |-
        self.set_${id}(indel.ids_model(**{'p_ins': ${p_ins}, 'p_del': ${p_del}, 'p_sub': ${p_sub}, 'max_drift': ${max_drift}}))

cpp_templates:
    includes: ['#include <gnuradio/indel/ids_model.h>']
    var_make: |-
        <%! from gnuradio.indel.companion import cpp %>\
        ${id} = 0;
            indel::ids_model ${id}_object() const { return indel::ids_model(${cpp(p_ins)}, ${cpp(p_del)}, ${cpp(p_sub)}, ${cpp(max_drift)}); }
    packages: [gnuradio-indel]
    link: ['gnuradio::gnuradio-indel']

documentation: |-
    Holds the rates of a channel with insertions, deletions and substitutions (IDS). Type this block's ID into the Model of an IDS Channel, and for the paper's experiments, into the receiver's too.

    Insertion Rate: the probability that a bit is replaced by two random bits.

    Deletion Rate: the probability that a bit is deleted. The sum of these two rates is called p_id.

    Flip Rate: the probability that any other bit is inverted.

    Max Drift: the drift is the bits that have come out minus those that have gone in. The paper bounds it within each frame, here by a number from 1 to 64. Give None for no bound, as on a real link.

    Can be changed while it runs: every parameter. The blocks that name this one follow.

file_format: 1
