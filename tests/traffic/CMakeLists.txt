include(${PROJECT_SOURCE_DIR}/tests/receiver/score.cmake)
foreach(name reporter sizes phich uplink constellation)
  dcs_test(traffic_${name} dcs_score)
endforeach()
