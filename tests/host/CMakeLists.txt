# A program that links orrery and libpd, as one for Bela or a phone would.
cmake_minimum_required(VERSION 3.16)
project(host CXX)
add_subdirectory(../.. library EXCLUDE_FROM_ALL)
find_library(LIBPD pd)
find_path(LIBPD_INCLUDE_DIR z_libpd.h PATH_SUFFIXES pd)
add_executable(host host.cpp)
target_include_directories(host SYSTEM PRIVATE ${LIBPD_INCLUDE_DIR})
target_link_libraries(host PRIVATE orrery::static ${LIBPD})
