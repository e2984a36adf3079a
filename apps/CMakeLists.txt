# The command runs GNU Radio's Python and knows where its package is, both here and once installed.
function(make_command folder package_root)
    configure_file(gr_indel.in ${folder}/gr_indel @ONLY)
endfunction()

make_command(${PROJECT_BINARY_DIR}/bin ${PROJECT_BINARY_DIR}/site)
file(CREATE_LINK ${PYTHON_EXECUTABLE} ${PROJECT_BINARY_DIR}/bin/python3 SYMBOLIC)
file(CREATE_LINK ${PYTHON_EXECUTABLE} ${PROJECT_BINARY_DIR}/bin/python SYMBOLIC)

get_filename_component(installed_root ${GR_PYTHON_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
make_command(${CMAKE_CURRENT_BINARY_DIR} ${installed_root})
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gr_indel TYPE BIN)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/indel
        FILES_MATCHING PATTERN *.grc)
