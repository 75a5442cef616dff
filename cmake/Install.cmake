# What `cmake --install` lays down, as two components: `runtime` and `development`.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS twohopd twohop COMPONENT runtime)
install(DIRECTORY proto/twohop DESTINATION ${CMAKE_INSTALL_DATADIR}/twohop/proto COMPONENT runtime)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright COMPONENT runtime)
# systemd looks in lib, whatever the platform's folder for libraries.
install(FILES deploy/systemd/twohopd.service DESTINATION lib/systemd/system COMPONENT runtime)
install(FILES deploy/systemd/sysusers.conf DESTINATION lib/sysusers.d RENAME twohop.conf
        COMPONENT runtime)

# The libraries are static, so the two that the client is built on go with it.
foreach(name core client common proto)
  set_target_properties(twohop_${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS twohop_${name} EXPORT twohop COMPONENT development
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endforeach()
install(DIRECTORY core/include/ client/include/ ${PROJECT_BINARY_DIR}/proto/generated/
        TYPE INCLUDE COMPONENT development FILES_MATCHING PATTERN *.h PATTERN peer_service* EXCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libtwohop-dev RENAME copyright
        COMPONENT development)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/twohop)
write_basic_package_version_file(twohopConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT twohop NAMESPACE twohop:: FILE twohopTargets.cmake DESTINATION ${config_dir}
        COMPONENT development)
install(FILES cmake/twohopConfig.cmake ${PROJECT_BINARY_DIR}/twohopConfigVersion.cmake
        DESTINATION ${config_dir} COMPONENT development)
