# Installing and packaging. Every path is relative, so an installed tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(gepase_cmake_dir ${CMAKE_INSTALL_DATADIR}/cmake/gepase)
install(DIRECTORY include/gepase TYPE INCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/gepase)
install(TARGETS gepase EXPORT gepase INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT gepase NAMESPACE gepase:: FILE gepase-targets.cmake DESTINATION ${gepase_cmake_dir})

# A program written against one release keeps working with every later one.
write_basic_package_version_file(${PROJECT_BINARY_DIR}/gepase-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/gepase-config.cmake cmake/gepase-mpi.cmake
  ${PROJECT_BINARY_DIR}/gepase-config-version.cmake DESTINATION ${gepase_cmake_dir})

file(RELATIVE_PATH gepase_pc_to_include
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/gepase.pc.in ${PROJECT_BINARY_DIR}/gepase.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/gepase.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME gepase-${PROJECT_VERSION})
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "${PROJECT_SOURCE_DIR}/build")
  include(CPack)
endif()
