add_executable(bench_turbo bench_turbo.c)
target_link_libraries(bench_turbo PRIVATE dcs_decoder)

add_executable(bench_broadcast bench_broadcast.c)
target_link_libraries(bench_broadcast PRIVATE dcs_sim)
target_link_options(bench_broadcast PRIVATE LINKER:--wrap=dcs_broadcast_decode)
