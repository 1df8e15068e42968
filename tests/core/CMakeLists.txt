scancast_suites()
