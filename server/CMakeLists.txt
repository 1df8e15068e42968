find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS url)
find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_library(PROMETHEUS_CORE prometheus-cpp-core REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(toml REQUIRED IMPORTED_TARGET tomlplusplus)

add_subdirectory(world)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/server/(main\\.cpp|(commands|world)/[a-z_/]*\\.cpp)$")
add_library(scancast_server STATIC ${sources})
scancast_unity(scancast_server ${sources})
target_link_libraries(scancast_server PUBLIC scancast_world scancast_protocol scancast_render scancast_drawing scancast_web)
target_link_libraries(scancast_server PRIVATE Boost::url OpenSSL::SSL spdlog::spdlog ${PROMETHEUS_CORE})

file(GLOB commands CONFIGURE_DEPENDS commands/*.cpp)
add_executable(scancast main.cpp ${commands})
scancast_unity(scancast ${commands})
target_link_libraries(scancast PRIVATE scancast_server CLI11::CLI11 PkgConfig::toml)
set_property(SOURCE commands/command_line.cpp PROPERTY COMPILE_DEFINITIONS SCANCAST_VERSION="${PROJECT_VERSION}")
# Parsing flags takes no time to run, and long to optimize.
set_property(SOURCE commands/command_line.cpp PROPERTY COMPILE_OPTIONS -O1)

add_subdirectory(packaging)
