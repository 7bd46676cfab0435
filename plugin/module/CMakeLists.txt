# The loadable SoapySDR device, driver=dciscope. It has a folder to itself in the build tree, which
# SOAPY_SDR_PLUGIN_PATH can name.
file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
add_library(dcs_module MODULE ${sources})
dcs_strict(dcs_module)
target_link_libraries(dcs_module PRIVATE dcs_plugin)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# nodelete: a host may unload modules while a device, and so its thread, is still alive.
target_link_options(dcs_module PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete
                    LINKER:--as-needed)
set_target_properties(dcs_module PROPERTIES OUTPUT_NAME dciscopeSupport LINK_DEPENDS ${exports}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/module)
