find_package(embree 3 REQUIRED)
scancast_library(shading scancast_visibility scancast_image)
target_link_libraries(scancast_shading PRIVATE embree)
# Colours need not round alike on every path, and the steps' loops gain from unswitching.
file(GLOB kernels kernels/*.cpp antialiasing/adaptive.cpp lighting/horizons.cpp materials/face_table.cpp)
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;$<$<CONFIG:Release>:-O3>")
