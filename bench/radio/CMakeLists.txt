# live.py needs the tests' mock radio.
if(NOT TARGET dcs_mock_radio)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/radio/mock mock)
endif()
