pkg_check_modules(world_libraries REQUIRED IMPORTED_TARGET sqlite3 libnats libxxhash libcrypto libzip zlib pugixml icu-uc)
scancast_library(world scancast_protocol scancast_scene scancast_import spdlog::spdlog PkgConfig::world_libraries)
