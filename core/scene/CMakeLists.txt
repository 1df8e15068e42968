scancast_library(scene scancast_geometry Threads::Threads ${MESHOPTIMIZER})
