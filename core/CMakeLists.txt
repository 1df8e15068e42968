# Each folder is a library and links only those that it may use.
foreach(part geometry scene import visibility shading image render drawing)
  add_subdirectory(${part})
endforeach()
