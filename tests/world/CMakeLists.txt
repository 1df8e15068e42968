scancast_tests(world scancast_world)
add_dependencies(world_tests scancast)
target_compile_definitions(world_tests PRIVATE SCANCAST_PROGRAM="$<TARGET_FILE:scancast>")
# The files share the same heavy headers.
set_target_properties(world_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
