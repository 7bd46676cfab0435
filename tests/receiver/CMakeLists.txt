include(${CMAKE_CURRENT_SOURCE_DIR}/score.cmake)
add_library(dcs_expect STATIC expect.c)
target_link_libraries(dcs_expect PUBLIC dcs_score PkgConfig::CMOCKA)

foreach(name sweep impairments gaps loops settings advanced)
  dcs_test(receiver_${name} dcs_expect)
endforeach()
target_link_libraries(test_receiver_settings PRIVATE dcs_plugin)
