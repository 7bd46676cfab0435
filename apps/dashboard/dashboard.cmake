# The page is compiled into the program, so that there is one file to install and to run.
set(page ${CMAKE_CURRENT_LIST_DIR}/page)
set(assets ${CMAKE_CURRENT_BINARY_DIR}/dashboard_assets.c)
file(GLOB_RECURSE page_files CONFIGURE_DEPENDS ${page}/*)
add_custom_command(
  OUTPUT ${assets}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${page} -DOUTPUT=${assets}
          -P ${CMAKE_CURRENT_LIST_DIR}/embed.cmake
  DEPENDS ${page_files} ${CMAKE_CURRENT_LIST_DIR}/embed.cmake
  COMMENT "Embedding the dashboard's page"
  VERBATIM)
target_sources(dcs_apps PRIVATE ${assets})
target_link_libraries(dcs_apps PUBLIC PkgConfig::MHD)
