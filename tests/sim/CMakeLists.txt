include(${PROJECT_SOURCE_DIR}/tests/receiver/score.cmake)
dcs_test(sim_scheduler dcs_score)
dcs_test(sim_channel dcs_score)
dcs_command_test(simulate)
