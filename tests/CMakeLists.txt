find_package(GTest REQUIRED)

add_custom_target(server_suites)

# Makes the program NAME_tests of the sources in the current folder, as the test NAME. Other arguments are linked.
function(scancast_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  scancast_unity(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE GTest::gtest_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
  if(CMAKE_CURRENT_SOURCE_DIR MATCHES "/tests/server/[^/]+$")
    add_dependencies(server_suites ${name}_tests)
    set_tests_properties(${name} PROPERTIES LABELS server)
    # These tests spend their time waiting.
    target_compile_options(${name}_tests PRIVATE -O0)
  else()
    target_compile_options(${name}_tests PRIVATE -O1)
  endif()
endfunction()

# Adds each folder below the current one that has a CMakeLists.txt.
macro(scancast_suites)
  file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(suite ${suites})
    cmake_path(GET suite PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endmacro()

scancast_suites()
