find_package(Catch2 REQUIRED)

file(GLOB core_tests CONFIGURE_DEPENDS core/*.cpp)
add_executable(core_tests ${core_tests})
target_link_libraries(core_tests PRIVATE orrery::core Catch2::Catch2WithMain)
add_test(NAME core COMMAND core_tests)

if(ORRERY_EXTERNALS AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_library(realtime_watch MODULE probes/realtime_watch.cpp)
  target_include_directories(realtime_watch SYSTEM PRIVATE ${PD_INCLUDE_DIR})
  target_compile_definitions(realtime_watch PRIVATE PD_FLOATSIZE=${ORRERY_FLOATSIZE})
  set_target_properties(realtime_watch PROPERTIES PREFIX "" SUFFIX ${suffix} CXX_VISIBILITY_PRESET default)

  add_library(plain_megaphone MODULE probes/plain_megaphone.cpp)
  target_link_libraries(plain_megaphone PRIVATE binding)
  set_target_properties(plain_megaphone PROPERTIES PREFIX "" SUFFIX ${suffix})
endif()
