scancast_tests(scene scancast_scene)
