# Also built for bench/radio. It has a folder to itself, which SOAPY_SDR_PLUGIN_PATH can name.
add_subdirectory(../world world)
add_library(dcs_mock_radio MODULE mock.cpp usrp.cpp sdrplay.cpp pluto.cpp)
target_link_libraries(dcs_mock_radio PRIVATE dcs_radio_world)
set_target_properties(dcs_mock_radio PROPERTIES OUTPUT_NAME mockSupport
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/mock-radio)
