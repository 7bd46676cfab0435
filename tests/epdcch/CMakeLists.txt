dcs_test(epdcch_rules dcs_decoder)
dcs_test(epdcch_levels dcs_sim)

add_library(dcs_epdcch_cells STATIC cells.c)
target_link_libraries(dcs_epdcch_cells PUBLIC dcs_expect)
dcs_test(epdcch_channel dcs_epdcch_cells)
dcs_test(epdcch_discovery dcs_epdcch_cells)
