add_executable(bench_import main.cpp)
target_link_libraries(bench_import PRIVATE scancast_import)
