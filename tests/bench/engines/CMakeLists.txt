add_executable(bench_engines main.cpp timing.cpp convex_solids.cpp upright_walls.cpp ../../core/engines/hard_scenes.cpp)
target_link_libraries(bench_engines PRIVATE scancast_visibility scancast_import bench_plot fmt::fmt)
