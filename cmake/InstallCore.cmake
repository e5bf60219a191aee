# The header-only core, for find_package(orrery).
include(CMakePackageConfigHelpers)

write_basic_package_version_file(orrery-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(TARGETS core EXPORT orrery)
install(DIRECTORY src/orrery DESTINATION include COMPONENT core)
install(EXPORT orrery FILE orrery-config.cmake NAMESPACE orrery::
  DESTINATION share/cmake/orrery COMPONENT core)
install(FILES ${PROJECT_BINARY_DIR}/orrery-config-version.cmake
  DESTINATION share/cmake/orrery COMPONENT core)
