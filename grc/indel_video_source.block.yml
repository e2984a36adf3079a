# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_video_source
label: Video Source
category: "[Indel]/5 Measuring"
flags: [python, throttle, need_qt_gui]

parameters:
-   id: path
    label: Picture
    dtype: file_open
-   id: width
    label: Width
    dtype: int
    default: '320'
    hide: part
-   id: height
    label: Height
    dtype: int
    default: '240'
    hide: part
-   id: frames_per_second
    label: Frames a Second
    dtype: real
    default: '12'
-   id: quality
    label: Best Quality
    dtype: int
    default: '75'
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

outputs:
-   label: out
    domain: stream
    dtype: byte

asserts:
- "${ 1 <= width <= 4096 and 1 <= height <= 4096  # Width and Height must be from 1 to 4096 }"
- "${ 0 < frames_per_second <= 1000  # Frames a Second must be more than 0, and at most 1000 }"
- "${ 1 <= quality <= 100  # Best Quality must be from 1 to 100 }"
- "${ not path or os.path.isfile(path)  # Picture must be a file that exists, or empty }"

templates:
    imports: |-
        import os
        from gnuradio.indel import qtgui as indel_qtgui
    make: |-
        indel_qtgui.video_source(${path}, ${width}, ${height}, ${frames_per_second}, ${quality})
        ${ gui_hint() % f'self.{id}.widget' }

documentation: |-
    Makes a test video by panning over a picture, shows it, and sends each frame as a JPEG for a Video Sink. It keeps its own pace, so the flowgraph needs no Throttle. If the link or the computer cannot keep up, it lowers the quality, and then the frame rate.

    Picture: a PNG, JPEG, BMP or GIF file, which is scaled and cropped to Width and Height. Leave it empty for a built-in drawing.

    Best Quality: the highest JPEG quality that it uses, from 1 to 100.

    Can be changed while it runs: nothing.

file_format: 1
