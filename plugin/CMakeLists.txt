# The edges: sources of samples and sinks of records. The loadable module is a target of its own.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(FILTER sources EXCLUDE REGEX "^module/")
add_library(dcs_plugin STATIC ${sources})
dcs_strict(dcs_plugin)
target_link_libraries(dcs_plugin PUBLIC dcs_decoder dcs_sim
                      PkgConfig::SOAPY PkgConfig::ZMQ PkgConfig::JANSSON Threads::Threads m
                      PRIVATE PkgConfig::ARCHIVE PkgConfig::SNDFILE PkgConfig::XML PkgConfig::ZLIB
                      PkgConfig::VOLK ${CMAKE_DL_LIBS})
target_include_directories(dcs_plugin SYSTEM PRIVATE ${MATIO_INCLUDE_DIRS})
target_compile_definitions(dcs_plugin PRIVATE DCS_MATIO_SONAME="libmatio.so.${MATIO_SOVERSION}")

add_subdirectory(module)
