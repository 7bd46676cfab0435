# libdciscope: dsp/ and decoder/ behind the public API. The command and the module link the same
# code statically, because they use its internals too.
set(export_list ${PROJECT_SOURCE_DIR}/cmake/libdciscope.map)

add_library(dcs_library SHARED $<TARGET_OBJECTS:dcs_decoder> $<TARGET_OBJECTS:dcs_dsp>)
target_link_libraries(dcs_library PRIVATE dcs_decoder)
target_include_directories(dcs_library INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_options(dcs_library PRIVATE LINKER:--version-script=${export_list} LINKER:--gc-sections)
# The soname stays for good: every later library serves the programs built against an earlier one,
# and .ci/check-abi holds it to that.
set_target_properties(dcs_library PROPERTIES
  OUTPUT_NAME dciscope EXPORT_NAME dciscope LINKER_LANGUAGE C LINK_DEPENDS ${export_list}
  VERSION ${PROJECT_VERSION} SOVERSION 0.1)
