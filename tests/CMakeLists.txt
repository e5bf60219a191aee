find_package(Catch2 REQUIRED)

file(GLOB core_tests CONFIGURE_DEPENDS core/*.cpp)
add_executable(core_tests ${core_tests})
target_link_libraries(core_tests PRIVATE orrery::core Catch2::Catch2WithMain)
add_test(NAME core COMMAND core_tests)
