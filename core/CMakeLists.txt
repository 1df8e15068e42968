# Each folder is a library and links only those that it may use.
foreach(part geometry scene import visibility shading image render drawing)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()
