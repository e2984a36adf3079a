file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(gnuradio-indel SHARED ${sources})
target_link_libraries(gnuradio-indel PUBLIC indel gnuradio::gnuradio-runtime gnuradio::gnuradio-fec)
# One translation unit, since reading GNU Radio's headers is most of the compile time.
set_target_properties(gnuradio-indel PROPERTIES
                      DEFINE_SYMBOL gnuradio_indel_EXPORTS CXX_VISIBILITY_PRESET hidden
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

install(TARGETS gnuradio-indel)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/gnuradio TYPE INCLUDE)
