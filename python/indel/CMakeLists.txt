find_package(pybind11 REQUIRED)

# The build tree holds an importable package: the extension, and links to the Python sources.
set(package ${PROJECT_BINARY_DIR}/site/gnuradio/indel)
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py)
set(packages analysis cli paper)
foreach(name ${modules} ${packages})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${package}/${name} SYMBOLIC)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(indel_python NO_EXTRAS ${sources})
target_include_directories(indel_python PRIVATE ${PROJECT_SOURCE_DIR}/lib/blocks)
target_link_libraries(indel_python PRIVATE gnuradio-indel)
set_target_properties(indel_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package}
                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

find_package(PkgConfig)
pkg_check_modules(ITPP IMPORTED_TARGET itpp)
if(ITPP_FOUND)
    pybind11_add_module(itpp_peer NO_EXTRAS peers/itpp.cc)
    target_link_libraries(itpp_peer PRIVATE PkgConfig::ITPP gnuradio::gnuradio-fec)
    set_target_properties(itpp_peer PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
    add_dependencies(indel_python itpp_peer)
    install(TARGETS itpp_peer DESTINATION ${GR_PYTHON_DIR}/gnuradio/indel)
endif()

install(TARGETS indel_python DESTINATION ${GR_PYTHON_DIR}/gnuradio/indel)
install(FILES ${modules} DESTINATION ${GR_PYTHON_DIR}/gnuradio/indel)
install(DIRECTORY ${packages} DESTINATION ${GR_PYTHON_DIR}/gnuradio/indel
        FILES_MATCHING PATTERN *.py PATTERN __pycache__ EXCLUDE)
