pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
scancast_library(scene scancast_geometry Threads::Threads PkgConfig::xxhash ${MESHOPTIMIZER})

# A saved model is only good for the code that made it, so it is signed with a hash of that code.
file(GLOB_RECURSE model_code *pp ../geometry/*pp ../import/*pp ../import/*.js ../import/*.json)
list(FILTER model_code EXCLUDE REGEX /node_modules/)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${model_code})
set(signature ${CMAKE_SYSTEM_PROCESSOR})
foreach(source ${model_code})
  file(SHA1 ${source} hash)
  string(SHA1 signature ${signature}${hash})
endforeach()
file(CONFIGURE OUTPUT model_signature.cpp CONTENT [[
namespace scancast {
extern const char* const kModelSignature = "scancast model @signature@";
}
]])
target_sources(scancast_scene PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/model_signature.cpp)
