add_executable(bench_reader bench_reader.c)
target_link_libraries(bench_reader PRIVATE dcs_sim)
