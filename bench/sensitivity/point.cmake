# The runner of point.h, for each benchmark that measures test points.
include_guard(GLOBAL)
include(${PROJECT_SOURCE_DIR}/tests/receiver/score.cmake)
add_library(dcs_sensitivity STATIC ${CMAKE_CURRENT_LIST_DIR}/point.c)
dcs_strict(dcs_sensitivity)
target_link_libraries(dcs_sensitivity PUBLIC dcs_score)
