# SPDX-License-Identifier: GPL-3.0-or-later
# Without the fuzzer, its targets are still compiled, so that they are linted and cannot rot.
foreach(name code_file receivers)
    if(ENABLE_FUZZER)
        add_executable(fuzz_${name} fuzz/${name}.cc)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL fuzz/${name}.cc)
    endif()
    target_include_directories(fuzz_${name} PRIVATE . ../lib/blocks)
    target_link_libraries(fuzz_${name} PRIVATE whole_core)
endforeach()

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
        set_tests_properties(${folder}/${suite} PROPERTIES TIMEOUT 600 ENVIRONMENT INDEL_POISON=255)
    endforeach()
endfunction()

add_suites(core whole_core)
add_executable(kernel_test kernels/kernel_test.c)
target_compile_definitions(kernel_test PRIVATE _POSIX_C_SOURCE=200809L)
target_link_libraries(kernel_test PRIVATE whole_core m)
add_test(NAME kernels/native COMMAND kernel_test 3 generic)

# What has the label "check" is left to ./run check: other processors under QEMU, and slow suites.
function(add_emulated_kernels name compiler emulator)
    add_test(NAME kernels/${name} COMMAND ${CMAKE_CTEST_COMMAND}
             --build-and-test ${CMAKE_CURRENT_SOURCE_DIR}/kernels ${name}
             --build-generator ${CMAKE_GENERATOR} --build-noclean
             --build-options -DCMAKE_C_FLAGS=-O1 -DCMAKE_SYSTEM_NAME=Linux
                             -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=${compiler}
             --test-command ${emulator} ./kernel_test 1 ${ARGN})
    set_tests_properties(kernels/${name} PROPERTIES LABELS check)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND NOT ENABLE_SANITIZERS AND NOT ENABLE_THREAD_SANITIZER)
    add_emulated_kernels(aarch64 aarch64-linux-gnu-gcc qemu-aarch64 neon generic)
    # As Raspberry Pi OS has it: 32 bits, on a kernel that calls itself aarch64.
    add_emulated_kernels(armhf arm-linux-gnueabihf-gcc qemu-arm generic)
    foreach(suite link_test.any_size blind_test.chunks segments_test.a_frame)
        add_test(NAME without_avx/${suite}
                 COMMAND qemu-x86_64 -cpu Nehalem $<TARGET_FILE:core_tests> ${suite})
        set_tests_properties(without_avx/${suite} PROPERTIES LABELS check)
    endforeach()
endif()

if(ENABLE_GNURADIO)
    add_suites(blocks gnuradio-indel gnuradio::gnuradio-blocks gnuradio::gnuradio-digital)
    # For the linter. qa_install builds them as a user would.
    file(GLOB examples ../apps/examples/*.c ../apps/examples/*.cc)
    add_library(examples OBJECT EXCLUDE_FROM_ALL ${examples})
    target_link_libraries(examples PRIVATE gnuradio-indel)
    # Models of hardware, which the real drivers' hosts load.
    pkg_check_modules(ALSA REQUIRED IMPORTED_TARGET alsa)
    add_library(sound_card MODULE devices/sound_card.c)
    target_compile_definitions(sound_card PRIVATE PIC _GNU_SOURCE)
    target_link_libraries(sound_card PRIVATE PkgConfig::ALSA)
    pkg_check_modules(SOAPY REQUIRED IMPORTED_TARGET SoapySDR)
    add_library(soapy_radios MODULE devices/soapy_radios.cc)
    target_link_libraries(soapy_radios PRIVATE PkgConfig::SOAPY)
    set_target_properties(soapy_radios PROPERTIES LIBRARY_OUTPUT_DIRECTORY soapy)
    file(GLOB scripts CONFIGURE_DEPENDS python/qa_*.py)
    foreach(file ${scripts})
        get_filename_component(name ${file} NAME_WE)
        add_test(NAME python/${name} COMMAND ${PYTHON_EXECUTABLE} -B ${file})
        set_tests_properties(python/${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
            "PYTHONPATH=${PROJECT_BINARY_DIR}/site:${CMAKE_CURRENT_SOURCE_DIR}/reference;PATH=${PROJECT_BINARY_DIR}/bin:$ENV{PATH};GRC_BLOCKS_PATH=${PROJECT_SOURCE_DIR}/grc;INDEL_BUILD=${PROJECT_BINARY_DIR}")
    endforeach()
    foreach(name install analysis profiles sweeps sound companion demo manual containers links
                 manual_commands random_recordings readme release_examples repair tnc)
        set_tests_properties(python/qa_${name} PROPERTIES LABELS check)
    endforeach()
endif()
