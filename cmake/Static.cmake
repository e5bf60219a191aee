# The whole library as liborrery.a, for a program that links libpd. Built only when asked for.
add_library(orrery_static STATIC EXCLUDE_FROM_ALL src/library/orrery.cpp ${object_sources} ${binding_sources})
add_library(orrery::static ALIAS orrery_static)
set_target_properties(orrery_static PROPERTIES OUTPUT_NAME orrery)
target_link_libraries(orrery_static PRIVATE orrery::core ${CMAKE_DL_LIBS} ${CMAKE_THREAD_LIBS_INIT})
target_include_directories(orrery_static SYSTEM PRIVATE ${PD_INCLUDE_DIR})
target_include_directories(orrery_static INTERFACE ${PROJECT_SOURCE_DIR}/src/library)

# The setup functions are renamed, as a host may also link ELSE's euclid_setup or ekext's sieve_setup.
list(TRANSFORM setups REPLACE ".+" "\\0=orrery_\\0" OUTPUT_VARIABLE renamings)
target_compile_definitions(orrery_static PRIVATE PD PD_FLOATSIZE=${ORRERY_FLOATSIZE} ORRERY_STATIC ${renamings})
