cmake_minimum_required(VERSION 3.16)
file(STRINGS orrery-meta.pd version REGEX " VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
set(CMAKE_OSX_DEPLOYMENT_TARGET 10.15 CACHE STRING "The first macOS with <filesystem>")
project(orrery VERSION ${version} LANGUAGES CXX)

option(ORRERY_EXTERNALS "Build the Pd externals; without them only the core is installed" ON)
option(ORRERY_TESTS "Build the tests, which need Catch2" OFF)
set(ORRERY_FLOATSIZE 32 CACHE STRING "32, or 64 for double-precision Pd")
set(PDLIBDIR "lib/pd-externals" CACHE STRING "Where the orrery folder is installed")

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow)

add_library(core INTERFACE)
add_library(orrery::core ALIAS core)
target_compile_features(core INTERFACE cxx_std_17)
target_include_directories(core INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src> $<INSTALL_INTERFACE:include>)
# Fused multiply-adds round differently, and the same seed must give the same notes everywhere.
target_compile_options(core INTERFACE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)

# The FFT's complex products never meet a NaN, and checking each for one takes much of its time.
target_compile_options(core INTERFACE $<BUILD_INTERFACE:$<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>>)

find_path(KISSFFT_INCLUDE_DIR kissfft/kissfft.hh NO_CMAKE_FIND_ROOT_PATH)
if(NOT KISSFFT_INCLUDE_DIR)
  message(FATAL_ERROR "kissfft/kissfft.hh was not found: install libkissfft-dev on Debian, or "
    "kissfft from vcpkg on macOS and Windows, and set KISSFFT_INCLUDE_DIR to its include folder")
endif()
# Only this header, so that a cross-build does not see the rest of the host's /usr/include.
configure_file(${KISSFFT_INCLUDE_DIR}/kissfft/kissfft.hh external/kissfft/kissfft.hh COPYONLY)
target_include_directories(core SYSTEM INTERFACE $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/external>)

include(cmake/InstallCore.cmake)

file(GLOB mac_headers /Applications/Pd*.app/Contents/Resources/src)
find_path(PD_INCLUDE_DIR m_pd.h PATH_SUFFIXES pd PATHS ${mac_headers} DOC "The folder of m_pd.h")
file(GLOB binding_sources CONFIGURE_DEPENDS src/pd/*.cpp)
file(GLOB object_sources CONFIGURE_DEPENDS src/objects/*.cpp)
list(TRANSFORM object_sources REPLACE ".*/(.*)\\.cpp" "\\1_setup" OUTPUT_VARIABLE setups)
list(JOIN setups , all_setups)
set_source_files_properties(src/library/orrery.cpp PROPERTIES COMPILE_DEFINITIONS ORRERY_SETUPS=${all_setups})
if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN)
endif()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(PD_INCLUDE_DIR)
  if(NOT WIN32)  # where the C++ runtime brings its threads with it
    set(THREADS_PREFER_PTHREAD_FLAG ON)
    find_package(Threads REQUIRED)  # recordings are read and written on threads
  endif()
  include(cmake/Static.cmake)
endif()
if(ORRERY_EXTERNALS)
  include(cmake/Externals.cmake)
endif()
if(ORRERY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
