scancast_server_tests(http)
