# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_video_sink
label: Video Sink
category: "[Indel]/5 Measuring"
flags: [python, need_qt_gui]

parameters:
-   id: label
    label: Label
    dtype: string
    default: Received
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: byte

templates:
    imports: from gnuradio.indel import qtgui as indel_qtgui
    make: |-
        indel_qtgui.video_sink(${label})
        ${ gui_hint() % f'self.{id}.widget' }

documentation: |-
    Shows a Video Source's frames, and how many arrive each second. It paints only the frames that arrive complete, and goes dark when none do.

    Can be changed while it runs: nothing.

file_format: 1
