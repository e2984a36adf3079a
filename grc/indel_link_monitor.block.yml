id: indel_link_monitor
label: Link Monitor
category: '[Indel]'
flags: [python, need_qt_gui]

parameters:
-   id: plots
    label: Plots
    dtype: raw
    default: "['drift', 'information', 'rates', 'iterations', 'lost', 'throughput', 'snr', 'events', 'margin']"
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   id: status
    domain: message
    optional: true
-   id: truth
    domain: message
    optional: true

asserts:
- "${ plots and set(plots) <= {'drift', 'information', 'rates', 'iterations', 'lost', 'throughput', 'snr', 'events', 'margin'}  # Plots must list some of these }"

templates:
    imports: from gnuradio.indel import qtgui as indel_qtgui
    make: |-
        indel_qtgui.link_monitor(${plots})
        ${ gui_hint() % f'self.{id}.widget' }

documentation: |-
    Live plots of a DC Receiver's status messages. Connect an IDS Channel's truth as well, to see the true drift and rates beside the receiver's estimates. The receiver never sees them.

    Plots: which to show, three to a row. 'events' is phase slips and jumps, and 'margin' the link's information rate beside what the scheme needs.

file_format: 1
