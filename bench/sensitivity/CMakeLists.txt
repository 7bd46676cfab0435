include(${CMAKE_CURRENT_SOURCE_DIR}/point.cmake)

function(dcs_simulator_benchmark name source)
  add_executable(bench_${name} ${source})
  dcs_strict(bench_${name})
  target_link_libraries(bench_${name} PRIVATE dcs_sensitivity)
endfunction()

dcs_simulator_benchmark(pdcch_sensitivity pdcch.c)
dcs_simulator_benchmark(random_cells random_cells.c)
dcs_simulator_benchmark(simulator simulator.c)
