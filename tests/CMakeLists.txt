unset(CMAKE_POSITION_INDEPENDENT_CODE)  # which is for the externals; Zig refuses -fPIE

# Each set is compiled as one unit, as most of a test's compile time goes on the headers that it shares.
function(add_test_set name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE orrery::core)
  target_compile_options(${name} PRIVATE -UNDEBUG)  # the core's assertions are tests too
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

file(GLOB other_tests CONFIGURE_DEPENDS core/*.cpp)
file(GLOB language_tests core/fsmd_*.cpp core/live_*.cpp core/mini_*.cpp core/editor_*.cpp core/sound_*.cpp)
list(REMOVE_ITEM other_tests ${language_tests})
add_test_set(other_tests ${other_tests})
add_test_set(language_tests ${language_tests})
target_compile_options(language_tests PRIVATE -O1)  # these take many minutes to optimise fully
add_executable(core_tests $<TARGET_OBJECTS:other_tests> $<TARGET_OBJECTS:language_tests>)
target_link_libraries(core_tests PRIVATE orrery::core)
add_test(NAME core COMMAND core_tests "~[long]")
add_test(NAME core_long COMMAND core_tests "[long]")

if(NOT CMAKE_CROSSCOMPILING)
  find_package(Catch2 REQUIRED)
endif()
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(core_tests PRIVATE Catch2::Catch2WithMain)
else()
  # Catch2 2 is one header, from which its main() can be compiled for any platform.
  find_file(CATCH_HEADER catch2/catch.hpp NO_CMAKE_FIND_ROOT_PATH)
  configure_file(${CATCH_HEADER} ${PROJECT_BINARY_DIR}/external/catch2/catch.hpp COPYONLY)
  file(GENERATE OUTPUT catch_main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  target_sources(core_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/catch_main.cpp)
endif()

add_executable(seeded_notes EXCLUDE_FROM_ALL cross/seeded_notes.cpp)
target_link_libraries(seeded_notes PRIVATE orrery::core)

if(ORRERY_EXTERNALS AND CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING)
  add_library(realtime_watch MODULE probes/realtime_watch.cpp)
  target_include_directories(realtime_watch SYSTEM PRIVATE ${PD_INCLUDE_DIR})
  target_compile_definitions(realtime_watch PRIVATE PD_FLOATSIZE=${ORRERY_FLOATSIZE})
  set_target_properties(realtime_watch PROPERTIES PREFIX "" SUFFIX ${suffix} CXX_VISIBILITY_PRESET default)

  foreach(peer block_cost plain_filters plain_megaphone plain_programs)
    add_library(${peer} MODULE probes/${peer}.cpp)
    target_link_libraries(${peer} PRIVATE binding)
    set_target_properties(${peer} PROPERTIES PREFIX "" SUFFIX ${suffix})
  endforeach()
endif()
