# SPDX-License-Identifier: GPL-3.0-or-later
id: indel_folder_sink
label: Folder Sink
category: "[Indel]/1 Modem"
flags: [python]

parameters:
-   id: folder
    label: Folder
    dtype: string
    default: received

inputs:
-   id: files
    domain: message

outputs:
-   id: written
    domain: message
    optional: true

asserts:
- "${ len(folder) > 0  # Folder must have a name }"

templates:
    imports: from gnuradio import indel
    make: indel.folder_sink(${folder})

documentation: |-
    Writes each transmission that a Modem Receiver hears to a file of its own. Connect it to the receiver's port files. A complete file's name ends in .bin, and any other in .partial. If a file is sent again, the repeat fills in what was lost, even in a later run. The log and the port written report each file.

    Folder: where the files go. It is made if need be, and no file in it is overwritten.

    Can be changed while it runs: nothing.

file_format: 1
