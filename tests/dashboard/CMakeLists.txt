dcs_test(dashboard_model dcs_apps)
dcs_command_test(dashboard_server)
dcs_command_test(dashboard_page)
set_tests_properties(dashboard_server PROPERTIES LABELS threads)
set_tests_properties(dashboard_page PROPERTIES LABELS browser SKIP_RETURN_CODE 77)
set_property(TEST dashboard_server APPEND PROPERTY ENVIRONMENT
             "SOAPY_SDR_PLUGIN_PATH=${PROJECT_BINARY_DIR}/module")
