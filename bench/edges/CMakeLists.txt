add_executable(bench_edges bench_edges.c)
target_link_libraries(bench_edges PRIVATE dcs_plugin)
