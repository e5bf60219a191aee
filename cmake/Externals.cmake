# One binary for each file in src/objects and one for them all, gathered with the patches in
# <build>/orrery.
if(NOT PD_INCLUDE_DIR)
  message(FATAL_ERROR "Pd's m_pd.h was not found: install puredata-dev, or set PD_INCLUDE_DIR")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Suffix.cmake)

set(library_folder ${PROJECT_BINARY_DIR}/orrery)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

add_library(binding STATIC ${binding_sources})
target_link_libraries(binding PUBLIC orrery::core ${CMAKE_DL_LIBS} ${CMAKE_THREAD_LIBS_INIT})
target_include_directories(binding SYSTEM PUBLIC ${PD_INCLUDE_DIR})
target_compile_definitions(binding PUBLIC PD PD_FLOATSIZE=${ORRERY_FLOATSIZE})
if(ZIG_TARGET MATCHES linux)
  target_sources(binding PRIVATE src/zig/glibc.cpp)
endif()
if(WIN32)
  string(REPLACE 32 "" precision ${ORRERY_FLOATSIZE})
  find_library(PD_LIBRARY NAMES pd${precision} PATHS ${PD_INCLUDE_DIR}/../bin
    DOC "pd.dll or pd64.dll, or its import library")
  target_link_libraries(binding PUBLIC ${PD_LIBRARY})
  if(NOT ZIG_TARGET)
    target_link_options(binding PUBLIC -static)
  endif()
elseif(APPLE)
  target_link_options(binding PUBLIC LINKER:-undefined,dynamic_lookup)
endif()

# Pd loads with RTLD_GLOBAL, so anything but the setup function could bind to another library's copy.
function(add_external target exports)
  string(REPLACE _tilde "~" name ${target})
  add_library(${target} MODULE ${ARGN})
  target_link_libraries(${target} PRIVATE binding)
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} SUFFIX ${suffix} LIBRARY_OUTPUT_DIRECTORY ${library_folder})
  if(APPLE)
    target_link_options(${target} PRIVATE LINKER:-exported_symbol,_${target}_setup)
  elseif(WIN32)
    target_link_options(${target} PRIVATE LINKER:--out-implib,${target}.lib)  # not among the binaries
  else()
    target_link_options(${target} PRIVATE LINKER:--version-script,${PROJECT_SOURCE_DIR}/${exports})
  endif()
  add_dependencies(externals ${target})
endfunction()

add_custom_target(externals ALL
  COMMAND ${CMAKE_COMMAND} -E copy_directory abstractions ${library_folder}
  COMMAND ${CMAKE_COMMAND} -E copy_directory help-patches ${library_folder}
  COMMAND ${CMAKE_COMMAND} -E copy_directory examples ${library_folder}/examples
  COMMAND ${CMAKE_COMMAND} -E copy_directory docs ${library_folder}/docs
  COMMAND ${CMAKE_COMMAND} -E copy_directory tcl ${library_folder}/tcl
  COMMAND ${CMAKE_COMMAND} -E copy README.md LICENSE LICENSE-kissfft orrery-meta.pd ${library_folder}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Gathering the patches")

foreach(source IN LISTS object_sources)
  get_filename_component(target ${source} NAME_WLE)
  add_library(${target}_code OBJECT ${source})
  target_link_libraries(${target}_code PRIVATE binding)
  add_external(${target} src/pd/exports.map $<TARGET_OBJECTS:${target}_code>)
  list(APPEND all_code $<TARGET_OBJECTS:${target}_code>)
endforeach()
add_external(orrery src/library/exports.map src/library/orrery.cpp ${all_code})

install(DIRECTORY ${library_folder} DESTINATION ${PDLIBDIR} COMPONENT pd)
