include(${CMAKE_CURRENT_SOURCE_DIR}/score.cmake)
add_library(dcs_expect STATIC expect.c)
target_link_libraries(dcs_expect PUBLIC dcs_score PkgConfig::CMOCKA)
