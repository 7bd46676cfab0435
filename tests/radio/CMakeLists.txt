add_subdirectory(mock)

dcs_test(radio_choices dcs_plugin)
dcs_test(radio_stream dcs_plugin)
set_tests_properties(radio_stream PROPERTIES LABELS threads)
