find_package(JPEG REQUIRED)
scancast_tests(server scancast_server JPEG::JPEG)
add_dependencies(server_tests scancast)
target_compile_definitions(server_tests PRIVATE SCANCAST_PROGRAM="$<TARGET_FILE:scancast>"
                                                SCANCAST_SOURCE="${PROJECT_SOURCE_DIR}")
# The files share the same heavy headers, and spend their time waiting.
set_target_properties(server_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(server_tests PRIVATE -O0)
