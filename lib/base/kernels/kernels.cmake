# SPDX-License-Identifier: GPL-3.0-or-later
# The same sources once for each instruction set. Only these get its flags.
set(kernels_folder ${CMAKE_CURRENT_LIST_DIR})
# Without these, GCC orders a trellis's work so that its states do not fit in the registers.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    set_source_files_properties(${kernels_folder}/band_lanes.c ${kernels_folder}/bcjr.c
        ${kernels_folder}/layer.c PROPERTIES
        COMPILE_OPTIONS "-fno-code-hoisting;-fno-tree-pre;-fno-gcse;-fschedule-insns;-fsched-pressure")
endif()

if(ENABLE_SANITIZERS)
    include(CheckCSourceRuns)
    check_c_source_runs("int main(void) { return !__builtin_cpu_supports(\"avx512bw\"); }" RUNS_AVX512)
endif()
set(widest_here 8)
if(RUNS_AVX512)
    set(widest_here 16)
endif()

function(add_kernels isa lanes)
    set(sources band.c band_lanes.c bcjr.c carrier.c convert.c demap.c frames.c layer.c levels.c
        matching.c sieve.c slip_free_tile.c table.c taps.c waves.c)
    list(TRANSFORM sources PREPEND ${kernels_folder}/)
    add_library(kernels_${isa} OBJECT ${sources})
    target_include_directories(kernels_${isa} PRIVATE
                               ${kernels_folder}/../../../include ${kernels_folder}/../..)
    target_compile_definitions(kernels_${isa} PRIVATE INDEL_ISA=${isa} LANES=${lanes})
    target_compile_options(kernels_${isa} PRIVATE -ffp-contract=fast -fno-math-errno ${ARGN})
    # Under the sanitizers, this keeps the bare trellis's states in registers: five times as fast.
    # It costs the compiler a minute, so only the set that most tests will run gets it.
    if(ENABLE_SANITIZERS AND lanes EQUAL widest_here)
        target_compile_options(kernels_${isa} PRIVATE -O2 -fno-sanitize-address-use-after-scope)
    endif()
    # They work on their own thread's memory, and would be many times as slow.
    if(ENABLE_THREAD_SANITIZER)
        target_compile_options(kernels_${isa} PRIVATE -fno-sanitize=thread)
    endif()
    # Clang takes over ten minutes to instrument this one. GCC's sanitizers cover it.
    if(ENABLE_FUZZER)
        set_source_files_properties(${kernels_folder}/band.c PROPERTIES
                                    COMPILE_OPTIONS -fno-sanitize=all)
    endif()
    set(kernel_objects ${kernel_objects} $<TARGET_OBJECTS:kernels_${isa}> PARENT_SCOPE)
endfunction()

# The compiler is asked, as select.c asks it: a 32-bit system may run on a 64-bit kernel.
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" TARGETS_X86_64)
check_symbol_exists(__aarch64__ "" TARGETS_AARCH64)

add_kernels(generic 4)
if(TARGETS_X86_64)
    add_kernels(avx2 8 -mavx2 -mfma)
    add_kernels(avx512 16 -mavx512f -mavx512bw -mavx512dq -mfma)
elseif(TARGETS_AARCH64)
    add_kernels(neon 4 -DINDEL_NEON)
endif()
