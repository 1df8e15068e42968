add_library(bench_plot STATIC ratio_plot.cpp)
target_link_libraries(bench_plot PRIVATE fmt::fmt)

pkg_check_modules(opengl IMPORTED_TARGET osmesa glu)
if(opengl_FOUND)
  add_executable(bench_papers main.cpp large_polygons.cpp opengl_polygons.cpp depth_comparisons.cpp shading_calls.cpp)
  target_link_libraries(bench_papers PRIVATE bench_plot scancast_render scancast_import fmt::fmt PkgConfig::opengl)
endif()
