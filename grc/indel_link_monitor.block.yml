# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_link_monitor
label: Link Monitor
category: "[Indel]/5 Measuring"
flags: [python, need_qt_gui]

parameters:
-   id: show_margin
    label: Margin
    dtype: enum
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_margin == 'True' else 'part' }
-   id: show_snr
    label: Es/N0
    dtype: enum
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_snr == 'True' else 'part' }
-   id: show_lost
    label: Losses
    dtype: enum
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_lost == 'True' else 'part' }
-   id: show_level
    label: Level
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_level == 'True' else 'part' }
-   id: show_events
    label: Phase Slips and Jumps
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_events == 'True' else 'part' }
-   id: show_throughput
    label: Throughput
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_throughput == 'True' else 'part' }
-   id: show_rates
    label: Slip and Flip Rates
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_rates == 'True' else 'part' }
-   id: show_drift
    label: Drift
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_drift == 'True' else 'part' }
-   id: show_information
    label: Information by Delay
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_information == 'True' else 'part' }
-   id: show_iterations
    label: Iterations
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_iterations == 'True' else 'part' }
-   id: show_response
    label: Echoes
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_response == 'True' else 'part' }
-   id: show_constellation
    label: Equalised Symbols
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_constellation == 'True' else 'part' }
-   id: show_delay
    label: Wait in the Queue
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'all' if plots else 'none' if show_delay == 'True' else 'part' }
-   id: plots
    label: Plot Names
    category: Advanced
    dtype: raw
    default: '[]'
    hide: ${ 'none' if plots else 'part' }
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   id: status
    domain: message
    optional: true
-   id: state
    domain: message
    optional: true
-   id: queue
    domain: message
    optional: true
-   id: truth
    domain: message
    optional: true

asserts:
- "${ set(plots) <= {'margin', 'snr', 'lost', 'level', 'events', 'throughput', 'rates', 'drift', 'information', 'iterations', 'response', 'constellation', 'delay'}  # Own Order must list some of these }"

templates:
    imports: from gnuradio.indel import qtgui as indel_qtgui
    make: |-
        <%
            names = 'margin snr lost level events throughput rates drift information iterations response constellation delay'.split()
            chosen = [name for name in names if str(context.get('show_' + name)) == 'True']
        %>\
        indel_qtgui.link_monitor(${plots} or ${chosen})
        ${ gui_hint() % f'self.{id}.widget' }

documentation: |-
    Shows whether a receiver is locked, and plots how its link is doing. Connect the receiver's status and state. Each choice of Yes adds a plot, with three to a row.

    If you also connect a transmitter's queue, the heading turns red when PDUs come faster than the link takes them. If you connect an IDS Channel's truth, the true drift and rates show beside the receiver's estimates. The receiver never sees those.

    Margin: the information that each bit brings, beside what the profile needs. The link holds while the first is above the second.

    Es/N0: the energy of a symbol over the noise density. It stays empty if the receiver is given hard bits.

    Echoes, Equalised Symbols: only a Modem Receiver gives these.

    Plot Names: a list such as ['drift', 'margin'], which takes the place of the choices and sets the plots' order.

    Can be changed while it runs: nothing.

file_format: 1
