pkg_check_modules(import_libraries REQUIRED IMPORTED_TARGET icu-uc stb libwebp libzip zlib pugixml)
find_library(ASSIMP assimp REQUIRED)
find_library(DRACO draco REQUIRED)

scancast_library(import scancast_scene fmt::fmt nlohmann_json::nlohmann_json PkgConfig::import_libraries
                 ${ASSIMP} ${DRACO} ${MESHOPTIMIZER})
# Clang rejects gemmi 0.5's CIF classes as C++20.
set_source_files_properties(files/cif.cpp PROPERTIES COMPILE_OPTIONS -std=c++17)
