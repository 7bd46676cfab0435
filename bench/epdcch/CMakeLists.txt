include(${PROJECT_SOURCE_DIR}/bench/sensitivity/point.cmake)

add_executable(bench_epdcch sensitivity.c)
dcs_strict(bench_epdcch)
target_link_libraries(bench_epdcch PRIVATE dcs_sensitivity)

add_executable(bench_epdcch_discovery discovery.c)
dcs_strict(bench_epdcch_discovery)
target_link_libraries(bench_epdcch_discovery PRIVATE dcs_score)
