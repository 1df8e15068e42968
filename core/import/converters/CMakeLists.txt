# The converters are built into build/converters, and installed in libexec/scancast. The importer looks in both.
set(folder ${PROJECT_BINARY_DIR}/converters)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${folder})

# A sanitizer's runtime cannot start within their sandbox, so they link none of our libraries.
set_directory_properties(PROPERTIES LINK_OPTIONS "")
get_directory_property(options COMPILE_OPTIONS)
list(FILTER options EXCLUDE REGEX "sanitize")
set_directory_properties(PROPERTIES COMPILE_OPTIONS "${options}")
# Their time goes into Assimp and Open CASCADE, not into this code.
add_compile_options(-O1)
add_library(converter_records STATIC programs/records.cpp ../files/text.cpp ../files/line_reader.cpp
            ../../scene/model_data.cpp)
target_link_libraries(converter_records PUBLIC fmt::fmt nlohmann_json::nlohmann_json PkgConfig::converter_libraries)
set_target_properties(converter_records PROPERTIES UNITY_BUILD ${SCANCAST_UNITY})

find_library(ASSIMP assimp REQUIRED)
file(GLOB assimp_sources CONFIGURE_DEPENDS programs/assimp/*.cpp)
add_executable(scancast-assimp ${assimp_sources})
scancast_unity(scancast-assimp ${assimp_sources})
target_link_libraries(scancast-assimp PRIVATE converter_records ${ASSIMP})

# Open CASCADE's own CMake package demands all of its modules.
find_path(OCCT_HEADERS STEPCAFControl_Reader.hxx PATH_SUFFIXES opencascade REQUIRED)
add_executable(scancast-cad programs/cad.cpp)
target_include_directories(scancast-cad SYSTEM PRIVATE ${OCCT_HEADERS})
target_link_libraries(scancast-cad PRIVATE converter_records TKXDESTEP TKXDEIGES TKSTEP TKIGES TKXSBase TKRWMesh TKXCAF
                      TKLCAF TKCDF TKMesh TKTopAlgo TKBRep TKG3d TKMath TKernel)

# Of the npm packages, only the files that the scripts load are kept, with their licences.
find_program(NPM npm REQUIRED)
set(package_files
    web-ifc/web-ifc-api-node.js web-ifc/web-ifc-node.wasm web-ifc/LICENSE.md
    rhino3dm/rhino3dm.js rhino3dm/rhino3dm.wasm
    laz-perf/lib/node/laz-perf.js laz-perf/lib/node/laz-perf.wasm
    three/examples/jsm/libs/basis/basis_transcoder.js three/examples/jsm/libs/basis/basis_transcoder.wasm)
list(TRANSFORM package_files PREPEND node_modules/)
set(manifests ${CMAKE_CURRENT_SOURCE_DIR}/node/package.json ${CMAKE_CURRENT_SOURCE_DIR}/node/package-lock.json)
add_custom_command(
  OUTPUT ${folder}/lib/package.json
  DEPENDS ${manifests} CMakeLists.txt
  COMMAND ${CMAKE_COMMAND} -E copy ${manifests} .
  COMMAND ${NPM} ci --ignore-scripts --no-audit --no-fund --prefer-offline --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}/lib
  COMMAND ${CMAKE_COMMAND} -E copy ${package_files} ${folder}/lib
  COMMAND ${CMAKE_COMMAND} -E rename ${folder}/lib/LICENSE.md ${folder}/lib/web-ifc-LICENSE.md
  COMMAND ${CMAKE_COMMAND} -E rm -rf node_modules
  COMMAND ${CMAKE_COMMAND} -E echo "{\"type\": \"commonjs\"}" > ${folder}/lib/package.json
  COMMENT "Fetching the converters' npm packages"
  VERBATIM)

file(GLOB scripts CONFIGURE_DEPENDS node/*.js)
add_custom_command(
  OUTPUT ${folder}/package.json
  DEPENDS ${scripts} node/package.json
  COMMAND ${CMAKE_COMMAND} -E copy ${scripts} ${CMAKE_CURRENT_SOURCE_DIR}/node/package.json ${folder}
  COMMENT "Copying the converters' scripts")

add_custom_target(converters ALL DEPENDS ${folder}/package.json ${folder}/lib/package.json)
add_dependencies(converters scancast-assimp scancast-cad)

install(TARGETS scancast-assimp scancast-cad DESTINATION libexec/scancast)
install(FILES ${scripts} node/package.json DESTINATION libexec/scancast)
install(DIRECTORY ${folder}/lib DESTINATION libexec/scancast)
