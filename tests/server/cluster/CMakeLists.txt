add_test(NAME cluster COMMAND /usr/bin/python3 -B -m tests.server.cluster.test_cluster WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(cluster PROPERTIES TIMEOUT 600 ENVIRONMENT PROGRAM=$<TARGET_FILE:scancast>)
