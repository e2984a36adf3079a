find_package(Volk REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS
     analysis/*.c chain/*.c channel/*.c dc/*.c detector/*.c files/*.c frame/*.c ldpc/*.c
     link/*.c simulation/*.c support/*.c sync/*.c)
add_library(indel SHARED ${sources} kernels/select.c)
target_include_directories(indel PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
target_compile_definitions(indel PRIVATE _POSIX_C_SOURCE=200809L)
target_link_libraries(indel PRIVATE Volk::volk ZLIB::ZLIB Threads::Threads m)
target_compile_options(indel PRIVATE -fno-math-errno)

# The same sources once for each instruction set. Only these get its flags.
function(add_kernels isa lanes)
    add_library(kernels_${isa} OBJECT
                kernels/bcjr.c kernels/convert.c kernels/layer.c kernels/table.c)
    target_include_directories(kernels_${isa} PRIVATE ${PROJECT_SOURCE_DIR}/include .)
    target_compile_definitions(kernels_${isa} PRIVATE INDEL_ISA=${isa} LANES=${lanes})
    target_compile_options(kernels_${isa} PRIVATE -ffp-contract=fast ${ARGN})
    set_target_properties(kernels_${isa} PROPERTIES C_VISIBILITY_PRESET hidden)
    target_sources(indel PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
endfunction()

add_kernels(generic 4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    add_kernels(avx2 8 -mavx2 -mfma)
    add_kernels(avx512 16 -mavx512f -mavx512bw -mavx512dq -mfma)
endif()

install_library(indel indel "")
path_between(to_headers ${CMAKE_INSTALL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_INCLUDEDIR})
configure_file(../cmake/indel.pc.in indel.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/indel.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/indel TYPE INCLUDE)
