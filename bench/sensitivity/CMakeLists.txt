include(${CMAKE_CURRENT_SOURCE_DIR}/point.cmake)
add_executable(bench_pdcch_sensitivity pdcch.c)
dcs_strict(bench_pdcch_sensitivity)
target_link_libraries(bench_pdcch_sensitivity PRIVATE dcs_sensitivity)

add_executable(bench_simulator simulator.c)
dcs_strict(bench_simulator)
target_link_libraries(bench_simulator PRIVATE dcs_sim)
