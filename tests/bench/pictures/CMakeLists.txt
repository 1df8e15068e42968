add_executable(bench_pictures bench_pictures.cpp ../frames/scenes.cpp)
target_link_libraries(bench_pictures PRIVATE scancast_import scancast_render nlohmann_json::nlohmann_json)
