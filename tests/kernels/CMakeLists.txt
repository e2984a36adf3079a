# A project of its own, so that it can be cross-compiled with nothing but a C compiler.
cmake_minimum_required(VERSION 3.18)
project(kernel_test LANGUAGES C)
set(CMAKE_C_STANDARD 11)
add_compile_options(-Wall -Wextra -Wshadow -Werror)
include(../../lib/kernels/kernels.cmake)
set(lib ../../lib)
add_executable(kernel_test kernel_test.c ${lib}/kernels/select.c ${lib}/support/fail.c
               ${lib}/support/memory.c ${lib}/symbols/alphabets.c ${lib}/symbols/constellation.c
               ${kernel_objects})
target_include_directories(kernel_test PRIVATE ../../include ../../lib)
target_compile_definitions(kernel_test PRIVATE INDEL_TESTING=1)
target_link_libraries(kernel_test PRIVATE m)
target_link_options(kernel_test PRIVATE -static)
