cmake_minimum_required(VERSION 3.25)
project(scancast VERSION 0.1.0 DESCRIPTION "Walk through one 3D scene together, from any browser" LANGUAGES C CXX)

option(SCANCAST_TESTS "Build the tests and benchmarks" OFF)
option(SCANCAST_WERROR "Treat compiler warnings as errors" OFF)
option(SCANCAST_UNITY "Compile the sources of a folder as one unit: a quicker first build, slower later ones" ON)
set(SCANCAST_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
option(SCANCAST_SANITIZE_CORE "Build the core with those sanitizers too, not only the server" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

# Shared edges have no cracks only if every code path rounds alike, so the compiler may not fuse operations.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno)
if(SCANCAST_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC takes a source that a joined unit includes for a header.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(SCANCAST_WERROR)
  add_compile_options(-Werror)
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|i.86")
  # Each Highway target costs a compilation of every kernel; these two add nothing to their neighbours.
  add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL)")
else()
  # The kernels keep vectors in structs, which needs a size known when compiling.
  add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
endif()
find_library(MESHOPTIMIZER meshoptimizer REQUIRED)

# Joins a target's sources by folder, since most of the time to compile one goes into the headers that they share.
# A Highway source includes itself once for each instruction set, so it stays alone.
function(scancast_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SCANCAST_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    file(STRINGS ${source} highway REGEX "hwy/foreach_target.h")
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    if(NOT highway)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# Makes the static library scancast_NAME of the sources in the current folder and below. Other arguments are linked.
function(scancast_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(scancast_${name} STATIC ${sources})
  scancast_unity(scancast_${name} ${sources})
  target_link_libraries(scancast_${name} PUBLIC ${ARGN})
endfunction()

# Builds the folders that are added after this with the sanitizers.
macro(scancast_sanitize optimization)
  add_compile_options(-fsanitize=${SCANCAST_SANITIZE} -fno-sanitize-recover=all ${optimization} -g1 -UNDEBUG)
  add_link_options(-fsanitize=${SCANCAST_SANITIZE})
endmacro()

if(SCANCAST_SANITIZE AND SCANCAST_SANITIZE_CORE)
  scancast_sanitize(-O1)
endif()
add_subdirectory(core)
if(SCANCAST_SANITIZE)
  # The server spends little of the time, and Beast is slow to optimize.
  scancast_sanitize(-O0)
endif()
add_subdirectory(protocol)
add_subdirectory(web)
add_subdirectory(server)
if(SCANCAST_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
