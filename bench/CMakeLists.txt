find_package(benchmark REQUIRED)

add_executable(exactrank_bench algorithms.cpp bandwidth.cpp data_files.cpp)
exactrank_configure(exactrank_bench)
target_link_libraries(exactrank_bench PRIVATE exactrank_commands benchmark::benchmark_main)
