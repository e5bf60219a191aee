# Zig's own linker for macOS exports every symbol. So LLVM's links instead, with the libraries that
# Zig names when it links an empty file.
find_program(LD64 NAMES ld64.lld-19 ld64.lld REQUIRED)
if(NOT ZIG_RUNTIME)
  file(WRITE ${CMAKE_BINARY_DIR}/empty.cpp "")
  execute_process(COMMAND ${CMAKE_COMMAND} -E env ZIG_VERBOSE_LINK=1
    ${zig} c++ -target ${ZIG_TARGET} -O2 -s -shared empty.cpp -o empty.dylib
    WORKING_DIRECTORY ${CMAKE_BINARY_DIR} ERROR_VARIABLE link)
  string(REGEX MATCHALL "[^ ]+/libc\\+\\+(abi)?\\.a" archives "${link}")
  execute_process(COMMAND ${zig} env OUTPUT_VARIABLE places)
  string(REGEX MATCH "lib_dir[\": =]+([^\"]+)" places "${places}")
  file(GLOB system ${CMAKE_MATCH_1}/libc/darwin/libSystem*.tbd)
  if(NOT archives OR NOT system)
    message(FATAL_ERROR "Zig's libc++ and libSystem for ${ZIG_TARGET} were not found: ${link}")
  endif()
  list(GET system -1 system)
  list(JOIN archives " " archives)
  set(ZIG_RUNTIME "${archives} ${system}" CACHE INTERNAL "")
endif()

string(REPLACE aarch64 arm64 architecture ${CMAKE_SYSTEM_PROCESSOR})
string(REGEX MATCH "[0-9]+\\.[0-9]+$" version ${ZIG_TARGET})
set(CMAKE_CXX_LINKER_WRAPPER_FLAG "")
set(CMAKE_CXX_LINKER_WRAPPER_FLAG_SEP "")
set(CMAKE_CXX_CREATE_SHARED_MODULE "${LD64} -bundle -arch ${architecture} -dead_strip -x -S \
-platform_version macos ${version} ${version} <LINK_FLAGS> -o <TARGET> <OBJECTS> <LINK_LIBRARIES> ${ZIG_RUNTIME}")
