add_executable(scancast_bench main.cpp scenes.cpp steps.cpp)
target_link_libraries(scancast_bench PRIVATE scancast_import scancast_render nlohmann_json::nlohmann_json)

pkg_check_modules(osmesa IMPORTED_TARGET osmesa)
if(osmesa_FOUND)
  target_sources(scancast_bench PRIVATE llvmpipe.cpp)
  target_compile_definitions(scancast_bench PRIVATE SCANCAST_OSMESA)
  target_link_libraries(scancast_bench PRIVATE PkgConfig::osmesa)
endif()
