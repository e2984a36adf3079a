# Without the fuzzer, its source is still compiled, so that it is linted and cannot rot.
if(ENABLE_FUZZER)
    add_executable(fuzz_code_file fuzz/code_file.cc)
    target_link_options(fuzz_code_file PRIVATE -fsanitize=fuzzer)
else()
    add_library(fuzz_code_file OBJECT fuzz/code_file.cc)
endif()
target_include_directories(fuzz_code_file PRIVATE . ../lib/blocks)
target_link_libraries(fuzz_code_file PRIVATE whole_core)

find_package(PkgConfig REQUIRED)
pkg_check_modules(CPPUNIT IMPORTED_TARGET cppunit)
if(NOT CPPUNIT_FOUND)
    message(WARNING "CppUnit was not found (libcppunit-dev), so there will be no tests")
    return()
endif()

# Each file <folder>/<suite>_test.cc is one test for ctest.
function(add_suites folder)
    file(GLOB suites CONFIGURE_DEPENDS ${folder}/*_test.cc)
    add_executable(${folder}_tests main.cc ${suites})
    target_include_directories(${folder}_tests PRIVATE . ../lib/blocks)
    target_link_libraries(${folder}_tests PRIVATE PkgConfig::CPPUNIT ${ARGN})
    set_target_properties(${folder}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    foreach(file ${suites})
        get_filename_component(suite ${file} NAME_WE)
        add_test(NAME ${folder}/${suite} COMMAND ${folder}_tests ${suite})
        set_tests_properties(${folder}/${suite} PROPERTIES TIMEOUT 600)
    endforeach()
endfunction()

add_suites(core whole_core)
add_executable(kernel_test kernels/kernel_test.c)
target_compile_definitions(kernel_test PRIVATE _POSIX_C_SOURCE=200809L)
target_link_libraries(kernel_test PRIVATE whole_core m)
add_test(NAME kernels/native COMMAND kernel_test generic)

# Other processors, under QEMU.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND NOT ENABLE_SANITIZERS)
    add_test(NAME kernels/aarch64 COMMAND ${CMAKE_CTEST_COMMAND}
             --build-and-test ${CMAKE_CURRENT_SOURCE_DIR}/kernels aarch64
             --build-generator ${CMAKE_GENERATOR} --build-noclean
             --build-options -DCMAKE_C_FLAGS=-O1 -DCMAKE_SYSTEM_NAME=Linux
                             -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc
             --test-command qemu-aarch64 ./kernel_test neon generic)
    foreach(suite link_test.any_size blind_test.chunks segments_test.a_frame)
        add_test(NAME without_avx/${suite}
                 COMMAND qemu-x86_64 -cpu Nehalem $<TARGET_FILE:core_tests> ${suite})
    endforeach()
endif()

if(ENABLE_GNURADIO)
    add_suites(blocks gnuradio-indel gnuradio::gnuradio-blocks)
    # For the linter. qa_install builds them as a user would.
    file(GLOB examples ../apps/examples/*.c ../apps/examples/*.cc)
    add_library(examples OBJECT EXCLUDE_FROM_ALL ${examples})
    target_link_libraries(examples PRIVATE gnuradio-indel)
    file(GLOB scripts CONFIGURE_DEPENDS python/qa_*.py)
    foreach(file ${scripts})
        get_filename_component(name ${file} NAME_WE)
        add_test(NAME python/${name} COMMAND ${PYTHON_EXECUTABLE} -B ${file})
        set_tests_properties(python/${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
            "PYTHONPATH=${PROJECT_BINARY_DIR}/site:${CMAKE_CURRENT_SOURCE_DIR}/reference;PATH=${PROJECT_BINARY_DIR}/bin:$ENV{PATH};GRC_BLOCKS_PATH=${PROJECT_SOURCE_DIR}/grc;INDEL_BUILD=${PROJECT_BINARY_DIR}")
    endforeach()
endif()
