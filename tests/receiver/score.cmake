# The harness of score.h. Tests and benchmarks are built separately, so each includes this.
include_guard(GLOBAL)
add_library(dcs_score STATIC ${CMAKE_CURRENT_LIST_DIR}/log.c ${CMAKE_CURRENT_LIST_DIR}/score.c
                             ${CMAKE_CURRENT_LIST_DIR}/trial.c)
dcs_strict(dcs_score)
target_link_libraries(dcs_score PUBLIC dcs_sim)
