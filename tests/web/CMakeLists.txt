# Needs `npm ci` in this folder, and node, chromium and nginx on PATH.
file(GLOB scripts CONFIGURE_DEPENDS *.test.js)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_test(NAME browser_${name} COMMAND node ${script})
  set_tests_properties(browser_${name} PROPERTIES TIMEOUT 900 RESOURCE_LOCK chromium
                                                  ENVIRONMENT SCANCAST=${PROJECT_BINARY_DIR}/scancast)
endforeach()
