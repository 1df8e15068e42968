scancast_library(geometry glm::glm fmt::fmt)
