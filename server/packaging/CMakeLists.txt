include(GNUInstallDirs)

# Debian wants these two compressed, at the highest level and without a time stamp.
function(scancast_install_compressed file folder)
  configure_file(${file} ${file} @ONLY)
  execute_process(COMMAND gzip -9nf ${CMAKE_CURRENT_BINARY_DIR}/${file} COMMAND_ERROR_IS_FATAL ANY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file}.gz DESTINATION ${folder})
endfunction()

set(SCANCAST_MAINTAINER "The Scancast project <scancast@example.org>" CACHE STRING "Who made the Debian package")
string(TIMESTAMP SCANCAST_BUILD_DATE "%a, %d %b %Y %H:%M:%S +0000" UTC)

install(TARGETS scancast)
scancast_install_compressed(scancast.1 ${CMAKE_INSTALL_MANDIR}/man1)
scancast_install_compressed(changelog ${CMAKE_INSTALL_DOCDIR})
install(FILES scancast.service DESTINATION lib/systemd/system)
install(FILES scancast.conf nginx.conf ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT ${SCANCAST_MAINTAINER})
set(CPACK_PACKAGE_DESCRIPTION "Scancast renders a 3D model on the CPU and streams the pictures to browsers,
where people walk through it, see each other and edit it together.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ca-certificates, nodejs (>= 18)")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "nats-server, haproxy, nginx")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/postinst ${CMAKE_CURRENT_SOURCE_DIR}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
