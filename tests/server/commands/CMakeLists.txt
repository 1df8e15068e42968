foreach(suite commands deployment links)
  add_test(NAME ${suite} COMMAND /usr/bin/python3 -B -m tests.server.commands.test_${suite} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${suite} PROPERTIES TIMEOUT 600 ENVIRONMENT PROGRAM=$<TARGET_FILE:scancast>)
endforeach()
