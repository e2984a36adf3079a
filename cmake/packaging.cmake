# SPDX-License-Identifier: GPL-3.0-or-later
# The last words of an install, and the Debian package.
install(DIRECTORY grc/ DESTINATION ${blocks_folder})
install(FILES README.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR}
        FILES_MATCHING PATTERN *.md PATTERN *.png PATTERN *.svg)
install(CODE "
    if(NOT DEFINED ENV{DESTDIR})
        execute_process(COMMAND \"${PYTHON_EXECUTABLE}\" -B \"${PROJECT_SOURCE_DIR}/cmake/advise.py\"
                        \"\${CMAKE_INSTALL_PREFIX}\" \"${CMAKE_INSTALL_BINDIR}\" \"${GR_PYTHON_DIR}\"
                        \"${blocks_folder}\")
    endif()")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_SET_DESTDIR OFF)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-indel project")
set(CPACK_PACKAGE_DESCRIPTION "A GNU Radio module, a C library and a command line.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(python ${PYTHON_VERSION_MAJOR}.${PYTHON_VERSION_MINOR})
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio (>= ${Gnuradio_VERSION}), python${python}, gir1.2-gtk-3.0, \
python3-numpy, python3-scipy, python3-matplotlib, python3-tqdm, python3-pyqt5, python3-pyqtgraph, \
python3-soundfile, python3-edlib")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-mpi4py, openmpi-bin, sox, libsox-fmt-mp3, minimodem, ffmpeg")
configure_file(cmake/prerm.in prerm @ONLY)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
