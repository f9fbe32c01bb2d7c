find_package(benchmark REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

add_executable(exactrank_bench algorithms.cpp bandwidth.cpp calls.cpp data_files.cpp)
exactrank_configure(exactrank_bench)
target_link_libraries(exactrank_bench PRIVATE exactrank_commands benchmark::benchmark_main)

add_executable(exactrank_count_states count_states.cpp)
exactrank_configure(exactrank_count_states)
target_compile_options(exactrank_count_states PRIVATE -O0)
target_link_libraries(exactrank_count_states PRIVATE exactrank nlohmann_json::nlohmann_json)
