include(${CMAKE_CURRENT_SOURCE_DIR}/score.cmake)
