foreach(name bench_pictures bench_light)
  add_executable(${name} ${name}.cpp ../frames/scenes.cpp)
  target_link_libraries(${name} PRIVATE scancast_import scancast_render nlohmann_json::nlohmann_json)
endforeach()
