add_library(dcs_site STATIC site.c)
target_link_libraries(dcs_site PUBLIC dcs_expect)

foreach(name cancellation cell_list)
  dcs_test(${name} dcs_site)
endforeach()
