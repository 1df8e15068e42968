pkg_check_modules(opengl IMPORTED_TARGET osmesa glu)
if(opengl_FOUND)
  add_executable(bench_papers main.cpp large_polygons.cpp opengl_polygons.cpp depth_comparisons.cpp ratio_plot.cpp
                 shading_calls.cpp)
  target_link_libraries(bench_papers PRIVATE scancast_render scancast_import fmt::fmt PkgConfig::opengl)
endif()
