pkg_check_modules(import_libraries REQUIRED IMPORTED_TARGET icu-uc stb libwebp libzip zlib pugixml)
pkg_check_modules(converter_libraries REQUIRED IMPORTED_TARGET icu-uc pugixml)
find_library(DRACO draco REQUIRED)

scancast_library(import scancast_scene scancast_image fmt::fmt nlohmann_json::nlohmann_json PkgConfig::import_libraries ${DRACO}
                 ${MESHOPTIMIZER})
# Clang rejects gemmi 0.5's CIF classes as C++20.
set_source_files_properties(files/cif.cpp PROPERTIES COMPILE_OPTIONS -std=c++17)

# The converters are programs of their own, which whatever links the importer needs when it runs.
get_target_property(sources scancast_import SOURCES)
list(FILTER sources EXCLUDE REGEX /converters/programs/)
set_target_properties(scancast_import PROPERTIES SOURCES "${sources}")
add_subdirectory(converters)
add_library(needs_converters INTERFACE)
add_dependencies(needs_converters converters)
target_link_libraries(scancast_import INTERFACE needs_converters)
