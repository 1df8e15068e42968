scancast_server_tests(pool)
