add_executable(bench_turbo bench_turbo.c)
target_link_libraries(bench_turbo PRIVATE dcs_decoder)
