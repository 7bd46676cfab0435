# The edges: sources of samples and sinks of records. The loadable module is a target of its own.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(FILTER sources EXCLUDE REGEX "^module/")
add_library(dcs_plugin STATIC ${sources})
dcs_strict(dcs_plugin)
target_link_libraries(dcs_plugin PUBLIC dcs_decoder dcs_sim
                      PkgConfig::SOAPY PkgConfig::ZMQ PkgConfig::JANSSON Threads::Threads m)

add_subdirectory(module)
