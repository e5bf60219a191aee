# A toolchain for Zig as the cross-compiler: set ZIG_TARGET, and ZIG in the environment if `zig` is
# not on the path. Its libc++ is linked in.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIG_TARGET)
if(DEFINED ENV{ZIG})
  set(zig $ENV{ZIG})
else()
  find_program(zig zig REQUIRED)
endif()

string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR ${ZIG_TARGET})
set(CMAKE_CXX_COMPILER ${zig} c++ -target ${ZIG_TARGET})
if(CMAKE_SYSTEM_PROCESSOR STREQUAL arm)
  set(CMAKE_SYSTEM_PROCESSOR armv7)
  list(APPEND CMAKE_CXX_COMPILER -mcpu=generic+v7a+vfp3+d32+neon+thumb2)
endif()
if(ZIG_TARGET MATCHES macos)
  set(CMAKE_SYSTEM_NAME Darwin)
  set(CMAKE_OSX_DEPLOYMENT_TARGET "" CACHE STRING "It is part of ZIG_TARGET" FORCE)
  set(CMAKE_INSTALL_NAME_TOOL true)  # required, and never used
  set(CMAKE_USER_MAKE_RULES_OVERRIDE ${CMAKE_CURRENT_LIST_DIR}/ZigMacos.cmake)
elseif(ZIG_TARGET MATCHES windows)
  set(CMAKE_SYSTEM_NAME Windows)
else()
  set(CMAKE_SYSTEM_NAME Linux)
endif()

# Zig builds libc++ anew for each kind of link, so CMake's own trials link nothing.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_CXX_COMPILER_ID_FLAGS_ALWAYS -c)

set(CMAKE_EXE_LINKER_FLAGS_INIT -s)
if(NOT ZIG_TARGET MATCHES macos)
  set(CMAKE_MODULE_LINKER_FLAGS_INIT -s)
endif()
set(CMAKE_CXX_FLAGS_INIT "-g0 -ffunction-sections -fdata-sections")
set(CMAKE_CXX_ARCHIVE_CREATE "\"${zig}\" ar rcs <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_FINISH "")
