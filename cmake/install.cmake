include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/exactrank)
install(TARGETS exactrank EXPORT exactrank-targets)
install(DIRECTORY include/exactrank TYPE INCLUDE)
install(EXPORT exactrank-targets NAMESPACE exactrank:: DESTINATION ${package_dir})
write_basic_package_version_file(exactrank-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/exactrank-config.cmake ${PROJECT_BINARY_DIR}/exactrank-config-version.cmake
        DESTINATION ${package_dir})

# Paths are relative to the file, so the tree works under any prefix.
file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/exactrank.pc.in exactrank.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/exactrank.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
