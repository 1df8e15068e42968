scancast_library(protocol scancast_geometry nlohmann_json::nlohmann_json fmt::fmt)
