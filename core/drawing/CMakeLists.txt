scancast_library(drawing scancast_shading fmt::fmt)
