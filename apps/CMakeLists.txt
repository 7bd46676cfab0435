# Everything but main() is a library, so that tests can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(REMOVE_ITEM sources main.c)
add_library(dcs_apps STATIC ${sources})
dcs_strict(dcs_apps)
target_link_libraries(dcs_apps PUBLIC dcs_plugin)

# Adds the page's files and the HTTP library to dcs_apps.
include(${CMAKE_CURRENT_SOURCE_DIR}/dashboard/dashboard.cmake)

add_executable(dciscope main.c)
dcs_strict(dciscope)
target_link_libraries(dciscope PRIVATE dcs_apps)
set_target_properties(dciscope PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
