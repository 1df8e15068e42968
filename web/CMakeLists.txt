set(root ${CMAKE_CURRENT_SOURCE_DIR}/app)
file(GLOB_RECURSE files CONFIGURE_DEPENDS app/*.html app/*.css app/*.js app/*.svg)
add_custom_command(
  OUTPUT assets.inc
  COMMAND ${CMAKE_COMMAND} -DROOT=${root} "-DFILES=${files}" -DOUTPUT=assets.inc -P
          ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${files} embed.cmake
  COMMENT "Embedding the viewer"
  VERBATIM)

add_library(scancast_web STATIC assets.cpp assets.inc)
target_include_directories(scancast_web PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
