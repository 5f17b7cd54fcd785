include(CMakePackageConfigHelpers)

set(dodona_config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dodona)
install(EXPORT dodona-engine NAMESPACE dodona:: DESTINATION ${dodona_config_folder})
if(TARGET dodona_star)
  install(EXPORT dodona-full NAMESPACE dodona:: DESTINATION ${dodona_config_folder})
endif()

configure_file(cmake/dodona-config.cmake.in dodona-config.cmake @ONLY)
# A program written against one release works with every later one.
write_basic_package_version_file(dodona-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  cmake/dodona-dependencies.cmake
  ${PROJECT_BINARY_DIR}/dodona-config.cmake
  ${PROJECT_BINARY_DIR}/dodona-config-version.cmake
  DESTINATION ${dodona_config_folder})

file(RELATIVE_PATH dodona_way_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
if(DODONA_WITH_TBB AND TBB_FOUND)
  set(dodona_tbb_module tbb)
  set(dodona_tbb_flag -DDODONA_WITH_TBB)
endif()
foreach(module dodona-engine dodona)
  if(module STREQUAL dodona-engine OR TARGET dodona_star)
    configure_file(cmake/${module}.pc.in ${module}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${module}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  endif()
endforeach()

install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Dodona developers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # The libraries are static, so a program that links them needs these as well.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libboost-dev, libtbb-dev")
  if(TARGET dodona_star)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
      ", libeigen3-dev, coinor-libcbc-dev, coinor-libclp-dev, coinor-libcgl-dev, libbz2-dev, zlib1g-dev"
      ", liblapack-dev, libfmt-dev, libyaml-cpp-dev, libpugixml-dev, nlohmann-json3-dev, libmatio-dev"
      ", libzip-dev, libcadical-dev, pkg-config")
  endif()
  include(CPack)
endif()
