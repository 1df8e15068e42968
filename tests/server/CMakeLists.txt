find_package(JPEG REQUIRED)
scancast_tests(server scancast_server JPEG::JPEG)
add_dependencies(server_tests scancast)
target_compile_definitions(server_tests PRIVATE SCANCAST_PROGRAM="$<TARGET_FILE:scancast>"
                                                SCANCAST_SOURCE="${PROJECT_SOURCE_DIR}")
# These tests spend their time waiting.
target_compile_options(server_tests PRIVATE -O0)
