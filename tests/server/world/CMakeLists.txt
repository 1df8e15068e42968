scancast_tests(world scancast_world)
add_dependencies(world_tests scancast)
target_compile_definitions(world_tests PRIVATE SCANCAST_PROGRAM="$<TARGET_FILE:scancast>"
                           SCANCAST_FORMAT_1="${CMAKE_CURRENT_SOURCE_DIR}/format-1")
