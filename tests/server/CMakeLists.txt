find_package(JPEG REQUIRED)

# Makes a suite of the current folder that starts servers and talks to them.
function(scancast_server_tests name)
  scancast_tests(${name} scancast_server JPEG::JPEG ${ARGN})
  add_dependencies(${name}_tests scancast)
  target_compile_definitions(${name}_tests PRIVATE SCANCAST_PROGRAM="$<TARGET_FILE:scancast>"
                                                   SCANCAST_SOURCE="${PROJECT_SOURCE_DIR}")
endfunction()

scancast_suites()
