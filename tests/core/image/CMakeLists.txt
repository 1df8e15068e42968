scancast_tests(image scancast_image glm::glm)
