add_test(NAME commands COMMAND /usr/bin/python3 -B -m tests.server.commands.test_commands WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME deployment COMMAND /usr/bin/python3 -B -m tests.server.commands.test_deployment WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(commands deployment PROPERTIES TIMEOUT 600 ENVIRONMENT PROGRAM=$<TARGET_FILE:scancast>)
