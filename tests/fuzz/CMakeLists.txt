# `run` builds the targets with clang. This only tells the linter how to read them.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(fuzz_sources PRIVATE scancast_import scancast_protocol)
