# Builds against an installed gr-indel: cmake -S THIS_FOLDER -B build -DCMAKE_PREFIX_PATH=ITS_PREFIX
cmake_minimum_required(VERSION 3.18)
project(indel-examples C CXX)

find_package(indel REQUIRED)
add_executable(loopback loopback.c)
target_link_libraries(loopback indel::indel)

find_package(gnuradio-indel)
if(gnuradio-indel_FOUND)
    add_executable(flowgraph flowgraph.cc)
    target_link_libraries(flowgraph gnuradio::gnuradio-indel gnuradio::gnuradio-blocks)
endif()
