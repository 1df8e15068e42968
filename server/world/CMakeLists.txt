pkg_check_modules(storage REQUIRED IMPORTED_TARGET sqlite3 libnats libxxhash)
scancast_library(world scancast_protocol scancast_scene scancast_import spdlog::spdlog PkgConfig::storage)
