scancast_library(visibility scancast_scene PkgConfig::highway)
