dcs_test(downconverter dcs_dsp)
dcs_test(config dcs_decoder)
dcs_test(channel_name dcs_decoder)

add_library(dcs_wide_input STATIC wide_input.c)
target_link_libraries(dcs_wide_input PUBLIC dcs_sim PkgConfig::CMOCKA)
dcs_test(carriers dcs_wide_input)
dcs_test(carrier_threads dcs_wide_input)
set_tests_properties(carrier_threads PROPERTIES LABELS threads)

dcs_command_test(decode_cells)
