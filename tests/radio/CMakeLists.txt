add_subdirectory(mock)
add_subdirectory(stand_ins)

dcs_test(radio_choices dcs_plugin)
dcs_test(radio_plan dcs_plugin)
dcs_test(radio_shedding dcs_plugin)
dcs_test(doctor_verdicts dcs_apps)
dcs_test(radio_stream dcs_plugin)
set_tests_properties(radio_stream PROPERTIES LABELS threads)

# radio_test(NAME LABEL [REAL_DRIVERS]): a command test that can load the mock and our module, and
# no other. mock_radio.py adds Debian's modules, always together with the stand-ins beneath them.
function(radio_test name label)
  dcs_command_test(${name})
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT "RADIO_TEST_BUILD=${PROJECT_BINARY_DIR}"
    "SOAPY_SDR_PLUGIN_PATH=${PROJECT_BINARY_DIR}/mock-radio:${PROJECT_BINARY_DIR}/module")
  set_tests_properties(${name} PROPERTIES LABELS ${label})
  if(ARGN AND missing_drivers)
    set_tests_properties(${name} PROPERTIES DISABLED TRUE)
  endif()
endfunction()

radio_test(live threads REAL_DRIVERS)
radio_test(live_faults threads REAL_DRIVERS)
radio_test(live_carriers threads REAL_DRIVERS)
radio_test(drivers radio REAL_DRIVERS)
radio_test(doctor threads REAL_DRIVERS)
radio_test(module_live threads REAL_DRIVERS)
radio_test(module python)
radio_test(scan radio REAL_DRIVERS)

# Not among the packages that the tests install: Debian's starts a server on the network.
find_program(DCS_REMOTE_SERVER SoapySDRServer)
find_library(DCS_REMOTE_MODULE remoteSupport PATH_SUFFIXES SoapySDR/modules0.8)
radio_test(remote python)
set_property(TEST remote APPEND PROPERTY ENVIRONMENT
             "REMOTE_SERVER=${DCS_REMOTE_SERVER}" "REMOTE_MODULE=${DCS_REMOTE_MODULE}")
set_tests_properties(remote PROPERTIES SKIP_RETURN_CODE 77)
