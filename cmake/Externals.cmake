# One binary for each file in src/objects, gathered with the patches in <build>/orrery.
file(GLOB mac_headers /Applications/Pd*.app/Contents/Resources/src)
find_path(PD_INCLUDE_DIR m_pd.h PATH_SUFFIXES pd PATHS ${mac_headers} DOC "The folder of m_pd.h")
if(NOT PD_INCLUDE_DIR)
  message(FATAL_ERROR "Pd's m_pd.h was not found: install puredata-dev, or set PD_INCLUDE_DIR")
endif()

if(WIN32)
  set(system windows)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN)
  set(suffix .dll)
  set(binary_suffix .dll)
else()
  string(TOLOWER ${CMAKE_SYSTEM_NAME} system)
  set(suffix .pd_${system})
  set(binary_suffix .so)
endif()
if(ORRERY_FLOATSIZE EQUAL 64)
  string(TOLOWER ${CMAKE_SYSTEM_PROCESSOR} processor)
  string(REPLACE x86_64 amd64 processor ${processor})
  string(REPLACE aarch64 arm64 processor ${processor})
  set(suffix .${system}-${processor}-64${binary_suffix})
endif()

set(library_folder ${PROJECT_BINARY_DIR}/orrery)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

file(GLOB binding_sources CONFIGURE_DEPENDS src/pd/*.cpp)
add_library(binding STATIC ${binding_sources})
target_link_libraries(binding PUBLIC orrery::core ${CMAKE_DL_LIBS})
target_include_directories(binding SYSTEM PUBLIC ${PD_INCLUDE_DIR})
target_compile_definitions(binding PUBLIC PD PD_FLOATSIZE=${ORRERY_FLOATSIZE})
if(WIN32)
  find_library(PD_LIBRARY NAMES pd PATHS ${PD_INCLUDE_DIR}/../bin DOC "pd.dll or its import library")
  target_link_libraries(binding PUBLIC ${PD_LIBRARY})
  target_link_options(binding PUBLIC -static)
elseif(APPLE)
  target_link_options(binding PUBLIC LINKER:-undefined,dynamic_lookup LINKER:-exported_symbol,_*_setup)
else()
  target_compile_options(binding PUBLIC -fno-plt)  # one jump fewer for each outlet
  # Pd loads with RTLD_GLOBAL, so anything else exported could bind to another library's copy.
  target_link_options(binding PUBLIC LINKER:--version-script=${PROJECT_SOURCE_DIR}/src/pd/exports.map)
endif()

add_custom_target(externals ALL
  COMMAND ${CMAKE_COMMAND} -E copy_directory abstractions ${library_folder}
  COMMAND ${CMAKE_COMMAND} -E copy_directory help-patches ${library_folder}
  COMMAND ${CMAKE_COMMAND} -E copy_directory examples ${library_folder}/examples
  COMMAND ${CMAKE_COMMAND} -E copy_directory docs ${library_folder}/docs
  COMMAND ${CMAKE_COMMAND} -E copy_directory tcl ${library_folder}/tcl
  COMMAND ${CMAKE_COMMAND} -E copy README.md LICENSE orrery-meta.pd ${library_folder}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Gathering the patches")

file(GLOB object_sources CONFIGURE_DEPENDS src/objects/*.cpp)
foreach(source IN LISTS object_sources)
  get_filename_component(target ${source} NAME_WLE)
  string(REPLACE _tilde "~" name ${target})
  add_library(${target} MODULE ${source})
  target_link_libraries(${target} PRIVATE binding)
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} SUFFIX ${suffix} LIBRARY_OUTPUT_DIRECTORY ${library_folder})
  add_dependencies(externals ${target})
endforeach()

install(DIRECTORY ${library_folder} DESTINATION ${PDLIBDIR} COMPONENT pd)
