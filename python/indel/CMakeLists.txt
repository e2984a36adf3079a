# SPDX-License-Identifier: GPL-3.0-or-later
# The build tree holds an importable package: the extensions, and links to the Python sources.
set(package ${PROJECT_BINARY_DIR}/site/gnuradio/indel)
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py *.pyi py.typed)
set(packages analysis bench cli designing links paper qtgui reception recordings station)
foreach(name ${modules} ${packages})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${package}/${name} SYMBOLIC)
endforeach()
install(FILES ${modules} DESTINATION ${package_folder})
install(DIRECTORY ${packages} DESTINATION ${package_folder}
        FILES_MATCHING PATTERN *.py PATTERN __pycache__ EXCLUDE)
# A user may not be able to write there, and Python would then compile these at every start.
install(CODE "
    get_filename_component(folder \"${package_folder}\" ABSOLUTE BASE_DIR \"\${CMAKE_INSTALL_PREFIX}\")
    execute_process(COMMAND \"${PYTHON_EXECUTABLE}\" -m compileall -q -d \"\${folder}\"
                            \"\$ENV{DESTDIR}\${folder}\")")

# Where the demo finds the block definitions and the examples, from here and once installed.
file(WRITE ${package}/folders.txt "${PROJECT_SOURCE_DIR}/grc\n${PROJECT_SOURCE_DIR}/apps/examples\n")
path_between(to_blocks ${package_folder} ${blocks_folder})
path_between(to_examples ${package_folder} ${examples_folder})
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/folders.txt "${to_blocks}\n${to_examples}\n")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/folders.txt DESTINATION ${package_folder})

function(add_extension name)
    pybind11_add_module(${name} NO_EXTRAS ${ARGN})
    path_between(to_libraries ${package_folder} ${CMAKE_INSTALL_LIBDIR})
    set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package}
                          INSTALL_RPATH ${own_folder}/${to_libraries}
                          UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_compile_definitions(${name} PRIVATE ${pybind11_definitions})
    install(TARGETS ${name} DESTINATION ${package_folder})
endfunction()

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
add_extension(indel_python ${sources})
target_include_directories(indel_python PRIVATE ${PROJECT_SOURCE_DIR}/lib
                           ${PROJECT_SOURCE_DIR}/lib/blocks)
target_compile_definitions(indel_python PRIVATE INDEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(indel_python PRIVATE gnuradio-indel)

if(ENABLE_ITPP)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(ITPP REQUIRED IMPORTED_TARGET itpp)
    add_extension(itpp_peer peers/itpp.cc)
    target_include_directories(itpp_peer PRIVATE ${PROJECT_SOURCE_DIR}/lib/blocks)
    target_link_libraries(itpp_peer PRIVATE PkgConfig::ITPP gnuradio::gnuradio-fec)
endif()
